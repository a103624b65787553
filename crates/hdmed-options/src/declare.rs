//! From one list of keys to the struct, its defaults, and the ways to reach a field by name.

macro_rules! keys {
    (@default) => { Default::default() };
    (@default $default:expr) => { $default };
    ($($topic:literal {
        $(#[doc = $help:literal] $name:ident $(($placeholder:literal))?: $type:ty $(= $default:expr)?,)*
    })*) => {
        /// The value of every key.
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub struct Options {
            $($(#[doc = concat!("The key `", stringify!($name), "`.")] pub $name: $type,)*)*
            /// The columns that families declare, by key.
            pub extras: std::collections::BTreeMap<&'static str, String>,
        }

        impl Default for Options {
            fn default() -> Self {
                Self {
                    $($($name: keys!(@default $($default)?),)*)*
                    extras: Default::default(),
                }
            }
        }

        impl Options {
            /// The keys, but for the columns that families declare.
            pub fn declared() -> Vec<$crate::key::Key> {
                vec![$($($crate::key::Key {
                    name: stringify!($name),
                    topic: $topic,
                    help: $help.trim().to_owned(),
                    placeholder: concat!("" $(, $placeholder)?),
                    kind: <$type as $crate::field::Field>::KIND,
                    length: <$type as $crate::field::Field>::LENGTH,
                    choices: <$type as $crate::field::Field>::choices(),
                },)*)*]
            }

            /// A key's value, which is its default unless it was set. `None` if it has neither.
            pub fn get(&self, key: &str) -> Option<$crate::value::Value> {
                match key {
                    $($(stringify!($name) => $crate::field::Field::write(&self.$name),)*)*
                    _ => $crate::field::Field::write(self.extras.get(key)?),
                }
            }

            /// Sets a key. With no value, restores the default.
            ///
            /// # Errors
            /// If the value is of the wrong kind.
            pub fn assign(
                &mut self,
                key: &'static str,
                value: Option<$crate::value::Value>,
            ) -> Result<(), $crate::field::Misfit> {
                match (key, value) {
                    $($(
                        (stringify!($name), Some(value)) => self.$name = $crate::field::Field::read(value)?,
                        (stringify!($name), None) => self.$name = keys!(@default $($default)?),
                    )*)*
                    (_, Some(value)) => _ = self.extras.insert(key, $crate::field::Field::read(value)?),
                    (_, None) => _ = self.extras.remove(key),
                }
                Ok(())
            }
        }
    };
}

pub(crate) use keys;
