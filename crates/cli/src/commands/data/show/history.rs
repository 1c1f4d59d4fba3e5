//! Histories summed up as in Estrada's Exhibit A1, or printed as a clean table.

use std::ops::RangeInclusive;

use outlast::returns::{Gaps, History};
use outlast_report::{Page, Printable, Table, figures};
use serde::Serialize;

use super::origin::Origin;
use crate::failure::Failure;

#[derive(Serialize)]
pub struct Histories {
    #[serde(flatten)]
    origin: Origin,
    markets: Vec<Market>,
}

#[derive(Serialize)]
struct Market {
    country: Option<String>,
    from: i32,
    to: i32,
    assets: Vec<Asset>,
    #[serde(skip)]
    history: History,
}

#[derive(Serialize)]
struct Asset {
    name: String,
    from: i32,
    to: i32,
    /// The years between those that have no return in the source.
    gaps: Vec<i32>,
    mean: Option<f64>,
    geometric_mean: Option<f64>,
    sd: Option<f64>,
    semideviation: Option<f64>,
    min: Option<f64>,
    max: Option<f64>,
    #[serde(skip)]
    gaps_in_words: String,
    /// This asset alone, with its gaps treated.
    #[serde(skip)]
    history: History,
}

impl Histories {
    pub(super) fn new(
        origin: Origin,
        histories: &[History],
        years: RangeInclusive<i32>,
        gaps: Gaps,
    ) -> Result<Self, Failure> {
        let mut markets = Vec::new();
        for whole in histories {
            let Some(history) = within(whole, &years) else { continue };
            let assets = whole.assets().iter().filter_map(|name| {
                let alone = whole.select(&[name]).and_then(|alone| alone.trimmed()).ok()?;
                Some(Asset::new(within(&alone, &years)?, gaps))
            });
            let (from, to) = history.years().into_inner();
            let country = Some(history.name().to_owned()).filter(|name| !name.is_empty());
            markets.push(Market {
                country,
                from,
                to,
                assets: assets.collect::<Result<_, _>>()?,
                history,
            });
        }
        if markets.is_empty() {
            let (first, last) = histories[0].years().into_inner();
            return Err(Failure::input(format!(
                "--from and --to leave no years; the data covers {first}–{last}"
            )));
        }
        Ok(Self { origin, markets })
    }
}

fn within(history: &History, years: &RangeInclusive<i32>) -> Option<History> {
    let (first, last) = history.years().into_inner();
    history.between(first.max(*years.start()), last.min(*years.end())).ok()
}

impl Asset {
    fn new(alone: History, gaps: Gaps) -> Result<Self, Failure> {
        let market =
            if alone.name().is_empty() { String::new() } else { format!("{}: ", alone.name()) };
        let history = alone
            .clone()
            .treat_gaps(gaps)
            .map_err(|error| Failure::input(format!("{market}{error}")))?;
        let statistics = history.statistics(0);
        Ok(Self {
            name: alone.assets()[0].clone(),
            from: *alone.years().start(),
            to: *alone.years().end(),
            gaps: alone.gap_years(),
            mean: statistics.map(|it| it.mean),
            geometric_mean: statistics.map(|it| it.geometric_mean),
            sd: statistics.map(|it| it.sd),
            semideviation: statistics.map(|it| it.semideviation),
            min: statistics.map(|it| it.min),
            max: statistics.map(|it| it.max),
            gaps_in_words: alone.describe_gaps(),
            history,
        })
    }
}

impl Printable for Histories {
    fn page(&self) -> Page {
        let skipped = usize::from(self.markets.iter().all(|market| market.country.is_none()));
        let headers = [
            "Country",
            "Asset",
            "Years",
            "Mean",
            "Geometric\nmean",
            "SD",
            "Semi-\ndeviation",
            "Worst",
            "Best",
        ];
        let mut table = Table::new(headers[skipped..].iter().copied());
        let mut gaps = Vec::new();
        for Market { country, assets, .. } in &self.markets {
            let country = country.clone().unwrap_or_default();
            for asset in assets {
                let keys =
                    [country.clone(), asset.name.clone(), format!("{}–{}", asset.from, asset.to)];
                let ratios = [
                    asset.mean,
                    asset.geometric_mean,
                    asset.sd,
                    asset.semideviation,
                    asset.min,
                    asset.max,
                ];
                let percent = |ratio: f64| format!("{}%", figures::number(100.0 * ratio, 2));
                table.push(
                    keys.into_iter()
                        .skip(skipped)
                        .chain(ratios.map(|it| it.map_or("n/a".into(), percent))),
                );
            }
            let words = assets.iter().map(|asset| asset.gaps_in_words.as_str());
            let words = words.filter(|words| !words.is_empty()).collect::<Vec<_>>().join(", ");
            gaps.extend(
                (!words.is_empty()).then(|| format!("{country} {words}").trim().to_owned()),
            );
        }
        let mut page = self.origin.page();
        page.heading("Real yearly returns").table(table, 2 - skipped);
        let is_filled = |asset: &Asset| asset.history.gap_years().is_empty();
        if gaps.is_empty() {
            page.paragraph("There are no gaps.");
        } else if self.markets.iter().flat_map(|market| &market.assets).all(is_filled) {
            page.heading("Gaps, counted above as a zero nominal return").bullets(gaps);
        } else {
            page.heading("Gaps, left out above").bullets(gaps);
        }
        page
    }

    fn rows(&self) -> Table {
        let mut names: Vec<&String> = Vec::new();
        for asset in self.markets.iter().flat_map(|market| &market.assets) {
            if !names.contains(&&asset.name) {
                names.push(&asset.name);
            }
        }
        type Extra = (&'static str, fn(&History) -> Option<&[Option<f64>]>);
        let mut extras: Vec<Extra> =
            vec![("inflation", History::inflation), ("cape", History::cape)];
        extras.retain(|(_, column)| {
            self.markets.iter().any(|market| column(&market.history).is_some())
        });
        let skipped = usize::from(self.markets.len() == 1);

        let keys = ["country", "year"].into_iter().skip(skipped).map(String::from);
        let assets = names.iter().map(|name| format!("{name}_real"));
        let mut table =
            Table::new(keys.chain(assets).chain(extras.iter().map(|(name, _)| name.to_string())));
        for Market { history, assets, .. } in &self.markets {
            for (row, year) in history.years().enumerate() {
                let returns = names.iter().map(|name| {
                    let asset = assets.iter().find(|asset| asset.name == **name)?;
                    *asset.history.returns(0).get(usize::try_from(year - asset.from).ok()?)?
                });
                let values = returns.chain(extras.iter().map(|(_, column)| column(history)?[row]));
                let keys = [history.name().to_owned(), year.to_string()].into_iter().skip(skipped);
                table.push(
                    keys.chain(
                        values.map(|value| value.map_or(String::new(), |it| it.to_string())),
                    ),
                );
            }
        }
        table
    }
}
