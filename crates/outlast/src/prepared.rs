use std::path::PathBuf;

use outlast_engine::{Control, Study};
use outlast_spending::Needs;
use serde_json::Value;

use crate::error::nearest;
use crate::notes::Notes;
use crate::sources::Sources;
use crate::spec::{self, Demand};
use crate::words::count;
use crate::{Assumption, Error, Plan, Results};

/// What a strategy is called. See [`Prepared`] for an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// Unique in the plan: `60/40`, or `fixed 4%, 60/40` where there are several spending rules.
    pub label: String,
    /// The spending rule's name.
    pub spending: String,
    /// The allocation's name.
    pub allocation: String,
}

/// A plan that has been checked, with its defaults filled in and its data loaded.
///
/// ```
/// let prepared = outlast::Runner::new().prepare(&outlast::Plan::default())?;
/// assert_eq!(prepared.labels()[6].label, "60/40");
/// assert_eq!(prepared.plan()["years"], 30);
/// # Ok::<(), outlast::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Prepared {
    study: Study,
    labels: Vec<Label>,
    plan: Value,
    notes: Notes,
    files: Vec<PathBuf>,
    /// The returns are another simulator's, so that no seed gives others.
    pub(crate) has_given_paths: bool,
}

impl Prepared {
    pub(crate) fn new(plan: &Plan, sources: &mut Sources<'_>) -> Result<Self, Error> {
        Self::resolve(plan, sources).map_err(|error| plan.locate(error))
    }

    fn resolve(plan: &Plan, sources: &mut Sources<'_>) -> Result<Self, Error> {
        let (mut spec, mut notes) = (plan.spec.clone(), Notes::default());
        let data = spec.returns.as_ref().and_then(|returns| returns.data.as_ref());
        let given = data.and_then(|name| sources.given_paths.get(name));
        given.map(|paths| paths.fit(&mut spec)).transpose()?;
        spec.describe_wealth(&mut notes);
        let mut household = spec.household(sources, &mut notes)?;
        let rules = spec.spending(&household, &mut notes)?;
        let needs = rules
            .iter()
            .fold(Needs::NOTHING, |needs, rule| needs.and(rule.spending.rule().needs()));
        if needs.life_expectancy && household.people().is_empty() {
            household = spec::with_life_expectancy(household, sources, &mut notes)?;
        }
        let settings = spec.settings(&household, &mut notes)?;
        spec.doubt_spending(&settings, &mut notes);
        let allocations = spec.allocations(&household, sources, &mut notes)?;
        let strategies = rules.len() * allocations.len();
        if !(1..=outlast_engine::MAX_STRATEGIES).contains(&strategies) {
            let key = if rules.is_empty() { "spending" } else { "allocation" };
            return Err(Error::at(key, outlast_engine::Error::StrategyCount(strategies)));
        }

        let saving = settings
            .saving
            .iter()
            .flat_map(|saving| &saving.mix)
            .flat_map(|mix| mix.assets())
            .map(|asset| (asset, "saving"));
        let retired = allocations.iter().flat_map(|named| {
            named.allocation.assets().into_iter().map(|asset| (asset, named.key.as_str()))
        });
        let mut assets: Vec<(String, String)> =
            retired.chain(saving).map(|(asset, key)| (asset.into(), key.into())).collect();
        assets.sort_by(|a, b| a.0.cmp(&b.0));
        assets.dedup_by(|a, b| a.0 == b.0);
        let demand = Demand {
            assets,
            saving_years: settings.saving.as_ref().map_or(0, |saving| saving.years),
            planning_years: household.planning_years(),
            is_mortal: !household.people().is_empty(),
            needs_inflation: needs.inflation
                || settings.incomes.iter().chain(&settings.expenses).any(|flow| !flow.indexed),
            needs_cape: rules
                .iter()
                .find(|rule| rule.spending.rule().needs().cape)
                .map(|rule| format!("{}.rule", rule.key)),
        };
        let model = match given {
            Some(paths) => paths.resolve(&demand, &household, &settings, &mut notes)?,
            None => spec.returns.get_or_insert_default().resolve(&demand, sources, &mut notes)?,
        };

        let mut labels: Vec<Label> = Vec::new();
        for (rule, allocation) in rules
            .iter()
            .flat_map(|rule| allocations.iter().map(move |allocation| (rule, allocation)))
        {
            let label = if rules.len() == 1 {
                allocation.name.clone()
            } else {
                format!("{}, {}", rule.name, allocation.name)
            };
            if labels.iter().any(|other| other.label == label) {
                return Err(Error::at(
                    &rule.key,
                    format!("two strategies are called {label:?}; rename this rule"),
                ));
            }
            labels.push(Label {
                label,
                spending: rule.name.clone(),
                allocation: allocation.name.clone(),
            });
        }
        let spending = rules.iter().map(|rule| rule.spending.clone()).collect();
        let allocations = allocations.into_iter().map(|named| named.allocation).collect();
        let study =
            Study::new(model, household, spending, allocations, settings).map_err(|error| {
                match error {
                    outlast_engine::Error::FloorAboveCeiling { rule, .. } => {
                        Error::at(format!("{}.floor", rules[rule].key), error)
                    }
                    error => error.into(),
                }
            })?;
        describe_luck(&study, &mut notes);
        let files = plan
            .file()
            .map(PathBuf::from)
            .into_iter()
            .chain(std::mem::take(&mut sources.files))
            .collect();
        Ok(Self {
            study,
            labels,
            plan: serde_json::to_value(&spec).map_err(Error::new)?,
            notes,
            files,
            has_given_paths: given.is_some(),
        })
    }

    /// Scores every strategy.
    pub fn run(&self, control: &Control) -> Result<Results, Error> {
        self.run_with(&crate::solve::RunOptions::default(), control)
    }

    /// What the engine runs.
    pub fn study(&self) -> &Study {
        &self.study
    }

    /// Each strategy's names, in the study's order.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// The place of the strategy with this label.
    pub fn find(&self, label: &str) -> Result<usize, Error> {
        let labels = || self.labels.iter().map(|names| names.label.as_str());
        labels().position(|other| other == label.trim()).ok_or_else(|| {
            Error::new(format!(
                "there is no strategy {label:?}; the nearest is {:?}",
                nearest(label, labels()).unwrap_or_default()
            ))
        })
    }

    /// The plan with its defaults filled in. Run again, it gives the same results.
    pub fn plan(&self) -> &Value {
        &self.plan
    }

    /// What the plan takes for granted, in plain words.
    pub(crate) fn assumptions(&self) -> &[Assumption] {
        &self.notes.assumptions
    }

    /// What is legal but may be a slip, or limits what the result says.
    pub fn warnings(&self) -> &[String] {
        &self.notes.warnings
    }

    /// Who made the data.
    pub(crate) fn credits(&self) -> &[String] {
        &self.notes.credits
    }

    /// The plan's file and those that it names, which no output may overwrite.
    ///
    /// No part of the stable interface.
    #[doc(hidden)]
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }
}

fn describe_luck(study: &Study, notes: &mut Notes) {
    let (paths, seed) = (study.paths(), study.settings().seed);
    let what = match (study.model().periods().is_some(), study.household().people().is_empty()) {
        (true, true) => return,
        (true, false) => count(paths, "lifetime") + " spread over those periods",
        (false, _) => count(paths, "path"),
    };
    notes.assume("Luck", format!("{what}, the same for every strategy (seed {seed})"));
    if paths < 1_000 {
        notes.warn(format!(
            "with only {}, luck can move a probability by several points; use 100,000",
            count(paths, "path")
        ));
    }
}
