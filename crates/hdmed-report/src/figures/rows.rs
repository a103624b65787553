//! Rows that each have a name, a mark and a value.

use super::canvas::{Anchor, Canvas, MARGIN, Width};
use super::text::{self, LINE};

/// On a page the three stand side by side. On a phone the name and the value go above the mark.
pub(super) struct Rows {
    /// The left and right edges of the marks.
    pub(super) plot: [f64; 2],
}

impl Rows {
    pub(super) fn new<'a>(
        canvas: &Canvas,
        names: impl Iterator<Item = &'a str>,
        values: impl Iterator<Item = &'a str>,
    ) -> Self {
        let [name, value] = [
            names.map(text::width).fold(0.0, f64::max),
            values.map(text::width).fold(0.0, f64::max),
        ];
        Self {
            plot: match canvas.kind {
                Width::Page => {
                    [MARGIN + name.min(270.0) + 15.0, canvas.width - MARGIN - value - 14.0]
                }
                Width::Phone => [2.0 * MARGIN, canvas.width - 2.0 * MARGIN],
            },
        }
    }

    /// Writes a row, with a line for each of its values. Returns the top and bottom of the space
    /// for its marks.
    pub(super) fn add(&self, canvas: &mut Canvas, name: &str, values: &[String]) -> [f64; 2] {
        let (right, marks) = (canvas.width - MARGIN, LINE * values.len() as f64);
        if canvas.kind == Width::Page {
            let (lines, top) = (text::wrap(name, self.plot[0] - MARGIN - 14.0), canvas.y);
            let y = canvas.take(marks.max(LINE * lines.len() as f64) + 10.0);
            canvas.lines(self.plot[0] - 14.0, y, Anchor::End, &lines);
            canvas.lines(right, y, Anchor::End, values);
            return [top, canvas.y];
        }
        let room = right
            - MARGIN
            - values.iter().map(|value| text::width(value)).fold(0.0, f64::max)
            - 10.0;
        let lines = text::wrap(name, room.max(60.0));
        let y = canvas.take(marks.max(LINE * lines.len() as f64) + 6.0) + 3.0;
        canvas.lines(MARGIN, y, Anchor::Start, &lines);
        canvas.lines(right, y, Anchor::End, values);
        let top = canvas.y;
        canvas.take(marks + 4.0);
        [top, canvas.y]
    }
}
