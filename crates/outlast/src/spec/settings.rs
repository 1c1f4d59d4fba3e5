use outlast_engine::Settings;
use outlast_household::Household;
use outlast_metrics::{Scoring, Utility};

use super::allocation::{describe_mix, mix_of};
use super::spending::Rule;
use super::values::{Amount, Named, Number, Ratio, Whole};
use super::{Spec, Timing, section};
use crate::Error;
use crate::error::At;
use crate::notes::Notes;
use crate::words::{count, money, percent};

section! {
    /// Years of saving, on the same path of returns as the retirement that follows.
    #[schemars(extend("required" = ["years"]))]
    Saving {
        /// The years until retirement.
        years: Whole<u32>,
        /// What is saved each year. Default 0.
        amount: Amount,
        /// The share in stocks while saving, with the rest in bonds. By default, retirement's first mix.
        stocks: Ratio,
        /// The share in each asset while saving.
        weights: Named<Ratio>,
    }
}

section! {
    /// How much luck is drawn, and which.
    Simulation {
        /// The number of paths. History over fixed `years` runs each period once instead. Default 100,000.
        paths: Whole<u64>,
        /// The same seed gives the same answer. Default 1.
        seed: Whole<u64>,
    }
}

section! {
    /// How outcomes are scored.
    Metrics {
        /// Risk aversion in the utility of coverage; 1 is the logarithm. Default 0.9999.
        gamma: Number,
        /// The penalty on coverage below 1. Default 10.
        lambda: Number,
        /// Whether that penalty applies. Default true.
        kink: bool,
        /// The fall from wealth at retirement that counts as a shortfall. Default 50%.
        shortfall: Ratio,
        /// Whether a partly paid year is credited with the part that was paid. Default false.
        partial_years: bool,
        /// The yearly spending that every rule is measured against, so that rules can be ranked.
        target: Amount,
        /// Measures coverage of this many last years only.
        last_years: Whole<u32>,
        /// Whether to report lowest and mean spending for plain fixed spending too. By default, only beside a flexible rule.
        spending_statistics: bool,
    }
}

impl Spec {
    /// The first thing that a reader wants to know, so it is said before anything is checked.
    pub fn describe_wealth(&mut self, notes: &mut Notes) {
        let wealth = money(self.wealth.get_or_insert(Amount(Settings::default().wealth)).0);
        let when = if self.saving.is_some() { "today" } else { "at retirement" };
        notes.assume("Wealth", format!("{wealth} {when}; all amounts are in today's money"));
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
        let mut rules = self.spending.iter().flat_map(|list| &list.items);
        settings.spending_statistics = rules.any(|rule| rule.rule != Some(Rule::Fixed));
        self.metrics.get_or_insert_default().apply(&mut settings, household)?;

        let people = self.people.as_ref().map_or(&[][..], |people| &people.items);
        let lists = [
            (&mut self.income, "Income", &mut settings.incomes),
            (&mut self.expense, "Expense", &mut settings.expenses),
        ];
        for (list, topic, flows) in lists {
            let name = topic.to_lowercase();
            for (key, flow) in list
                .iter_mut()
                .flat_map(|list| list.keyed(&name))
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

        let cost = |name, rate: f64, base| {
            if rate > 0.0 {
                format!("{name} {} {base}", percent(rate))
            } else {
                format!("no {name}")
            }
        };
        let (fee, tax) = (
            cost("fee", settings.fee, "of wealth a year"),
            cost("tax", settings.tax, "of withdrawals"),
        );
        let timing = super::choice::spelling(&self.timing);
        notes.assume(
            "Costs",
            format!("{fee}, {tax}; money is withdrawn at the {timing} of each year"),
        );
        for (key, rate, usual) in [
            ("fee", settings.fee, 0.03),
            ("tax", settings.tax, 0.6),
            ("returns.inflation", settings.inflation, 0.15),
        ] {
            if rate > usual {
                notes.warn(format!(
                    "{key} is {}, which is very high; a bare number is a fraction, so 0.01 is 1%",
                    percent(rate)
                ));
            }
        }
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
        let mix = saving.mix.as_ref().map_or("retirement's first mix".into(), describe_mix);
        notes.assume(
            "Saving",
            format!(
                "{} a year for {}, in {mix}",
                money(saving.amount),
                count(years.into(), "year")
            ),
        );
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
