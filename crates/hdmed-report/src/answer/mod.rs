//! The one short answer, which the terminal, R, Python and the report's first box all give.

mod caveats;
mod confirmation;
mod effects;
mod mediators;
mod pathways;

use textwrap::{Options, WordSplitter};

use crate::format::count;
use crate::results::Results;

const COLUMNS: usize = 100;
/// Of 30, which leaves three to say where the results are.
const LINES: usize = 27;

pub(crate) struct Answer {
    /// What was estimated, and in whom.
    pub(crate) opening: String,
    pub(crate) parts: Vec<Part>,
}

/// A question, and its answer.
pub(crate) struct Part {
    pub(crate) question: &'static str,
    pub(crate) verdict: String,
    items: Vec<Item>,
    /// How many are shown, and how many must be.
    shown: usize,
    least: usize,
    /// Where the others are.
    rest_in: &'static str,
}

/// A line, and any shorter form of it.
struct Item {
    text: String,
    short: Option<String>,
}

impl From<String> for Item {
    fn from(text: String) -> Self {
        Self { text, short: None }
    }
}

impl Part {
    fn new(
        question: &'static str,
        verdict: impl Into<String>,
        items: Vec<impl Into<Item>>,
        rest_in: &'static str,
    ) -> Self {
        let items = Vec::from_iter(items.into_iter().map(Into::into));
        Self {
            question,
            verdict: verdict.into(),
            shown: items.len().min(LINES),
            least: 1,
            items,
            rest_in,
        }
    }

    pub(crate) fn items(&self) -> impl Iterator<Item = String> {
        let more = self.items.len() - self.shown;
        let more = (more > 0).then(|| format!("And {more} more, in {}.", self.rest_in));
        self.items[..self.shown].iter().map(|item| item.text.clone()).chain(more)
    }

    fn lines(&self) -> Vec<String> {
        let mut lines = wrap(format!("{} {}", self.question, self.verdict).trim_end(), "");
        self.items().for_each(|item| lines.extend(wrap(&item, "  ")));
        lines
    }
}

fn wrap(text: &str, indent: &str) -> Vec<String> {
    let hanging = format!("{indent}  ");
    let options = Options::new(COLUMNS)
        .word_splitter(WordSplitter::NoHyphenation)
        .initial_indent(indent)
        .subsequent_indent(&hanging);
    textwrap::wrap(&text.replace(char::is_control, " "), options)
        .into_iter()
        .map(Into::into)
        .collect()
}

impl Answer {
    /// Of one fit, or of a study's several. `None` if there is none.
    pub(crate) fn new(all: &[Results<'_>]) -> Option<Self> {
        let first = all.first()?;
        let adjusted = first.adjusted_for().unwrap_or("no covariate".to_owned());
        let adjusted = adjusted
            + &first.intermediates().map_or(String::new(), |names| {
                format!(
                    "; the direct and indirect effects are interventional, allowing for {names}"
                )
            });
        let (outcome, metabolites) =
            (outcome(first), count(first.summary.metabolites.len(), "metabolite"));
        let opening = match all {
            [only] => {
                let samples = count(only.run.samples, "sample");
                format!(
                    "Effect on {outcome} of {}: {samples}, {metabolites}, adjusted for {adjusted}.",
                    only.run.contrast.description
                )
            }
            _ => format!(
                "Effects on {outcome} of {}: {metabolites}, adjusted for {adjusted}.",
                effects::contrasts(all)
            ),
        };
        let found = match confirmation::part(all) {
            Some(part) => vec![part],
            None => vec![mediators::part(all), pathways::part(all)],
        };
        let caveats = [caveats::decisions(all), caveats::fragility(all)]
            .into_iter()
            .chain(caveats::warnings(all));
        let mut answer = Self {
            opening,
            parts: [effects::part(all)].into_iter().chain(found).chain(caveats).collect(),
        };
        while answer.lines().len() > LINES && answer.shorten() {}
        Some(answer)
    }

    /// Shortens the last line that has a short form, or else takes a line from the longest part. False if neither can be done.
    fn shorten(&mut self) -> bool {
        let mut items = self.parts.iter_mut().flat_map(|part| &mut part.items[..part.shown]);
        if let Some(item) = items.rfind(|item| item.short.is_some()) {
            item.text = item.short.take().unwrap_or_default();
            return true;
        }
        // What was found gives way last, being worth two lines of the rest.
        let burden = |(place, part): &(usize, &mut Part)| {
            part.lines().len() * if *place <= 1 { 1 } else { 2 }
        };
        let open = self.parts.iter_mut().enumerate().filter(|own| own.1.shown > own.1.least);
        open.max_by_key(burden).map(|(_, part)| part.shown -= 1).is_some()
    }

    pub(crate) fn lines(&self) -> Vec<String> {
        wrap(&self.opening, "").into_iter().chain(self.parts.iter().flat_map(Part::lines)).collect()
    }
}

/// What a line about one of several fits begins with.
fn whose(all: &[Results<'_>], results: &Results<'_>) -> String {
    if all.len() > 1 { format!("{}: ", results.run.contrast.name()) } else { String::new() }
}

fn outcome(results: &Results<'_>) -> String {
    let (event, outcome) = (results.event(), &results.run.outcome);
    if event == outcome {
        results.run.outcome_in_words()
    } else {
        format!("the time to {event} ({outcome})")
    }
}
