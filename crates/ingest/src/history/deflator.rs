//! Inflation from a file of its own.

use std::collections::BTreeMap;

use super::decided::note_levels;
use super::layout::Layout;
use super::reading::describe;
use super::series::{Series, values};
use super::{scale, timeline};
use crate::Error;

pub struct Deflator {
    /// For years that start in January and, if its rows are months, in each other month.
    pub inflation: Vec<BTreeMap<i32, f64>>,
    pub reading: String,
    pub notices: Vec<String>,
}

impl Deflator {
    pub fn read(layout: &Layout, mut notices: Vec<String>) -> Result<Self, Error> {
        let table = &layout.table;
        let timelines = timeline::read(layout, &mut notices)?;
        let series = [Series::read(table, &layout.fields[0], &timelines)?];
        let [only] = &series[0][..] else {
            return Err(table
                .sheet
                .error("a deflator must have one country's prices; save them alone"));
        };
        notices.extend(only.timeline.notice.clone());
        let scale = scale::decide(table, &series, None, &mut notices)?[0];
        note_levels(only, scale, &mut notices);
        Ok(Self {
            inflation: (1..=if only.timeline.months_per_row == 1 { 12 } else { 1 })
                .map(|month| Ok(values(&only.yearly(table, scale, month)?)))
                .collect::<Result<_, Error>>()?,
            reading: format!("inflation from {}, {}", table.sheet, describe(scale, None)),
            notices: notices.iter().map(|it| format!("in {}, {it}", table.sheet.file)).collect(),
        })
    }
}
