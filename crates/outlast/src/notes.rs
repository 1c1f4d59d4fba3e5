use serde::{Deserialize, Serialize};

/// One thing that a run took for granted, in plain words.
///
/// ```
/// let results = outlast::run(&outlast::Plan::default())?;
/// assert_eq!(results.assumptions[0].topic, "Wealth");
/// # Ok::<(), outlast::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Assumption {
    /// What it is about, such as `Returns`.
    pub topic: String,
    /// The assumption.
    pub text: String,
}

/// What resolving a plan has to tell its user.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub assumptions: Vec<Assumption>,
    pub warnings: Vec<String>,
    pub credits: Vec<String>,
}

impl Notes {
    pub fn assume(&mut self, topic: &str, text: impl Into<String>) {
        push_new(&mut self.assumptions, Assumption { topic: topic.into(), text: text.into() });
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        push_new(&mut self.warnings, warning.into());
    }

    pub fn credit(&mut self, credit: &str) {
        push_new(&mut self.credits, credit.into());
    }
}

fn push_new<T: PartialEq>(items: &mut Vec<T>, item: T) {
    if !items.contains(&item) {
        items.push(item);
    }
}
