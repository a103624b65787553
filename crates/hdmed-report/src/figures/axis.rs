//! Linear and logarithmic scales with round ticks.

use super::canvas::{Anchor, Canvas, GREY, MARGIN};
use super::text::{self, LINE};
use crate::format;

pub(super) struct Axis {
    range: [f64; 2],
    pixels: [f64; 2],
    /// If so, the range is of the logarithms.
    is_logarithmic: bool,
}

impl Axis {
    /// A scale that holds every value.
    pub(super) fn new(values: impl IntoIterator<Item = f64>, pixels: [f64; 2]) -> Self {
        let [low, high] = values
            .into_iter()
            .fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)]);
        let margin = if low < high { 0.0 } else { low.abs().max(1.0) };
        Self { range: [low - margin, high + margin], pixels, is_logarithmic: false }
    }

    /// The same for effects, which is logarithmic if they are ratios.
    pub(super) fn of_effects(
        values: impl IntoIterator<Item = f64>,
        pixels: [f64; 2],
        are_ratios: bool,
    ) -> Self {
        let values =
            values.into_iter().map(|value| if are_ratios { logarithm(value) } else { value });
        Self { is_logarithmic: are_ratios, ..Self::new(values, pixels) }
    }

    pub(super) fn at(&self, value: f64) -> f64 {
        let value = if self.is_logarithmic { logarithm(value) } else { value };
        self.pixels[0]
            + (value - self.range[0]) / (self.range[1] - self.range[0])
                * (self.pixels[1] - self.pixels[0])
    }

    /// Round values at least `gap` pixels apart, with their labels.
    pub(super) fn ticks(&self, gap: f64) -> Vec<(f64, String)> {
        if !self.is_logarithmic {
            return self.even_ticks(self.range, gap);
        }
        let [low, high] = self.range.map(f64::exp);
        // Over a short range a logarithmic scale is nearly even.
        let mut candidates = self.even_ticks([low, high], gap);
        if high > 4.0 * low {
            let powers =
                (low.log10().floor() as i32..=high.log10() as i32).map(|power| 10_f64.powi(power));
            let round = [1.0, 2.0, 5.0]
                .into_iter()
                .flat_map(|factor| powers.clone().map(move |power| factor * power));
            let label = |value: f64| {
                format::number(value)
                    .parse()
                    .ok()
                    .filter(|_| (1e-4..1e6).contains(&value))
                    .map_or(format!("{value:.0e}"), |own: f64| own.to_string())
            };
            candidates = round
                .filter(|value| (low..=high).contains(value))
                .map(|value| (self.at(value), label(value)))
                .collect();
        }
        candidates.sort_by_key(|tick| tick.1 != "1");
        let mut ticks = Vec::<(f64, String)>::new();
        for tick in candidates {
            if ticks.iter().all(|other| (other.0 - tick.0).abs() >= gap) {
                ticks.push(tick);
            }
        }
        ticks
    }

    fn even_ticks(&self, [low, high]: [f64; 2], gap: f64) -> Vec<(f64, String)> {
        let least = (high - low) * gap / (self.pixels[1] - self.pixels[0]).abs();
        let power = 10_f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|factor| factor * power)
            .into_iter()
            .find(|&step| step >= least)
            .unwrap_or(10.0 * power);
        let label = |value: f64| match format::number(value).parse::<f64>() {
            Ok(rounded)
                if (rounded - value).abs() < step / 100.0 && (1e-4..1e6).contains(&step) =>
            {
                rounded.to_string()
            }
            _ if (1e-4..1e6).contains(&step) => {
                format!("{value:.*}", (-step.log10()).ceil().max(0.0) as usize)
            }
            _ => format::number(value).replace(".00e", "e"),
        };
        let multiples = (0..20).map(|tick| ((low / step - 1e-9).ceil() + f64::from(tick)) * step);
        multiples
            .take_while(|&value| value <= high + step * 1e-9)
            .map(|value| (self.at(value), label(value)))
            .collect()
    }

    /// Draws it upright with its labels from `left` on, and returns where its line is.
    pub(super) fn draw_beside(&self, canvas: &mut Canvas, left: f64) -> f64 {
        let ticks = self.ticks(LINE + 8.0);
        let edge = left + ticks.iter().map(|tick| text::width(&tick.1)).fold(0.0, f64::max) + 8.0;
        canvas.line((edge, self.pixels[1]), (edge, self.pixels[0]), GREY, 1.0);
        for (y, label) in ticks {
            canvas.line((edge - 4.0, y), (edge, y), GREY, 1.0);
            canvas.text(edge - 7.0, y, Anchor::End, &label);
        }
        edge
    }

    /// Draws it across new space, with its title under it.
    pub(super) fn draw_below(&self, canvas: &mut Canvas, title: &str) {
        self.draw_between(canvas, [MARGIN, canvas.width - MARGIN], title);
    }

    /// The same with a name at each of two values, and no numbers.
    pub(super) fn draw_levels(
        &self,
        canvas: &mut Canvas,
        levels: &[(f64, String); 2],
        title: &str,
    ) {
        let (top, half) = (canvas.take(4.0), (self.pixels[1] - self.pixels[0]) / 4.0 - 2.0);
        canvas.line((self.pixels[0], top), (self.pixels[1], top), GREY, 1.0);
        let mut bottom = top;
        for (value, name) in levels {
            let x = self.at(*value);
            canvas.line((x, top), (x, top + 5.0), GREY, 1.0);
            canvas.y = top + 7.0;
            canvas.paragraph([x - half, x + half], Anchor::Middle, name);
            bottom = bottom.max(canvas.y);
        }
        canvas.y = bottom;
        canvas.paragraph(self.pixels, Anchor::Middle, title);
        canvas.take(10.0);
    }

    /// As [`draw_below`](Self::draw_below), with the title kept between two edges.
    pub(super) fn draw_between(&self, canvas: &mut Canvas, [left, right]: [f64; 2], title: &str) {
        let top = canvas.take(4.0);
        canvas.line((self.pixels[0], top), (self.pixels[1], top), GREY, 1.0);
        let widest = self.ticks(40.0).iter().map(|tick| text::width(&tick.1)).fold(0.0, f64::max);
        let y = canvas.take(LINE + 6.0);
        for (x, label) in self.ticks(widest.max(32.0) + 16.0) {
            canvas.line((x, top), (x, top + 5.0), GREY, 1.0);
            if x.min(canvas.width - x) >= text::width(&label) / 2.0 {
                canvas.text(x, y + 2.0, Anchor::Middle, &label);
            }
        }
        let centre = self.pixels[0].midpoint(self.pixels[1]);
        let reach = (centre - left).min(right - centre);
        canvas.paragraph([centre - reach, centre + reach], Anchor::Middle, title);
        canvas.take(10.0);
    }
}

/// A ratio that has overflowed is drawn at a large value.
fn logarithm(ratio: f64) -> f64 {
    ratio.ln().clamp(-60.0, 60.0)
}
