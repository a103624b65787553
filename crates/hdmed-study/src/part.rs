//! Which of a study's several fits one is.

/// Arms, groups and mixtures are all several fits of one study. The default is the only one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Part {
    /// The column that parts the samples, and this group's level of it.
    pub group: Option<[String; 2]>,
    /// What tells it from the group's other fits: a level of the exposure, or one exposure of a mixture.
    pub term: Option<String>,
    /// Whether all of a mixture's exposures are raised together.
    pub is_joint: bool,
}

impl Part {
    /// The group and the term, as far as there are any.
    pub fn name(&self) -> String {
        let words = self.group.iter().map(|[_, level]| level).chain(&self.term);
        Vec::from_iter(words.map(String::as_str)).join(", ")
    }
}
