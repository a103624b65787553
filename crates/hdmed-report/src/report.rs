//! The page.

use base64::prelude::{BASE64_STANDARD, Engine};
use hdmed_fit::{Fit, Summary};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use sha2::{Digest, Sha256};

use crate::format::without_overrides;
use crate::results::Results;
use crate::sections::{self, Figures};

/// The HTML report of a fit, and its figures as SVG files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    html: String,
    figures: Vec<(String, String)>,
}

impl Report {
    /// Draws the report. `summary` must be one of this fit's.
    pub fn new(fit: &Fit, summary: &Summary) -> Self {
        Self::of_contrasts(&[(fit, summary)])
    }

    /// Draws one report for a study's several fits: of the levels of an exposure, of groups, or of a mixture.
    pub fn of_contrasts(fits: &[(&Fit, &Summary)]) -> Self {
        Self::draw(fits, false)
    }

    /// The same, with samples' IDs, a point for each sample in its figures, and the inputs' whole paths. Other reports have none.
    pub fn showing_samples(fits: &[(&Fit, &Summary)]) -> Self {
        Self::draw(fits, true)
    }

    fn draw(fits: &[(&Fit, &Summary)], shows_samples: bool) -> Self {
        let all: Vec<_> =
            fits.iter().map(|(fit, summary)| Results::new(fit, summary, shows_samples)).collect();
        let mut figures = Figures::default();
        let title = all.first().map_or(String::new(), |first| {
            format!(
                "Mediation of the effect of {} on {} by metabolites",
                first.run.exposure,
                first.event()
            )
        });
        // A browser hashes the script after it has made the line endings alike.
        let script = include_str!("report.js").replace('\r', "");
        let policy = format!(
            "default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{}'",
            BASE64_STANDARD.encode(Sha256::digest(&script))
        );
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta http-equiv="Content-Security-Policy" content=(policy);
                    meta name="referrer" content="no-referrer";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (title) }
                    style { (PreEscaped(include_str!("report.css"))) }
                }
                body {
                    main {
                        h1 { (title) }
                        (sections::answer(&all))
                    @if let [only] = &all[..] { (body(only, &mut figures)) }
                    @else {
                        nav { b { "Contents" } ol { @for (number, results) in (1..).zip(&all) {
                            li { a href={ "#contrast-" (number) } { (results.run.contrast.description) } }
                        } } }
                        @for (number, results) in (1..).zip(&all) { (numbered(number, results, &mut figures)) }
                    }
                } script { (PreEscaped(script)) } }
            }
        };
        let figures = figures.files.into_iter().map(|(name, svg)| (name, without_overrides(&svg)));
        Self { html: without_overrides(&page.into_string()), figures: figures.collect() }
    }

    /// The whole page.
    pub fn html(&self) -> &str {
        &self.html
    }

    /// Each figure's file name and SVG. No name comes from the user's data.
    pub fn figures(&self) -> impl Iterator<Item = (&str, &str)> {
        self.figures.iter().map(|(name, svg)| (name.as_str(), svg.as_str()))
    }
}

/// The contents, and the sections that the fit has.
fn body(results: &Results<'_>, figures: &mut Figures) -> Markup {
    let sections = [
        sections::warnings(results),
        sections::effects(results, figures),
        sections::metabolites(results, figures),
        sections::pathways(results, figures),
        sections::associations(results, figures),
        sections::sensitivity(results, figures),
        sections::tables(results),
        sections::goodness(results, figures),
        sections::diagnostics(results, figures),
        sections::data(results),
        sections::assumptions(results, figures),
        sections::methods(results),
    ];
    let sections = Vec::from_iter(sections.into_iter().flatten());
    html! {
        nav { b { "Contents" } ol { @for own in &sections { li { a href={ "#" (own.id) } { (own.title) } } } } }
        @for own in &sections { section id=(own.id) class=(own.id) { h2 { (own.title) } (own.body) } }
    }
}

/// One of several contrasts, whose sections and figures take its number to stay distinct.
fn numbered(number: usize, results: &Results<'_>, figures: &mut Figures) -> Markup {
    figures.prefix = format!("contrast-{number}-");
    // Text from users' files has its quotation marks and brackets escaped, so only our tags match.
    let tags = ["<section id=\"", "<a href=\"#"];
    let body = tags.iter().fold(body(results, figures).into_string(), |body, tag| {
        body.replace(tag, &format!("{tag}{}", figures.prefix))
    });
    html! { article id={ "contrast-" (number) } { h1 { (results.run.contrast.description) } (PreEscaped(body)) } }
}
