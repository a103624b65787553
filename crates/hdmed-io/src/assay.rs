//! Choosing among the sets of values that one table holds, such as raw and normalised areas.

use hdmed_study::Text;
use std::cell::Cell;
use std::path::Path;

use hdmed_files::Error;
use hdmed_study::{Note, NoteKind, Notes};
use hdmed_table::{fold_header, quote, some_of};

/// The set that the user has asked for, if any.
#[derive(Default)]
pub(crate) struct AssayChoice<'a> {
    pub(crate) asked: Option<&'a str>,
    /// Whether any table has had it.
    pub(crate) is_found: Cell<bool>,
}

impl AssayChoice<'_> {
    /// The position of the one to read among a table's sets, of which the first is the default. Says which it is, if there are others.
    pub(crate) fn choose(
        &self,
        path: &Path,
        names: &[&str],
        notes: &mut Notes,
    ) -> Result<usize, Error> {
        let mut chosen = 0;
        if let Some(asked) = self.asked {
            let same = names.iter().position(|name| fold_header(name) == fold_header(asked));
            let alike = Vec::from_iter(
                (0..names.len())
                    .filter(|&place| fold_header(names[place]).starts_with(&fold_header(asked))),
            );
            chosen =
                same.or(alike.first().copied().filter(|_| alike.len() == 1)).ok_or_else(|| {
                    Error::in_file(
                        path,
                        format!(
                            "`assay` is {}, but its sets of values are {}",
                            quote(asked),
                            some_of(names.iter().copied())
                        ),
                    )
                })?;
            self.is_found.set(true);
        }
        if names.len() > 1 {
            let others = some_of(
                (0..names.len()).filter(|&place| place != chosen).map(|place| names[place]),
            );
            let kind = if self.asked.is_some() { NoteKind::Method } else { NoteKind::Decision };
            let told = format!(
                "The metabolites' values are those of {}, and not of {others}",
                quote(names[chosen])
            );
            let mut note =
                Note::new(kind, Text::new(format!("{told}."), format!("{told} (`assay`).")));
            note.key = self.asked.is_none().then(|| "assay".to_owned());
            notes.steps.push(note);
        }
        Ok(chosen)
    }

    /// Fails if one was asked for that no table had.
    pub(crate) fn require_found(&self, path: &Path) -> Result<(), Error> {
        match self.asked.filter(|_| !self.is_found.get()) {
            Some(asked) => Err(Error::in_file(
                path,
                format!(
                    "`assay` is {}, but the table has only one set of values; leave it out",
                    quote(asked)
                ),
            )),
            None => Ok(()),
        }
    }
}
