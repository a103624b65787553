//! Tables and figures as the page shows them.

use maud::{Markup, html};

use crate::figures::Width;

/// On a phone each row becomes a block, and `data-label` gives its cells their headers.
pub(super) fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> Markup {
    html! {
        table {
            thead { tr { @for name in header { th scope="col" { (name) } } } }
            tbody { @for row in rows { tr { @for (cell, name) in row.iter().zip(header) { td data-label=(name) { (cell) } } } } }
        }
    }
}

/// The figures so far, as files.
#[derive(Default)]
pub(crate) struct Figures(pub(crate) Vec<(String, String)>);

impl Figures {
    /// Numbers a figure, keeps it as a file, and returns it for the page.
    pub(super) fn add(
        &mut self,
        file: &str,
        caption: &str,
        draw: impl Fn(Width) -> Markup,
    ) -> Markup {
        let page = draw(Width::Page);
        self.0.push((file.to_owned(), page.clone().into_string()));
        html! {
            figure {
                div.page { (page) }
                div.phone { (draw(Width::Phone)) }
                figcaption { b { "Figure " (self.0.len()) ". " } (caption) " Saved as " code { (file) } "." }
            }
        }
    }
}
