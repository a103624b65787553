//! Options in messages, as each front end spells them.

use crate::spec::Spec;

/// How a front end writes a key, and any value of it.
pub type Spelling = fn(&str, Option<&str>) -> String;

/// Rewrites each option that a message names, as `` `key` `` or `` `key = value` ``. Any other text stays as it is.
///
/// ```
/// let in_r = |key: &str, value: Option<&str>| format!("{key} = {}", value.map_or("TRUE".into(), |value| format!("{value:?}")));
/// let message = hdmed_spec::respell("Use `log2`, or `family = count` for `n`.", in_r);
/// assert_eq!(message, "Use log2 = TRUE, or family = \"count\" for `n`.");
/// ```
pub fn respell(message: &str, spelling: Spelling) -> String {
    let (mut spelt, mut rest) = (String::new(), message);
    while let Some((before, after)) = rest.split_once('`') {
        spelt += before;
        let option = after.split_once('`').and_then(|(option, after)| {
            let (key, value) =
                option.split_once(" = ").map_or((option, None), |(key, value)| (key, Some(value)));
            Spec::keys()
                .iter()
                .any(|known| known.name == key)
                .then(|| (spelling(key, value), after))
        });
        let (text, after) = option.unwrap_or(("`".to_owned(), after));
        spelt += &text;
        rest = after;
    }
    spelt + rest
}
