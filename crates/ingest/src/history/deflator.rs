//! Inflation from a file of its own.

use std::collections::BTreeMap;

use super::decided::note_levels;
use super::layout::Layout;
use super::options::Units;
use super::reading::describe;
use super::series::{Series, values};
use super::{plausible, scale, timeline};
use crate::Error;
use crate::words::{listed, quoted};

pub struct Deflator {
    /// For years that start in January and, if its rows are months, in each other month.
    pub inflation: Vec<BTreeMap<i32, f64>>,
    pub reading: String,
    pub notices: Vec<String>,
    /// Whether it could be read only with the `units` that the user gave.
    pub takes_units: bool,
}

impl Deflator {
    /// The inflation of a bundled history.
    pub fn bundled(name: &str) -> Option<Self> {
        let readings = outlast_data::monthly_history(name)
            .or_else(|| Some(vec![outlast_data::history(name)?]))?;
        let by_year = |history: &outlast_returns::History| {
            let rates = history.years().zip(history.inflation().unwrap_or_default());
            rates.filter_map(|(year, rate)| Some((year, (*rate)?))).collect()
        };
        let reading = format!("inflation from the bundled table {name}");
        Some(Self {
            inflation: readings.iter().map(by_year).collect(),
            reading,
            notices: Vec::new(),
            takes_units: false,
        })
    }

    /// The `units` are mainly those of the returns, so they serve here only if there is a doubt.
    pub fn read(
        layout: &Layout,
        units: Option<Units>,
        mut notices: Vec<String>,
    ) -> Result<Self, Error> {
        let table = &layout.table;
        let timelines = timeline::read(layout, &mut notices)?;
        let series = [Series::read(table, &layout.fields[0], &timelines)?];
        let [only] = &series[0][..] else {
            return Err(table
                .sheet
                .error("a deflator must have one country's prices; save them alone"));
        };
        notices.extend(only.timeline.notice.clone());
        let alone = scale::decide(table, &series, None, &mut notices);
        let takes_units = alone.is_err();
        let scale = alone.or_else(|_| scale::decide(table, &series, units, &mut notices))?[0];
        plausible::check_inflation(table, only, &only.yearly(table, scale, 1)?, &mut notices)?;
        if !layout.unused.is_empty() {
            notices.push(format!("not read: {}", listed(layout.unused.iter().map(quoted))));
        }
        note_levels(only, scale, &mut notices);
        Ok(Self {
            takes_units,
            inflation: (1..=if only.timeline.months_per_row == 1 { 12 } else { 1 })
                .map(|month| Ok(values(&only.yearly(table, scale, month)?)))
                .collect::<Result<_, Error>>()?,
            reading: format!("inflation from {}, {}", table.sheet, describe(only, scale, None)),
            notices: notices.iter().map(|it| format!("in {}, {it}", table.sheet.file)).collect(),
        })
    }
}
