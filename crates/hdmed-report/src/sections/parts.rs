//! Tables and figures as the page shows them.

use maud::{Markup, html};

use crate::figures::Width;

/// One of the page's sections.
pub(crate) struct Section {
    pub(crate) id: &'static str,
    pub(crate) title: &'static str,
    pub(crate) body: Markup,
}

impl Section {
    /// A section that the fit has.
    pub(super) fn of(id: &'static str, title: &'static str, body: Markup) -> Option<Self> {
        Some(Self { id, title, body })
    }
}

/// On a phone each row becomes a block, and `data-label` gives its cells their headers.
pub(super) fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> Markup {
    html! {
        table.plain {
            thead { tr { @for name in header { th scope="col" { (name) } } } }
            tbody { @for row in rows { tr { @for (cell, name) in row.iter().zip(header) { td data-label=(name) { (cell) } } } } }
        }
    }
}

/// Folds what most readers can skip behind its title.
pub(super) fn folded_if(is_folded: bool, title: &str, content: Markup) -> Markup {
    html! { @if is_folded { details { summary { (title) } (content) } } @else { (content) } }
}

/// The figures so far, as files.
#[derive(Default)]
pub(crate) struct Figures {
    pub(crate) files: Vec<(String, String)>,
    /// What the next files' names begin with.
    pub(crate) prefix: String,
}

impl Figures {
    /// Numbers a figure, keeps it as a file, and returns it for the page.
    pub(super) fn add(
        &mut self,
        file: &str,
        caption: &str,
        draw: impl Fn(Width) -> Markup,
    ) -> Markup {
        let (file, page) = (format!("{}{file}", self.prefix), draw(Width::Page));
        self.files.push((file.clone(), page.clone().into_string()));
        html! {
            figure {
                div.page { (page) }
                div.phone { (draw(Width::Phone)) }
                figcaption { b { "Figure " (self.files.len()) ". " } (caption) " Saved as " code { (file) } "." }
            }
        }
    }
}
