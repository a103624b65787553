//! The page.

use hdmed_fit::{Fit, Summary};
use maud::{DOCTYPE, Markup, PreEscaped, html};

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
        let title = fits.first().map_or(String::new(), |(fit, _)| {
            format!("Metabolic pathways from {} to {}", fit.run().exposure, fit.run().outcome)
        });
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (title) }
                    style { (PreEscaped(include_str!("report.css"))) }
                }
                body {
                    main {
                        h1 { (title) }
                        @if let [only] = &all[..] {
                            (body(only, &mut figures))
                        } @else {
                            (sections::overview(&all))
                            @for (number, results) in (1..).zip(&all) { (numbered(number, results, &mut figures)) }
                        }
                    }
                }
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

/// Where nothing was found, the sections on findings and pathways are folded away at the end.
fn body(results: &Results<'_>, figures: &mut Figures) -> Markup {
    let is_null = results.is_null();
    html! {
        (sections::headline(results))
        (sections::warnings(results))
        @if !is_null { (sections::routes(results, figures)) (sections::ranking(results, figures)) }
        (sections::effects(results, figures))
        (sections::sensitivity(results, figures))
        @if !is_null { (sections::details(results, figures)) }
        (sections::goodness(results, figures))
        (sections::diagnostics(results, figures))
        (sections::data(results))
        (sections::assumptions(results, figures))
        (sections::methods(results))
        @if is_null {
            (sections::folded_if(true, "Appendix: the parts of the effect, and the pathways that came closest", html! {
                (sections::routes(results, figures))
                (sections::ranking(results, figures))
                (sections::details(results, figures))
            }))
        }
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
