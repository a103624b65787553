//! The chance that just these members of a matched set are its cases.

use hdmed_regression::LogLikelihood;

/// So that a set's sums fit on the stack.
pub(super) const MOST_OF_THE_RARER: usize = 100;

/// To choose the cases is to choose the controls with every log-odds reversed, so the fewer are the chosen.
pub(super) struct Set {
    /// The chosen come first.
    pub(super) rows: Vec<usize>,
    pub(super) chosen: usize,
    /// One if they are the cases, and else minus one.
    sign: f64,
}

impl Set {
    pub(super) fn new(mut rows: Vec<usize>, events: &[f64]) -> Self {
        let cases = rows.iter().filter(|&&row| events[row] == 1.0).count();
        let are_cases = 2 * cases <= rows.len();
        rows.sort_by_key(|&row| (events[row] == 1.0) != are_cases);
        Self {
            chosen: cases.min(rows.len() - cases),
            sign: if are_cases { 1.0 } else { -1.0 },
            rows,
        }
    }

    /// The mean log-odds of the chosen.
    fn level(&self, predictor: &[f64]) -> f64 {
        self.rows[..self.chosen].iter().map(|&row| predictor[row]).sum::<f64>() / self.chosen as f64
    }

    /// Each member's odds of being chosen, in a unit that gives those who were a product of one.
    fn odds(&self, predictor: &[f64]) -> impl DoubleEndedIterator<Item = f64> {
        let level = self.level(predictor);
        self.rows.iter().map(move |&row| (self.sign * (predictor[row] - level)).exp())
    }

    pub(super) fn log_likelihood(&self, predictor: &[f64]) -> f64 {
        if self.chosen == 1 {
            return -self.odds(predictor).sum::<f64>().ln();
        }
        let mut sums = [0.0; MOST_OF_THE_RARER + 1];
        sums[0] = 1.0;
        self.odds(predictor).for_each(|odds| admit(&mut sums[..=self.chosen], odds));
        -sums[self.chosen].ln()
    }

    /// The curvature is exact on average, for columns that are centred and owe nothing to the predictor.
    pub(super) fn expand(&self, predictor: &[f64], each: &mut dyn FnMut(usize, LogLikelihood)) {
        let size = self.rows.len() as f64;
        let mut give = |place: usize, chance: f64, value: f64| {
            let score = self.sign * (f64::from(place < self.chosen) - chance);
            let curvature = (chance * (1.0 - chance)).max(1e-9) * size / (size - 1.0);
            each(self.rows[place], LogLikelihood::new(value, score, curvature));
        };
        if self.chosen == 1 {
            let whole: f64 = self.odds(predictor).sum();
            let value = -whole.ln() / size;
            return self
                .odds(predictor)
                .enumerate()
                .for_each(|(place, odds)| give(place, odds / whole, value));
        }
        // A row of sums for each member: those over the members who come later.
        let (odds, width) = (Vec::from_iter(self.odds(predictor)), self.chosen + 1);
        let mut sums = vec![0.0; width];
        sums[0] = 1.0;
        let (mut earlier, mut later) = (sums.clone(), Vec::with_capacity(width * odds.len()));
        for &odds in odds.iter().rev() {
            later.extend_from_slice(&sums);
            admit(&mut sums, odds);
        }
        let (whole, value) = (sums[self.chosen], -sums[self.chosen].ln() / size);
        for (place, (odds, later)) in odds.into_iter().zip(later.chunks(width).rev()).enumerate() {
            let others: f64 =
                (0..self.chosen).map(|count| earlier[count] * later[self.chosen - 1 - count]).sum();
            give(place, odds * others / whole, value);
            admit(&mut earlier, odds);
        }
    }
}

/// `sums` has the sum of the products of odds over all choices of none, one and so on. It takes in one more member.
fn admit(sums: &mut [f64], odds: f64) {
    (1..sums.len()).rev().for_each(|count| sums[count] += odds * sums[count - 1]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_sum_over_every_choice_of_cases() {
        let predictor = [0.3, -1.2, 2.0, 0.7, -0.4, 1.1];
        let has = |cases: u32| (0..6).map(move |row| f64::from(cases >> row & 1));
        for cases in 1..63_u32 {
            let set = Set::new((0..6).collect(), &Vec::from_iter(has(cases)));
            let weight =
                |own: u32| has(own).zip(predictor).map(|(case, at)| case * at).sum::<f64>().exp();
            let rivals = (0..64_u32).filter(|own| own.count_ones() == cases.count_ones());
            let total: f64 = rivals.clone().map(weight).sum();
            assert!((set.log_likelihood(&predictor) - (weight(cases) / total).ln()).abs() < 1e-12);
            set.expand(&predictor, &mut |row, term| {
                let chance =
                    rivals.clone().filter(|own| own >> row & 1 == 1).map(weight).sum::<f64>()
                        / total;
                assert!((term.score - (f64::from(cases >> row & 1) - chance)).abs() < 1e-12);
            });
        }
    }
}
