//! A grouped run whose groups were summarised elsewhere, as on a cluster.

use std::ops::Range;

use outlast_engine::{Control, Study};
use outlast_metrics::Summary;

use super::{FEWEST_BLOCKS, GROUPS, Grouped, has_rivals};
use crate::Error;
use crate::work::merge;

impl Grouped {
    /// The blocks of each group of a study. A short run is one group.
    ///
    /// No part of the stable interface.
    #[doc(hidden)]
    pub fn blocks(study: &Study) -> Vec<Range<u64>> {
        let blocks = study.blocks();
        let count = if blocks < FEWEST_BLOCKS { 1 } else { GROUPS.min(blocks) };
        (0..count).map(|group| group * blocks / count..(group + 1) * blocks / count).collect()
    }

    /// The run from the summaries of each of its [`blocks`](Self::blocks). From 8 blocks up it is
    /// that of [`run_in_groups`](crate::run_in_groups), to the bit; a shorter one has no contenders.
    ///
    /// No part of the stable interface.
    #[doc(hidden)]
    pub fn merged(study: &Study, parts: &[Vec<Summary>]) -> Result<Self, Error> {
        let (mut summaries, mut groups) = (study.summarize(0..0, &Control::default())?, Vec::new());
        for part in parts {
            merge(&mut summaries, part)?;
            if has_rivals(study) && parts.len() > 1 {
                groups.push((part.first().map_or(0, Summary::paths), study.score(part)?));
            }
        }
        if summaries.iter().any(|summary| summary.paths() != study.paths()) {
            let paths = study.paths();
            return Err(Error::Question(format!(
                "the run has {paths} paths; merge every block once"
            )));
        }
        Ok(Self { scores: study.score(&summaries)?, groups })
    }
}
