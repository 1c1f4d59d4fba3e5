//! One mix of assets.

use outlast_engine::Mix;

use crate::Error;
use crate::error::At;
use crate::language::values::{Named, Ratio};

/// The mix of a table that may have `stocks` or `weights`.
pub(super) fn mix_of(
    key: &str,
    stocks: Option<Ratio>,
    weights: Option<&Named<Ratio>>,
) -> Result<Option<Mix>, Error> {
    match (stocks, weights) {
        (Some(_), Some(_)) => Err(Error::at(
            format!("{key}.weights"),
            "`stocks` and `weights` are both given; keep one",
        )),
        (Some(Ratio(share)), None) => Mix::stocks(share).map(Some).at(format!("{key}.stocks")),
        (None, Some(weights)) => Mix::new(weights.0.iter().map(|(asset, share)| (asset, share.0)))
            .map(Some)
            .at(format!("{key}.weights")),
        (None, None) => Ok(None),
    }
}
