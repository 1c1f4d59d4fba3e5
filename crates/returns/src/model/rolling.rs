use std::ops::RangeInclusive;
use std::slice::from_ref;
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
    /// Every start in order of time, and the range of CAPE that chooses among them.
    starts: Vec<(u32, Period)>,
    cape: Option<RangeInclusive<f64>>,
    first_rows: Vec<u32>,
    periods: Vec<Period>,
    next_rows: Vec<u32>,
}

impl Rolling {
    /// The periods of `history` that last `years`.
    pub fn new(history: &History, years: u32) -> Result<Self, Error> {
        Self::of_readings(from_ref(history), years, false)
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
        Self::of_readings(from_ref(history), years, true)
    }

    /// The periods of every [reading](History::starting_in_month) of a monthly history, in order of
    /// time. If it `wraps`, a late one goes on from the first year of its own reading.
    ///
    /// ```
    /// use outlast_returns::{History, ReturnModel, Rolling};
    ///
    /// let reading = |month| History::new(1900, [("stocks", [0.05; 31])])?.starting_in_month(month);
    /// let model = Rolling::of_readings(&[reading(1)?, reading(7)?], 30, false)?;
    /// assert_eq!((model.periods().unwrap().len(), model.periods().unwrap()[1].first_month), (4, Some(7)));
    /// # Ok::<(), outlast_returns::Error>(())
    /// ```
    pub fn of_readings(readings: &[History], years: u32, wraps: bool) -> Result<Self, Error> {
        Error::unless_within("a period's length in years", years.into(), 1.0..=1000.0)?;
        Self::starting_where(readings, years, |table, row| {
            let (run, rows) = (table.run_from(row), table.market_of(row));
            let after = match table.run_from(rows.start) {
                _ if !wraps || row + run < rows.end => 0,
                first if first as usize == rows.len() => years,
                first => first,
            };
            run + after >= years
        })
    }

    /// Only the periods that start at a CAPE within this range; `None` if there are none.
    ///
    /// ```
    /// use outlast_returns::{History, ReturnModel, Rolling};
    ///
    /// let history = History::new(1900, [("stocks", [0.05; 3])])?.with_cape([15.0, 25.0, 30.0])?;
    /// let dear = Rolling::new(&history, 2)?.at_cape(20.0..=f64::INFINITY).unwrap();
    /// assert_eq!(dear.periods().unwrap()[0].first_year, 1901);
    /// # Ok::<(), outlast_returns::Error>(())
    /// ```
    pub fn at_cape(self, range: RangeInclusive<f64>) -> Option<Self> {
        Self { cape: Some(range), ..self }.chosen()
    }

    fn chosen(mut self) -> Option<Self> {
        let is_chosen = |row: u32| {
            self.cape.as_ref().is_none_or(|range| {
                self.table.known_cape[row as usize].is_some_and(|cape| range.contains(&cape))
            })
        };
        (self.first_rows, self.periods) =
            self.starts.iter().copied().filter(|(row, _)| is_chosen(*row)).unzip();
        (!self.periods.is_empty()).then_some(self)
    }

    /// The starts that lack a whole period, if any.
    #[doc(hidden)]
    pub fn left_out(readings: &[History], years: u32) -> Option<Self> {
        Self::starting_where(readings, years, |table, row| table.run_from(row) < years).ok()
    }

    /// The years of data that each period has.
    #[doc(hidden)]
    pub fn known_years(&self) -> Vec<u32> {
        self.first_rows.iter().map(|row| self.table.run_from(*row)).collect()
    }

    fn starting_where(
        readings: &[History],
        years: u32,
        is_start: impl Fn(&Table, u32) -> bool,
    ) -> Result<Self, Error> {
        let table = Table::new(readings)?;
        let (mut starts, mut next_rows) = (Vec::new(), Vec::new());
        for (rows, reading) in table.markets.iter().zip(readings) {
            let period = |row: u32| {
                (
                    row,
                    Period {
                        first_year: table.years[row as usize],
                        first_month: reading.first_month(),
                    },
                )
            };
            starts.extend(rows.clone().filter(|row| is_start(&table, *row)).map(period));
            next_rows.extend(rows.clone().cycle().skip(1).take(rows.len()));
        }
        starts.sort_by_key(|(_, period)| (period.first_year, period.first_month));
        let too_short = Error::TooShort { needed: years as usize, found: table.longest_run() };
        Self { table, starts, cape: None, first_rows: Vec::new(), periods: Vec::new(), next_rows }
            .chosen()
            .ok_or(too_short)
    }
}

impl ReturnModel for Rolling {
    fn assets(&self) -> &[String] {
        &self.table.assets
    }

    fn draw(&self, _: &mut Random, scenarios: &mut Scenarios) {
        let mut rows = scenarios
            .paths()
            .map(|path| self.first_rows[(path % self.first_rows.len() as u64) as usize]);
        for year in 0..scenarios.years() {
            self.table.copy(&rows, year, scenarios);
            rows = rows.map(|row| self.next_rows[row as usize]);
        }
    }

    fn periods(&self) -> Option<&[Period]> {
        Some(&self.periods)
    }

    fn calendar_year(&self, path: u64, year: usize) -> Option<i32> {
        let first = self.first_rows[(path % self.first_rows.len() as u64) as usize];
        let rows = self.table.market_of(first);
        Some(
            self.table.years
                [rows.start as usize + ((first - rows.start) as usize + year) % rows.len()],
        )
    }

    fn has_cape(&self) -> bool {
        self.table.has_cape()
    }

    fn moments(&self) -> Option<Moments> {
        self.table.moments()
    }

    fn resampled(&self, block: u32, random: &mut Random) -> Option<Arc<dyn ReturnModel>> {
        // Another history has its dear years elsewhere, and may have none.
        let other = || Self { table: self.table.resampled(block, random), ..self.clone() }.chosen();
        Some(Arc::new(std::iter::repeat_with(other).take(1_000).flatten().next()?))
    }
}
