use std::sync::Arc;

use super::table::Table;
use crate::{Error, History, Moments, Period, Random, ReturnModel, Scenarios};

/// Every run of consecutive years of a history, overlapping. Runs that touch a gap are left out.
///
/// A path that outlives the history wraps round to its first years.
///
/// Source: Bengen (1994), "Determining Withdrawal Rates Using Historical Data".
///
/// ```
/// use outlast_returns::{History, ReturnModel, Rolling};
///
/// let history = History::new(1900, [("stocks", [0.05; 115])])?;
/// let model = Rolling::new(&history, 30)?;
/// let periods = model.periods().unwrap();
/// assert_eq!((periods.len(), periods[85].first_year), (86, 1985));
/// # Ok::<(), outlast_returns::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Rolling {
    table: Table,
    first_rows: Vec<u32>,
    periods: Vec<Period>,
}

impl Rolling {
    /// The periods of `history` that last `years`.
    pub fn new(history: &History, years: u32) -> Result<Self, Error> {
        Error::unless_within("a period's length in years", years.into(), 1.0..=1000.0)?;
        Self::starting_where(history, years, |table, row| table.run_from(row) >= years)
    }

    /// As [`new`](Self::new), with the late starts too: those that reach the end of the history go on
    /// from its first year.
    ///
    /// ```
    /// use outlast_returns::{History, ReturnModel, Rolling};
    ///
    /// let model = Rolling::wrapping(&History::new(1900, [("stocks", [0.05; 115])])?, 30)?;
    /// assert_eq!((model.periods().unwrap().len(), model.calendar_year(114, 1)), (115, Some(1900)));
    /// # Ok::<(), outlast_returns::Error>(())
    /// ```
    pub fn wrapping(history: &History, years: u32) -> Result<Self, Error> {
        Error::unless_within("a period's length in years", years.into(), 1.0..=1000.0)?;
        Self::starting_where(history, years, |table, row| {
            let (run, rows) = (table.run_from(row), table.years.len() as u32);
            let after = match table.run_from(0) {
                _ if row + run < rows => 0,
                first if first == rows => years,
                first => first,
            };
            run + after >= years
        })
    }

    /// The starts that [`new`](Self::new) leaves out, if any, and the years of data that each has.
    #[doc(hidden)]
    pub fn left_out(history: &History, years: u32) -> Option<(Self, Vec<u32>)> {
        let model =
            Self::starting_where(history, years, |table, row| table.run_from(row) < years).ok()?;
        let known = model.first_rows.iter().map(|row| model.table.run_from(*row)).collect();
        Some((model, known))
    }

    fn starting_where(
        history: &History,
        years: u32,
        is_start: impl Fn(&Table, u32) -> bool,
    ) -> Result<Self, Error> {
        let table = Table::new(std::slice::from_ref(history))?;
        let first_rows: Vec<u32> =
            table.markets[0].clone().filter(|row| is_start(&table, *row)).collect();
        if first_rows.is_empty() {
            return Err(Error::TooShort { needed: years as usize, found: table.longest_run() });
        }
        let periods = first_rows
            .iter()
            .map(|row| Period { first_year: table.years[*row as usize] })
            .collect();
        Ok(Self { table, first_rows, periods })
    }
}

impl ReturnModel for Rolling {
    fn assets(&self) -> &[String] {
        &self.table.assets
    }

    fn draw(&self, _: &mut Random, scenarios: &mut Scenarios) {
        let last = self.table.years.len() as u32 - 1;
        let mut rows = scenarios
            .paths()
            .map(|path| self.first_rows[(path % self.first_rows.len() as u64) as usize]);
        for year in 0..scenarios.years() {
            self.table.copy(&rows, year, scenarios);
            rows = rows.map(|row| if row == last { 0 } else { row + 1 });
        }
    }

    fn periods(&self) -> Option<&[Period]> {
        Some(&self.periods)
    }

    fn calendar_year(&self, path: u64, year: usize) -> Option<i32> {
        let first = self.first_rows[(path % self.first_rows.len() as u64) as usize] as usize;
        Some(self.table.years[(first + year) % self.table.years.len()])
    }

    fn has_cape(&self) -> bool {
        self.table.has_cape()
    }

    fn moments(&self) -> Option<Moments> {
        self.table.moments()
    }

    fn resampled(&self, block: u32, random: &mut Random) -> Option<Arc<dyn ReturnModel>> {
        Some(Arc::new(Self { table: self.table.resampled(block, random), ..self.clone() }))
    }
}
