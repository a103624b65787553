//! From one list of keys to the struct, its defaults, and the ways to reach a field by name.

macro_rules! keys {
    (@default) => { Default::default() };
    (@default $default:expr) => { $default };
    ($($topic:literal {
        $(#[doc = $help:literal] $name:ident $(($placeholder:literal))?: $type:ty $(= $default:expr)?,)*
    })*) => {
        /// A whole analysis as plain data: its inputs, preparation, design, model, sampler and summary.
        ///
        /// It starts with every default. [`set`](Self::set) its keys or [`read`](Self::read) them from
        /// TOML, then [`run`](Self::run) it. Its serialised form is a flat map of its keys, with a `version`.
        #[derive(Clone, Debug)]
        pub struct Spec {
            $($(pub(crate) $name: $type,)*)*
            /// The columns that families declare, by key.
            pub(crate) extras: std::collections::BTreeMap<&'static str, String>,
            /// The keys that were set on purpose.
            pub(crate) given: std::collections::BTreeSet<&'static str>,
            /// The file that gave `out`, if it is a copy of a fit's spec that still points at that fit's folder.
            pub(crate) copied_beside_results: Option<std::path::PathBuf>,
        }

        impl Default for Spec {
            fn default() -> Self {
                Self {
                    $($($name: keys!(@default $($default)?),)*)*
                    extras: Default::default(),
                    given: Default::default(),
                    copied_beside_results: None,
                }
            }
        }

        impl Spec {
            pub(super) fn declared() -> Vec<$crate::key::Key> {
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

            /// With no value, restores the default.
            pub(super) fn assign(
                &mut self,
                key: &'static str,
                value: Option<$crate::value::Value>,
            ) -> Result<(), $crate::field::Misfit> {
                use $crate::field::Field;
                match (key, value) {
                    $($(
                        (stringify!($name), Some(value)) => self.$name = Field::read(value)?,
                        (stringify!($name), None) => self.$name = keys!(@default $($default)?),
                    )*)*
                    (_, Some(value)) => _ = self.extras.insert(key, Field::read(value)?),
                    (_, None) => _ = self.extras.remove(key),
                }
                Ok(())
            }
        }
    };
}

pub(super) use keys;
