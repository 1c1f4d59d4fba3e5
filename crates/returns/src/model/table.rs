use std::ops::Range;

use outlast_simd::{LANES, Lanes};

use crate::{Error, History, Moments, Random, Scenarios};

/// The years without gaps of one or more histories, end to end, ready to be copied into scenarios.
#[derive(Clone, Debug)]
pub(super) struct Table {
    pub assets: Vec<String>,
    /// The rows of each history.
    pub markets: Vec<Range<u32>>,
    /// Each row's calendar year.
    pub years: Vec<i32>,
    returns: Vec<Vec<f64>>,
    inflation: Vec<Option<f64>>,
    cape: Option<Vec<f64>>,
    /// The same, where not every row has one.
    pub known_cape: Vec<Option<f64>>,
}

impl Table {
    pub fn new(histories: &[History]) -> Result<Self, Error> {
        let assets = histories.first().ok_or(Error::YearCount(0))?.assets().to_vec();
        let mut returns = vec![Vec::new(); assets.len()];
        let (mut markets, mut years, mut inflation, mut cape) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for history in histories {
            if history.assets() != assets {
                return Err(Error::MixedAssets { first: assets, other: history.assets().to_vec() });
            }
            let first = years.len() as u32;
            for (row, year) in
                history.years().enumerate().filter(|(row, _)| history.is_complete(*row))
            {
                years.push(year);
                inflation.push(history.inflation().and_then(|values| values[row]));
                cape.push(history.cape().and_then(|values| values[row]));
                returns
                    .iter_mut()
                    .enumerate()
                    .for_each(|(asset, values)| values.extend(history.returns(asset)[row]));
            }
            markets.push(first..years.len() as u32);
        }
        if years.is_empty() {
            return Err(Error::TooShort { needed: 1, found: 0 });
        }
        Ok(Self {
            assets,
            markets,
            years,
            returns,
            inflation,
            cape: cape.iter().copied().collect(),
            known_cape: cape,
        })
    }

    pub fn has_cape(&self) -> bool {
        self.cape.is_some()
    }

    pub fn moments(&self) -> Option<Moments> {
        Moments::of_columns(&self.assets, &self.returns).ok()
    }

    /// A portfolio's return in each row, all equally likely.
    pub fn portfolio_returns(&self, weights: &[f64]) -> Vec<(f64, f64)> {
        let in_row = |row: usize| {
            self.returns.iter().zip(weights).map(|(returns, weight)| weight * returns[row]).sum()
        };
        (0..self.years.len()).map(|row| (in_row(row), 1.0 / self.years.len() as f64)).collect()
    }

    /// The same years, filled with random circular runs of `block` rows. Every history takes the same
    /// runs, as the readings of one monthly history must.
    pub fn resampled(&self, block: u32, random: &mut Random) -> Self {
        let count = self.markets.iter().map(|rows| rows.len()).max().unwrap_or(0);
        let starts = std::iter::repeat_with(|| random.below(count as u32) as usize);
        let runs = starts.flat_map(|start| (start..).take(block.max(1) as usize));
        let offsets: Vec<usize> = runs.map(|row| row % count).take(count).collect();
        let of_market = |rows: &Range<u32>| {
            Vec::from_iter(
                offsets[..rows.len()]
                    .iter()
                    .map(|offset| rows.start as usize + offset % rows.len()),
            )
        };
        let rows: Vec<usize> = self.markets.iter().flat_map(of_market).collect();
        let pick = |values: &Vec<f64>| rows.iter().map(|row| values[*row]).collect();
        Self {
            returns: self.returns.iter().map(pick).collect(),
            inflation: rows.iter().map(|row| self.inflation[*row]).collect(),
            cape: self.cape.as_ref().map(pick),
            known_cape: rows.iter().map(|row| self.known_cape[*row]).collect(),
            ..self.clone()
        }
    }

    /// Whether the `years` rows from `row` on are consecutive years of `market`.
    pub fn is_unbroken(&self, market: &Range<u32>, row: u32, years: u32) -> bool {
        let last = u64::from(row) + u64::from(years) - 1;
        last < market.end.into()
            && (self.years[last as usize] - self.years[row as usize]) as u32 == years - 1
    }

    /// The rows of the history that holds `row`.
    pub fn market_of(&self, row: u32) -> &Range<u32> {
        &self.markets[self.markets.partition_point(|rows| rows.end <= row)]
    }

    /// The number of consecutive years from `row` on.
    pub fn run_from(&self, row: u32) -> u32 {
        let market = self.market_of(row);
        let (mut low, mut high) = (1, market.end - row);
        while low < high {
            let middle = (low + high).div_ceil(2);
            if self.is_unbroken(market, row, middle) { low = middle } else { high = middle - 1 }
        }
        low
    }

    /// The most consecutive years that any market has.
    pub fn longest_run(&self) -> usize {
        let years =
            self.markets.iter().map(|rows| &self.years[rows.start as usize..rows.end as usize]);
        years
            .flat_map(|years| years.chunk_by(|year, next| year + 1 == *next))
            .map(<[i32]>::len)
            .max()
            .unwrap_or(0)
    }

    /// Gives each lane its row as the scenarios' `year`.
    #[inline(always)]
    pub fn copy(&self, rows: &Lanes<u32>, year: usize, scenarios: &mut Scenarios) {
        for (asset, returns) in self.returns.iter().enumerate() {
            gather(returns, rows, scenarios.returns_mut(year, asset));
        }
        if let Some(inflation) = scenarios.inflation_mut(year) {
            for lane in 0..LANES {
                inflation[lane] = self.inflation[rows[lane] as usize].unwrap_or(inflation[lane]);
            }
        }
        if let (Some(values), Some(cape)) = (&self.cape, scenarios.cape_mut(year)) {
            gather(values, rows, cape);
        }
    }
}

#[inline(always)]
pub(super) fn gather<T: Copy>(values: &[T], rows: &Lanes<u32>, into: &mut Lanes<T>) {
    for lane in 0..LANES {
        into[lane] = values[rows[lane] as usize];
    }
}
