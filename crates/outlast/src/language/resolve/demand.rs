//! What the rest of a plan asks of its returns.

use crate::Error;
use crate::english::words::list;

pub(crate) struct Demand {
    /// The assets that some strategy holds, with the key of the first that does.
    pub assets: Vec<(String, String)>,
    pub saving_years: u32,
    pub planning_years: u32,
    pub is_mortal: bool,
    pub needs_inflation: bool,
    /// The key of a spending rule that needs CAPE.
    pub needs_cape: Option<String>,
}

impl Demand {
    /// The length of a period of history.
    pub(super) fn years(&self) -> u32 {
        self.saving_years + self.planning_years
    }

    pub(super) fn check_assets(&self, known: &[String]) -> Result<(), Error> {
        match self.assets.iter().find(|(asset, _)| !known.contains(asset)) {
            Some((asset, key)) => Err(Error::at(
                key,
                format!(
                    "this holds {asset:?}, but the returns have only {}; hold those with `weights`, or use other returns",
                    list(known)
                ),
            )),
            None => Ok(()),
        }
    }
}
