//! What an exhibit is made with: the printed figures, the returns, and a way to run plans.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use anyhow::{Result, anyhow};
use outlast::{Plan, Results, Runner};

use super::published::Published;
use super::source::{Kind, Source};

pub struct Workbench {
    pub published: Published,
    pub source: Source,
    runner: Runner,
    results_by_plan: RefCell<HashMap<String, Rc<Results>>>,
}

impl Workbench {
    pub fn new(published: Published, source: Source) -> Self {
        let runner = match source.kind {
            Kind::Bundled => Runner::new(),
            kind => Runner::new().with_histories(kind.data(), source.histories.clone()),
        };
        Self { published, source, runner, results_by_plan: RefCell::default() }
    }

    /// Runs a plan, unless some exhibit has done so.
    pub fn run(&self, plan: &str) -> Result<Rc<Results>> {
        if let Some(results) = self.results_by_plan.borrow().get(plan) {
            return Ok(Rc::clone(results));
        }
        let results = Plan::from_toml(plan).and_then(|plan| self.runner.run(&plan));
        let results = Rc::new(results.map_err(|error| anyhow!("{error}, in this plan:\n{plan}"))?);
        self.results_by_plan.borrow_mut().insert(plan.into(), Rc::clone(&results));
        Ok(results)
    }
}
