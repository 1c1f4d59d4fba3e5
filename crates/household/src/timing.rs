/// When in each year money is withdrawn.
///
/// ```
/// assert_eq!(outlast_household::Timing::End.date(0), 1);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// Before the year's return, as in Estrada's and in Estrada and Kritzman's papers.
    #[default]
    Start,
    /// After the year's return, as in Smith and Gould's paper.
    End,
}

impl Timing {
    /// Whole years from retirement to the withdrawal of `year`, counted from zero.
    #[inline]
    pub fn date(self, year: u32) -> u32 {
        year + u32::from(self == Self::End)
    }
}
