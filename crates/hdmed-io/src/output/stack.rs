//! One table for several contrasts.

use std::io::{self, Write};

use hdmed_fit::{Fit, Summary};

use super::Sheet;

/// Writes each fit's table under the last, with the level that it compares in a last column. A column
/// that only some have is `NA` in the others.
pub(super) fn write(
    fits: &[(&Fit, &Summary)],
    table: impl Fn(&Fit, &Summary, &mut dyn Write) -> io::Result<()>,
    output: &mut dyn Write,
) -> io::Result<()> {
    let (mut header, mut parts) = (Vec::<String>::new(), Vec::new());
    for (fit, summary) in fits {
        let mut bytes = Vec::new();
        table(fit, summary, &mut bytes)?;
        let mut reader = csv::Reader::from_reader(io::Cursor::new(bytes));
        let own = reader.headers()?.clone();
        header.extend(Vec::from_iter(
            own.iter().filter(|name| !header.iter().any(|known| known == name)).map(str::to_owned),
        ));
        parts.push((fit.run().contrast.name(), own, reader));
    }
    let mut sheet = Sheet::new(output, header.iter().map(String::as_str).chain(["contrast"]))?;
    for (name, own, reader) in parts {
        let places: Vec<_> =
            header.iter().map(|name| own.iter().position(|known| known == name)).collect();
        for row in reader.into_records() {
            let row = row?;
            places
                .iter()
                .try_for_each(|place| sheet.verbatim(place.map_or("NA", |place| &row[place])))?;
            sheet.text(&name)?.end_row()?;
        }
    }
    sheet.finish()
}
