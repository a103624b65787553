//! Rivals that take one another's place across the draws.

/// A group stops growing once it is this probable.
const SURE: f64 = 0.95;
/// A rival is on in at least this share of the draws in which the group is not, and at least this many
/// times as often as when it is.
const LEAST_COVER: f64 = 0.08;
const EXCLUSIVE: f64 = 3.0;

/// Metabolites or pathways by position, and the draws in which at least one of them is on.
pub(crate) struct Group {
    pub(crate) members: Vec<usize>,
    is_on: Vec<bool>,
    pub(crate) count: usize,
}

impl Group {
    pub(crate) fn new(draw_count: usize) -> Self {
        Self { members: Vec::new(), is_on: vec![false; draw_count], count: 0 }
    }

    /// Takes a member, and the draws in which it is on.
    pub(crate) fn add(&mut self, member: usize, draws: &[u32]) {
        self.members.push(member);
        for &draw in draws {
            self.count += usize::from(!std::mem::replace(&mut self.is_on[draw as usize], true));
        }
    }

    pub(crate) fn is_on_in(&self, draw: u32) -> bool {
        self.is_on[draw as usize]
    }

    /// In how many of these draws the group is not on yet.
    pub(crate) fn gain(&self, draws: &[u32]) -> usize {
        draws.iter().filter(|&&draw| !self.is_on_in(draw)).count()
    }

    /// The candidate that best takes the group's place when it is off, the earlier in a tie; `None` if the
    /// group is sure already. One that `is_kin` picks may also be on together with the group.
    pub(crate) fn best_rival<'a>(
        &self,
        candidates: &[usize],
        draws_of: impl Fn(usize) -> &'a [u32],
        is_kin: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let (on, off) = (self.count as f64, (self.is_on.len() - self.count) as f64);
        if on / (on + off) >= SURE {
            return None;
        }
        let gains = candidates.iter().rev().map(|&other| (self.gain(draws_of(other)), other));
        let rivals = gains.filter(|&(gain, other)| {
            let (when_off, when_on) =
                (gain as f64 / off, (draws_of(other).len() - gain) as f64 / on);
            when_off >= LEAST_COVER && (when_off >= EXCLUSIVE * when_on || is_kin(other))
        });
        rivals.max_by_key(|&(gain, _)| gain).map(|(_, other)| other)
    }
}
