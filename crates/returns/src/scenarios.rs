use outlast_simd::{Aligned, LANES, Lanes};

/// Returns for a batch of [`LANES`] paths, year by year. Years and assets count from zero.
///
/// Inflation and CAPE are held only when asked for, since most plans need neither. Like indexing a
/// slice, asking for a year or an asset past the last one panics.
///
/// ```
/// let mut scenarios = outlast_returns::Scenarios::new(2, 30).with_inflation(0.025);
/// scenarios.returns_mut(0, 1).fill(0.03);
/// assert_eq!(scenarios.returns(0, 1)[5], 0.03);
/// assert_eq!(scenarios.inflation(29).map(|row| row[0]), Some(0.025));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Scenarios {
    assets: usize,
    years: usize,
    paths: Lanes<u64>,
    returns: Vec<Aligned<Lanes>>,
    default_inflation: Option<f64>,
    inflation: Vec<Aligned<Lanes>>,
    has_cape: bool,
    cape: Vec<Aligned<Lanes>>,
    /// Space for a model's normals, kept so that no batch allocates.
    pub(crate) shocks: Vec<Aligned<Lanes<f32>>>,
}

impl Scenarios {
    /// Zero returns for the paths 0 to `LANES` − 1.
    pub fn new(assets: usize, years: usize) -> Self {
        let mut scenarios = Self {
            assets,
            years,
            paths: [0; LANES],
            returns: Vec::new(),
            default_inflation: None,
            inflation: Vec::new(),
            has_cape: false,
            cape: Vec::new(),
            shocks: Vec::new(),
        };
        scenarios.reset(years, std::array::from_fn(|lane| lane as u64));
        scenarios
    }

    /// Asks for inflation. `default` stands wherever a model has none of its own.
    pub fn with_inflation(mut self, default: f64) -> Self {
        self.default_inflation = Some(default);
        self.reset(self.years, self.paths);
        self
    }

    /// Asks for CAPE.
    pub fn with_cape(mut self) -> Self {
        self.has_cape = true;
        self.reset(self.years, self.paths);
        self
    }

    /// Makes ready for another draw, of this many years for these paths.
    #[doc(hidden)]
    pub fn reset(&mut self, years: usize, paths: Lanes<u64>) {
        (self.years, self.paths) = (years, paths);
        self.returns.resize(years * self.assets, Aligned([0.0; LANES]));
        if let Some(default) = self.default_inflation {
            self.inflation.clear();
            self.inflation.resize(years, Aligned([default; LANES]));
        }
        if self.has_cape {
            self.cape.resize(years, Aligned([0.0; LANES]));
        }
    }

    /// The number of years to fill.
    #[inline]
    pub fn years(&self) -> usize {
        self.years
    }

    /// The number of assets.
    #[inline]
    pub fn assets(&self) -> usize {
        self.assets
    }

    /// Each lane's path, counted from zero over the whole run, for models that replay given paths.
    #[inline]
    pub fn paths(&self) -> &Lanes<u64> {
        &self.paths
    }

    /// An asset's simple real returns in a year.
    #[inline]
    pub fn returns(&self, year: usize, asset: usize) -> &Lanes {
        &self.returns[year * self.assets..][..self.assets][asset].0
    }

    /// The row for a model to write an asset's simple real returns to.
    #[inline]
    pub fn returns_mut(&mut self, year: usize, asset: usize) -> &mut Lanes {
        &mut self.returns[year * self.assets..][..self.assets][asset].0
    }

    /// Each year's row for each asset, for the engine.
    #[doc(hidden)]
    #[inline]
    pub fn rows(&self) -> &[Aligned<Lanes>] {
        &self.returns
    }

    /// As [`rows`](Self::rows), for the engine to rework in place.
    #[doc(hidden)]
    #[inline]
    pub fn rows_mut(&mut self) -> &mut [Aligned<Lanes>] {
        &mut self.returns
    }

    /// A year's inflation, if it was asked for.
    #[inline]
    pub fn inflation(&self, year: usize) -> Option<&Lanes> {
        self.inflation.get(year).map(|row| &row.0)
    }

    /// The row for a model to write a year's inflation to, if it was asked for.
    #[inline]
    pub fn inflation_mut(&mut self, year: usize) -> Option<&mut Lanes> {
        self.inflation.get_mut(year).map(|row| &mut row.0)
    }

    /// CAPE at the start of a year, if it was asked for.
    #[inline]
    pub fn cape(&self, year: usize) -> Option<&Lanes> {
        self.cape.get(year).map(|row| &row.0)
    }

    /// The row for a model to write CAPE at the start of a year to, if it was asked for.
    #[inline]
    pub fn cape_mut(&mut self, year: usize) -> Option<&mut Lanes> {
        self.cape.get_mut(year).map(|row| &mut row.0)
    }
}
