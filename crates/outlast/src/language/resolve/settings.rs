//! What every strategy shares.

use outlast_engine::Settings;
use outlast_household::Household;
use outlast_metrics::{Scoring, Utility};

use super::mix::mix_of;
use crate::Error;
use crate::english::notes::{Notes, Topic};
use crate::english::words::money;
use crate::english::{assumptions, warnings};
use crate::error::At;
use crate::language::keys::household::Saving;
use crate::language::keys::rule::Rule;
use crate::language::keys::{Metrics, Spec, Timing};
use crate::language::values::{Amount, List, Number, Ratio, Whole};

impl Spec {
    /// The first thing that a reader wants to know, so it is said before anything is checked.
    pub fn describe_wealth(&mut self, notes: &mut Notes) {
        let wealth = self.wealth.get_or_insert(Amount(Settings::default().wealth)).0;
        notes.assume(Topic::Wealth, assumptions::wealth(wealth, self.saving.is_some()));
    }

    pub fn settings(
        &mut self,
        household: &Household,
        notes: &mut Notes,
    ) -> Result<Settings, Error> {
        let mut settings = Settings::default();
        settings.wealth = self.wealth.get_or_insert(Amount(settings.wealth)).0;
        settings.fee = self.fee.get_or_insert(Ratio(settings.fee)).0;
        settings.tax = self.tax.get_or_insert(Ratio(settings.tax)).0;
        if *self.timing.get_or_insert_default() == Timing::End {
            settings.timing = outlast_household::Timing::End;
        }
        settings.inflation = self
            .returns
            .get_or_insert_default()
            .inflation
            .get_or_insert(Ratio(settings.inflation))
            .0;
        let simulation = self.simulation.get_or_insert_default();
        settings.paths = simulation.paths.get_or_insert(Whole(settings.paths)).0;
        settings.seed = simulation.seed.get_or_insert(Whole(settings.seed)).0;
        settings.saving = self.saving.as_mut().map(|saving| saving.resolve(notes)).transpose()?;
        // Beside a flexible rule, fixed spending needs the same figures to be compared by.
        let mut rules = List::items(&self.spending).iter();
        settings.spending_statistics = rules.any(|rule| rule.rule != Some(Rule::default()));
        self.metrics.get_or_insert_default().apply(&mut settings, household)?;

        let people = List::items(&self.people);
        let lists = [
            (&mut self.income, "income", Topic::Income, &mut settings.incomes),
            (&mut self.expense, "expense", Topic::Expense, &mut settings.expenses),
        ];
        for (list, name, topic, flows) in lists {
            for (key, flow) in list
                .iter_mut()
                .flat_map(|list| list.keyed(name))
                .take(outlast_engine::MAX_CASH_FLOWS + 1)
            {
                flows.push(flow.resolve(&key, topic, people, household, notes)?);
            }
        }
        settings.check(household).map_err(|error| {
            let key = match error.parameter() {
                "paths" => "simulation.paths",
                "inflation" => "returns.inflation",
                "shortfall" => "metrics.shortfall",
                "target" => "metrics.target",
                "the number of incomes" => "income",
                "the number of expenses" => "expense",
                key => key,
            };
            Error::at(key, error)
        })?;

        notes.assume(Topic::Costs, assumptions::costs(&settings));
        warnings::high_costs(&settings, notes);
        Ok(settings)
    }
}

impl Saving {
    fn resolve(&mut self, notes: &mut Notes) -> Result<outlast_engine::Saving, Error> {
        let years = self
            .years
            .ok_or_else(|| {
                Error::at(
                    "saving",
                    "`years` is missing; add the years until retirement, such as years = 15",
                )
            })?
            .0;
        let mut saving =
            outlast_engine::Saving::new(years, self.amount.get_or_insert(Amount(0.0)).0);
        saving.mix = mix_of("saving", self.stocks, self.weights.as_ref())?;
        notes.assume(Topic::Saving, assumptions::saving(&saving, &money(saving.amount)));
        Ok(saving)
    }
}

impl Metrics {
    fn apply(&mut self, settings: &mut Settings, household: &Household) -> Result<(), Error> {
        let (gamma, lambda) =
            (self.gamma.get_or_insert(Number(0.9999)).0, self.lambda.get_or_insert(Number(10.0)).0);
        let power = Utility::power(gamma).at("metrics.gamma")?;
        let kinked = Utility::kinked(gamma, lambda).at("metrics.lambda")?;
        settings.scoring =
            Scoring::new(if *self.kink.get_or_insert(true) { kinked } else { power });
        if let Some(Whole(years)) = self.last_years {
            let most = household.most_years(settings.timing);
            outlast_spending::Error::check_number("last_years", years.into(), 1.0, most.into())
                .at("metrics.last_years")?;
            settings.scoring = settings.scoring.over_last_years(years).at("metrics.last_years")?;
        }
        settings.shortfall = self.shortfall.get_or_insert(Ratio(settings.shortfall)).0;
        settings.partial_years = *self.partial_years.get_or_insert(false);
        settings.spending_statistics =
            self.spending_statistics.unwrap_or(settings.spending_statistics);
        settings.target = self.target.map(|target| target.0);
        Ok(())
    }
}
