//! An SVG that grows downwards as marks are added.

use maud::{Markup, html};
use std::collections::BTreeSet;

use super::text::{self, LINE, SIZE};

/// From the Okabe-Ito palette, which readers with any common colour blindness can tell apart.
pub(super) const BLUE: &str = "#0072b2";
pub(super) const VERMILION: &str = "#d55e00";
pub(super) const CHAIN_COLOURS: [&str; 6] =
    [BLUE, "#e69f00", "#009e73", "#cc79a7", "#56b4e9", VERMILION];
pub(super) const INK: &str = "#1f2933";
pub(super) const GREY: &str = "#7b8794";
pub(super) const PALE: &str = "#e4e7eb";
pub(super) const WHITE: &str = "#ffffff";
pub(super) const MARGIN: f64 = 8.0;

/// Scaling one drawing to both would make its text too small or too large.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Width {
    Page,
    Phone,
}

#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

pub(super) struct Canvas {
    pub(super) kind: Width,
    pub(super) width: f64,
    /// The top of the space not yet used.
    pub(super) y: f64,
    marks: Vec<Markup>,
}

/// A tenth of a pixel is as fine as a screen or a printer needs.
pub(super) fn px(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

impl Canvas {
    pub(super) fn new(kind: Width) -> Self {
        Self {
            kind,
            width: if kind == Width::Page { 760.0 } else { 340.0 },
            y: MARGIN,
            marks: Vec::new(),
        }
    }

    /// One line of text, centred vertically on `y`.
    pub(super) fn text(&mut self, x: f64, y: f64, anchor: Anchor, text: &str) {
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        self.marks.push(html! { text x=(px(x)) y=(px(y + 0.35 * SIZE)) text-anchor=(anchor) fill=(INK) { (text) } });
    }

    /// Several lines, centred vertically on `y` together.
    pub(super) fn lines(&mut self, x: f64, y: f64, anchor: Anchor, lines: &[String]) {
        let first = y - LINE * (lines.len() as f64 - 1.0) / 2.0;
        (0..)
            .zip(lines)
            .for_each(|(row, line)| self.text(x, first + LINE * f64::from(row), anchor, line));
    }

    /// Wrapped text between two edges, in new space. Returns the middle of that space.
    pub(super) fn paragraph(&mut self, [left, right]: [f64; 2], anchor: Anchor, text: &str) -> f64 {
        let lines = text::wrap(text, right - left);
        let y = self.take(LINE * lines.len() as f64);
        self.lines(
            if matches!(anchor, Anchor::Middle) { left.midpoint(right) } else { left },
            y,
            anchor,
            &lines,
        );
        y
    }

    /// A line of the legend. Returns where its symbol goes.
    pub(super) fn legend(&mut self, text: &str) -> (f64, f64) {
        (MARGIN + 8.0, self.paragraph([MARGIN + 24.0, self.width - MARGIN], Anchor::Start, text))
    }

    /// Takes new space, and returns its middle.
    pub(super) fn take(&mut self, height: f64) -> f64 {
        self.y += height;
        self.y - height / 2.0
    }

    pub(super) fn path(&mut self, data: &str, stroke: &str, thickness: f64, fill: &str) {
        self.marks
            .push(html! { path d=(data) stroke=(stroke) stroke-width=(thickness) fill=(fill) {} });
    }

    pub(super) fn line(&mut self, from: (f64, f64), to: (f64, f64), colour: &str, thickness: f64) {
        self.path(
            &format!("M{} {}L{} {}", px(from.0), px(from.1), px(to.0), px(to.1)),
            colour,
            thickness,
            "none",
        );
    }

    pub(super) fn circle(&mut self, (x, y): (f64, f64), radius: f64, stroke: &str, fill: &str) {
        self.marks.push(html! { circle cx=(px(x)) cy=(px(y)) r=(px(radius)) stroke=(stroke) stroke-width="1.5" fill=(fill) {} });
    }

    /// Many small points, as one mark.
    pub(super) fn dots(&mut self, places: impl Iterator<Item = (f64, f64)>, colour: &str) {
        let places =
            BTreeSet::from_iter(places.map(|(x, y)| format!("M{} {}h0", x.round(), y.round())));
        let data = String::from_iter(places);
        self.marks.push(html! { path d=(data) stroke=(colour) stroke-width="3.5" stroke-linecap="round" opacity="0.6" {} });
    }

    /// Points up if `direction` is 1 and down if it is -1, about this centre.
    pub(super) fn triangle(
        &mut self,
        (x, y): (f64, f64),
        direction: f64,
        stroke: &str,
        fill: &str,
    ) {
        self.path(
            &format!("M{} {}l5 {}h-10z", px(x), px(y - 4.5 * direction), 9.0 * direction),
            stroke,
            1.0,
            fill,
        );
    }

    /// An arrowhead at the end of a line.
    pub(super) fn tip(&mut self, from: (f64, f64), (x, y): (f64, f64), colour: &str) {
        let length = (x - from.0).hypot(y - from.1).max(1e-9);
        let (along, down) = ((x - from.0) / length, (y - from.1) / length);
        let [left, right] = [3.5, -3.5].map(|side| {
            format!("{} {}", px(x - 7.0 * along + side * down), px(y - 7.0 * down - side * along))
        });
        self.path(&format!("M{} {}L{left}L{right}z", px(x), px(y)), "none", 0.0, colour);
    }

    /// A small ring that tells its name to a pointer.
    pub(super) fn ring(&mut self, (x, y): (f64, f64), name: &str) {
        let name = Vec::from_iter(text::words(name)).join(" ");
        self.marks.push(html! { circle cx=(px(x)) cy=(px(y)) r="4" stroke=(GREY) fill=(WHITE) { title { (name) } } });
    }

    /// A line through these points, with a band between those beside them.
    pub(super) fn band(&mut self, points: &[(f64, [f64; 3])], colour: &str) {
        let edge = |part: usize| {
            Vec::from_iter(
                points.iter().map(|(x, heights)| format!("{} {}", px(*x), px(heights[part]))),
            )
        };
        let mut upper = edge(2);
        upper.reverse();
        self.path(&format!("M{} {}z", edge(1).join(" "), upper.join(" ")), "none", 0.0, PALE);
        self.path(&format!("M{}", edge(0).join(" ")), colour, 2.0, "none");
    }

    /// Points to the right, with its tip here.
    pub(super) fn arrowhead(&mut self, (x, y): (f64, f64), colour: &str) {
        self.path(&format!("M{} {}l-7-3.5v7z", px(x), px(y)), "none", 0.0, colour);
    }

    /// Points down if `direction` is 1 and up if it is -1, with its tip here.
    pub(super) fn upright_arrowhead(&mut self, (x, y): (f64, f64), direction: f64) {
        self.path(&format!("M{} {}l-4 {}h8z", px(x), px(y), -8.0 * direction), "none", 0.0, INK);
    }

    pub(super) fn frame(&mut self, across: [f64; 2], down: [f64; 2], colour: &str) {
        let ([left, right], [top, bottom]) = (across.map(px), down.map(px));
        self.path(&format!("M{left} {top}H{right}V{bottom}H{left}z"), colour, 1.5, WHITE);
    }

    pub(super) fn finish(self, title: &str) -> Markup {
        let (width, height) = (self.width, (self.y + MARGIN).ceil());
        html! {
            svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (width) " " (height) } width=(width) height=(height)
                role="img" font-family="Helvetica, Arial, sans-serif" font-size=(SIZE) {
                title { (text::words(title).collect::<Vec<_>>().join(" ")) }
                rect width=(width) height=(height) fill=(WHITE) {}
                @for mark in &self.marks { (mark) }
            }
        }
    }
}
