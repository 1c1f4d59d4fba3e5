//! Solving a plan: the highest spending, the least saving, or the best mix, glide path or policy.
//!
//! [`Runner::solve`] takes a [`Request`] and gives [`Solutions`]. Both are plain JSON.
//!
//! ```
//! use outlast::{Plan, Runner, solve::Request};
//!
//! let plan = Plan::from_toml(r#"allocation.stocks = "60%""#)?;
//! let request = Request::from_json(r#"{ "solve": "withdrawal", "max": { "failure_rate": 0 } }"#)?;
//! let solved = Runner::new().solve(&plan, &request)?;
//! assert!((solved.solutions[0].rate.unwrap() - 0.03731).abs() < 1e-5);
//! assert_eq!(solved.solutions[0].worst_start().unwrap().year, 1966);
//! # Ok::<(), outlast::Error>(())
//! ```
//!
//! The [solvers themselves](crate::solvers) work on an engine study, with any model or rule.

mod amounts;
mod certainty;
mod mixes;
mod policy;
mod request;
mod solutions;
mod wording;

pub use certainty::RunOptions;
pub(crate) use certainty::intervals;
use mixes::for_each_rule;
pub use outlast_solve::Interval;
// No part of the stable interface under these paths.

pub use request::{Question, Request};
pub use solutions::{Check, Solution, Solutions, StartLimit};
#[doc(hidden)]
pub use wording::figure;

use crate::{FORMAT, Plan, Runner};

impl Runner {
    /// Answers a question about a plan. See the [module's example](crate::solve).
    ///
    /// A goal that cannot be met is no error: its [`Solution`] is the nearest that can, and says so.
    pub fn solve(&self, plan: &Plan, request: &Request) -> Result<Solutions, crate::Error> {
        let request = request.completed()?;
        let prepared = self.prepare(&mixes::holding_the_assets(plan, &request)?)?;
        let study = prepared.study();
        let mut solved = Solutions {
            format: FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            generator: outlast_returns::GENERATOR_VERSION,
            plan: prepared.plan().clone(),
            request,
            paths: study.paths(),
            assumptions: prepared.assumptions().to_vec(),
            credits: prepared.credits().to_vec(),
            warnings: prepared.warnings().to_vec(),
            fresh_draws: match study.model().periods() {
                Some(_) => "200 histories pieced together from 10-year runs of this one".into(),
                None => format!("seed {}", study.settings().seed.wrapping_add(1)),
            },
            files: prepared.files().to_vec(),
            ..Solutions::default()
        };
        if prepared.has_given_paths {
            solved.fresh_draws = "the same scenarios".into();
            solved.warnings.push("scenarios have no fresh draws, so the check repeats them and flatters the answer; run it on scenarios that were held back".into());
        }
        let (answers, control) = (&mut solved, self.control());
        match answers.request.solve {
            Question::Withdrawal => amounts::withdrawal(&prepared, answers, control),
            Question::Saving => amounts::saving(&prepared, answers, control),
            Question::Allocation => for_each_rule(&prepared, answers, control, mixes::allocation),
            Question::Glide => for_each_rule(&prepared, answers, control, mixes::glide),
            Question::Policy => policy::policy(&prepared, answers, control),
        }
        .map_err(|error| plan.locate(error))?;
        self.control().report(1, 1);
        Ok(solved)
    }
}

impl From<outlast_solve::Error> for crate::Error {
    fn from(error: outlast_solve::Error) -> Self {
        match error {
            outlast_solve::Error::Engine(error) => error.into(),
            error => Self::new(error),
        }
    }
}
