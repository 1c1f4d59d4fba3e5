//! One path's ledger, printed.

mod accounts;

use outlast::words::{money, percent, start};
use outlast::{Trace, TraceYear};

use crate::clock::retiring;
use crate::figures::{exact, number};
use crate::{Page, Printable, Table};

/// A column's key, its heading, and its amount.
type Amount = (&'static str, &'static str, fn(&TraceYear) -> f64);

const AMOUNTS: [Amount; 9] = [
    ("wealth_start", "Wealth\nat start", |year| year.wealth_start),
    ("spending", "Spending", |year| year.spending),
    ("income", "Income", |year| year.income),
    ("expense", "Expense", |year| year.expense),
    ("withdrawal", "Taken\nout", |year| year.withdrawal),
    ("tax", "Tax", |year| year.tax),
    ("gain", "Gain", |year| year.gain),
    ("fee", "Fee", |year| year.fee),
    ("wealth_end", "Wealth\nat end", |year| year.wealth_end),
];

impl Printable for Trace {
    fn page(&self) -> Page {
        let mut page = Page::assuming(&self.assumptions);
        let retired = self
            .years
            .first()
            .and_then(|year| year.calendar_year)
            .filter(|_| !self.saving_years.is_empty());
        let from = self.start.map(|year| format!("from {}", start(year, self.start_month)));
        let retiring = self
            .start
            .zip(retired)
            .map(|(start, retired)| retiring(start, retired, self.start_month));
        let [saving, retirement] = [from.clone(), retiring.or(from)]
            .map(|when| when.unwrap_or(format!("simulated case {}", self.path)));
        if !self.saving_years.is_empty() {
            page.heading(format!("Saving, {saving}")).table(ledger(&self.saving_years), 1);
        }
        page.heading(format!("{}, {retirement}", self.strategy)).table(ledger(&self.years), 1);
        accounts::add_tables(&mut page, self);
        let mut sentences = Vec::from_iter(lives(self));
        sentences.extend(annuities(self));
        sentences.push(money_lasts(self));
        sentences.extend(
            self.coverage.map(|coverage| format!("Its coverage ratio is {}.", number(coverage, 2))),
        );
        page.bullets(sentences);
        page
    }

    fn assumptions(&self) -> &[outlast::Assumption] {
        &self.assumptions
    }

    fn rows(&self) -> Table {
        let others = [
            "stocks",
            "portfolio_return",
            "unpaid",
            "phase",
            "calendar_year",
            "age",
            "alive",
            "deaths",
        ];
        let mut table = Table::new(
            ["year"]
                .into_iter()
                .chain(AMOUNTS.map(|(key, ..)| key))
                .chain(others)
                .map(String::from)
                .chain(accounts::columns(self).into_iter().map(|column| column.key))
                .chain(["annuity_cost", "annuity_income"].map(String::from)),
        );
        let columns = accounts::columns(self);
        let phases = [("saving", &self.saving_years), ("retirement", &self.years)];
        for (phase, year) in phases
            .into_iter()
            .flat_map(|(phase, years)| years.iter().map(move |year| (phase, year)))
        {
            let numbers =
                [year.year.into()].into_iter().chain(AMOUNTS.map(|(.., amount)| amount(year)));
            let numbers = numbers
                .chain([year.stocks, year.portfolio_return])
                .map(|number| number.to_string());
            table.push(
                numbers
                    .chain([
                        year.unpaid.to_string(),
                        phase.into(),
                        exact(year.calendar_year),
                        year.age.to_string(),
                        exact(year.alive),
                        Vec::from_iter(year.deaths.iter().map(usize::to_string)).join(" "),
                    ])
                    .chain(columns.iter().map(|column| (column.exact)(year)))
                    .chain(
                        [year.annuity_cost, year.annuity_income].map(|amount| amount.to_string()),
                    ),
            );
        }
        table
    }
}

fn lives(trace: &Trace) -> Option<String> {
    if trace.lives_to_the_end {
        return Some("Nobody dies by the life tables here, so that an early death hides no risk. Follow a numbered path for drawn lifetimes.".into());
    }
    let deaths = trace.years.iter().flat_map(|year| {
        year.deaths.iter().map(move |person| match trace.people {
            2 => format!("person {person} in year {}", year.year),
            _ => format!("in year {}", year.year),
        })
    });
    let deaths = Vec::from_iter(deaths);
    (!deaths.is_empty())
        .then(|| format!("† marks the last year of a life: {}.", outlast::words::list(&deaths)))
}

fn annuities(trace: &Trace) -> Option<String> {
    let bought = trace.years.iter().filter(|year| year.annuity_cost > 0.0);
    let bought = Vec::from_iter(
        bought.map(|year| format!("{} in year {}", money(year.annuity_cost), year.year)),
    );
    let paid = money(trace.years.iter().map(|year| year.annuity_income).sum());
    (!bought.is_empty()).then(|| {
        format!(
            "The expenses include what annuities cost: {}. They pay {paid} of the income in all.",
            outlast::words::list(&bought)
        )
    })
}

fn money_lasts(trace: &Trace) -> String {
    let all = || trace.saving_years.iter().chain(&trace.years);
    let years = trace.years.len();
    if let Some(first) = all().find(|year| year.unpaid) {
        let when = match first.calendar_year {
            _ if trace.saving_years.is_empty() => format!("in year {}", first.year),
            Some(calendar) => format!("in {calendar}, at {}", first.age),
            None => format!("at {}", first.age),
        };
        let unpaid = all().filter(|year| year.unpaid).count();
        let years = if trace.failure_year == Some(0) { all().count() } else { years };
        return format!(
            "The money runs short {when}: {unpaid} of {years} years (marked *) are not paid in full."
        );
    }
    let is_empty = |year: &&TraceYear| {
        year.wealth_start > 0.0 && year.wealth_end == 0.0 && (year.year as usize) < years
    };
    match trace.years.iter().find(is_empty) {
        Some(empty) => format!(
            "The savings run out in year {}. Income pays what the rule asks after that, so no year counts as unpaid.",
            empty.year
        ),
        None => format!("The money lasts all {years} years, and leaves {}.", money(trace.bequest)),
    }
}

/// Leaves out the columns that say nothing new, so that most ledgers fit one table.
fn ledger(years: &[TraceYear]) -> Table {
    let has = |amount: fn(&TraceYear) -> f64| years.iter().any(|year| amount(year) != 0.0);
    let shown = AMOUNTS.into_iter().filter(|(key, _, amount)| match *key {
        "wealth_start" | "gain" => false,
        "withdrawal" => has(|year| year.withdrawal - year.spending),
        key => key == "wealth_end" || has(*amount),
    });
    let mut shown: Vec<Amount> = shown.collect();
    if shown.len() <= 3 {
        shown.insert(0, AMOUNTS[0]);
    }
    let mut table = Table::new(
        ["Year", "Age", "Stocks", "Return"]
            .into_iter()
            .chain(shown.iter().map(|(_, heading, _)| *heading)),
    );
    for year in years {
        let calendar =
            year.calendar_year.map_or(String::new(), |calendar| format!(" ({calendar})"));
        let first = [
            format!(
                "{}{}{}{calendar}",
                "†".repeat(year.deaths.len()),
                if year.unpaid { "*" } else { "" },
                year.year
            ),
            year.age.to_string(),
            percent((year.stocks * 100.0).round() / 100.0),
            number(year.portfolio_return * 100.0, 1) + "%",
        ];
        table.push(first.into_iter().chain(shown.iter().map(|(.., amount)| money(amount(year)))));
    }
    table
}
