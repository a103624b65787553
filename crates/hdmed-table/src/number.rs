//! Numbers and missing values in any usual spelling.

use crate::grid::Grid;
use crate::options::{DecimalMark, TableOptions};

const MISSING: [&str; 18] = [
    "", "na", "n/a", "n.a.", "nan", "null", "missing", ".", "-", "--", "\u{2013}", "\u{2014}", "?",
    "#n/a", "#null!", "#nv", "<na>", "\\n",
];

/// These could be categories, so they are missing values only among numbers.
const MISSING_NUMBER: [&str; 2] = ["none", "nil"];

/// So are these, which also say why.
const BELOW_LIMIT: [&str; 24] = [
    "nq",
    "n.q.",
    "bloq",
    "blod",
    "not detected",
    "not quantified",
    "undetected",
    "undetectable",
    "nd",
    "n.d.",
    "n/d",
    "nf",
    "n/f",
    "lod",
    "<lod",
    "< lod",
    "<loq",
    "< loq",
    "<lloq",
    "< lloq",
    "blq",
    "bql",
    "bdl",
    "bld",
];

/// What a cell holds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// A finite number.
    Number(f64),
    /// Nothing, or a spelling of a missing value.
    Missing,
    /// A number under the decimal mark that the table does not use.
    OtherMark,
    /// Missing in a numeric column, and a category in any other.
    MissingNumber,
    /// The same, and known to be below a limit of detection, as `<LOD` is.
    BelowLimit,
    /// A number that depends on the decimal mark, in a table that does not settle which it is.
    Ambiguous,
    /// Anything else.
    Text,
}

pub(crate) fn classify(text: &str, mark: Option<DecimalMark>, options: &TableOptions) -> Cell {
    let listed = |spelling: &str| spelling.eq_ignore_ascii_case(text);
    let value = match mark {
        Some(mark) => parse(text, mark),
        None => match (parse(text, DecimalMark::Point), parse(text, DecimalMark::Comma)) {
            (Some(point), Some(comma)) if point != comma => return Cell::Ambiguous,
            (point, comma) => point.or(comma),
        },
    };
    if options
        .missing
        .iter()
        .any(|spelling| listed(spelling) || (value.is_some() && value == spelling.parse().ok()))
    {
        return Cell::Missing;
    }
    match value {
        Some(value) => Cell::Number(value),
        None if options.not_missing.iter().any(|spelling| listed(spelling)) => Cell::Text,
        None if MISSING.into_iter().any(listed) => Cell::Missing,
        None if MISSING_NUMBER.into_iter().any(listed) => Cell::MissingNumber,
        None if BELOW_LIMIT.into_iter().any(listed) || is_below_something(text) => Cell::BelowLimit,
        None if mark.is_some() && classify(text, None, options) != Cell::Text => Cell::OtherMark,
        None => Cell::Text,
    }
}

/// As `<0.05`, `<MDL` and `below LOD` are.
fn is_below_something(text: &str) -> bool {
    let spelt = || text.split_at_checked(6).filter(|(word, _)| word.eq_ignore_ascii_case("below "));
    text.strip_prefix('<').or_else(|| Some(spelt()?.1)).is_some_and(|limit| {
        let limit = limit.trim().to_lowercase();
        let is_number = || {
            [DecimalMark::Point, DecimalMark::Comma]
                .iter()
                .any(|&mark| parse(&limit, mark).is_some())
        };
        ["lod", "loq", "dl", "limit", "detect"].iter().any(|word| limit.contains(word))
            || is_number()
    })
}

/// A finite number, with thousands in groups of exactly three if they are grouped at all.
fn parse(text: &str, mark: DecimalMark) -> Option<f64> {
    let finite = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
    let (decimal, grouping) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    if mark == DecimalMark::Point
        && let Some(value) = finite(text)
    {
        return Some(value);
    }
    let text = text.replace('\u{2212}', "-");
    let (sign, unsigned) = text.split_at(usize::from(text.starts_with(['-', '+'])));
    let (whole, rest) =
        unsigned.split_at(unsigned.find([decimal, 'e', 'E']).unwrap_or(unsigned.len()));
    let groups: Vec<_> =
        whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}']).collect();
    let well_grouped = groups.len() == 1
        || ((1..=3).contains(&groups[0].len())
            && !whole.starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3));
    (well_grouped && !rest.contains(grouping)).then_some(())?;
    finite(&format!("{sign}{}{}", groups.concat(), rest.replace(decimal, ".")))
}

/// The mark that the table's numbers agree on, or `None` if those like `1,234` could go either way.
///
/// The user's choice serves several tables, so it yields in one whose numbers only refute it.
pub(crate) fn detect_mark(
    grid: &Grid,
    separator: u8,
    chosen: Option<DecimalMark>,
) -> Option<DecimalMark> {
    if separator != b';' && !grid.has_comma() && chosen != Some(DecimalMark::Comma) {
        return Some(DecimalMark::Point);
    }
    // For each mark: the cells that only it can read, and those that it would read as thousands.
    let (mut sure, mut as_thousands) = ([0_usize; 2], [0_usize; 2]);
    let cells = (1..grid.height())
        .flat_map(|row| (1..grid.width()).map(move |column| (row, column)))
        .filter(|&(row, column)| grid.number(row, column, false).is_none())
        .map(|(row, column)| grid.cell(row, column));
    for text in cells.filter(|text| text.contains(['.', ','])).take(100_000) {
        match (parse(text, DecimalMark::Point), parse(text, DecimalMark::Comma)) {
            (Some(_), None) => sure[0] += 1,
            (None, Some(_)) => sure[1] += 1,
            (Some(_), Some(_)) => as_thousands[usize::from(text.contains('.'))] += 1,
            (None, None) => {}
        }
    }
    if let Some(chosen) = chosen {
        let own = usize::from(chosen == DecimalMark::Comma);
        if sure[own] > 0
            || 20 * sure[1 - own] <= as_thousands[1 - own]
            || as_thousands[own] > 20 * sure[1 - own]
        {
            return Some(chosen);
        }
    }
    let winner = usize::from(sure[1] > sure[0]);
    // A stray cell or two must not turn a column of decimals into thousands.
    let outweighed = as_thousands[winner] > 20 * sure[winner];
    let european_doubt = separator == b';' && sure == [0, 0] && as_thousands[1] > 0;
    (!outweighed && !european_doubt).then_some([DecimalMark::Point, DecimalMark::Comma][winner])
}
