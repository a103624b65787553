//! From the headers of a table to metabolites with distinct IDs.

use std::collections::HashMap;

use hdmed_study::Metabolite;

/// How often each header has been seen.
#[derive(Default)]
pub(crate) struct Headers<'a>(HashMap<&'a str, usize>);

impl<'a> Headers<'a> {
    /// A metabolite with no values, whose one compound is its header. A repeated header gets a number in its
    /// ID, so that both columns are kept.
    pub(crate) fn metabolite(&mut self, name: &'a str) -> Metabolite {
        let copies = *self.0.entry(name).and_modify(|copies| *copies += 1).or_insert(1);
        let id = if copies == 1 { name.to_owned() } else { format!("{name} #{copies}") };
        let mut metabolite = Metabolite::new(id, &[]);
        metabolite.set_compounds([name]);
        metabolite
    }
}
