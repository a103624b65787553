//! Options in messages, as arguments in R or Python.

use hdmed::spec::{Kind, Length, Spec, Spelling};

/// The language of a task's caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// `covariates = c("age", "sex")`
    R,
    /// `covariates=["age", "sex"]`
    Python,
}

impl Language {
    /// How it writes a key, and any value of it.
    pub fn spelling(self) -> Spelling {
        match self {
            Self::R => |key, value| Self::R.spell(key, value),
            Self::Python => |key, value| Self::Python.spell(key, value),
        }
    }

    fn spell(self, name: &str, value: Option<&str>) -> String {
        let (equals, on, [open, close]) = match self {
            Self::R => (" = ", "TRUE", ["c(", ")"]),
            Self::Python => ("=", "True", ["[", "]"]),
        };
        let Some(key) = Spec::keys().iter().find(|key| key.name == name) else {
            return format!("`{name}`");
        };
        let name = if (self, name) == (Self::R, "samples") { "data" } else { name };
        let literal = |text: &str| match key.kind {
            Kind::Count | Kind::Number => text.to_owned(),
            _ => format!("{text:?}"),
        };
        let value = match value {
            None if key.kind == Kind::Flag => on.to_owned(),
            None => return format!("`{name}`"),
            Some(value) if key.length == Length::One => literal(value),
            Some(list) => {
                let list = list.replace("\\,", "\0");
                match &Vec::from_iter(list.split(',').map(|own| literal(&own.replace('\0', ","))))[..]
                {
                    [only] => only.clone(),
                    several => format!("{open}{}{close}", several.join(", ")),
                }
            }
        };
        format!("{name}{equals}{value}")
    }
}
