use std::fmt::{self, Display};

/// Why a plan cannot be read or run. Its message names the place, the value and the fix.
///
/// ```
/// let error = outlast::Plan::from_toml("[spending]\nrate = 4").unwrap_err();
/// assert_eq!((error.key(), error.line()), (Some("spending.rate"), Some(2)));
/// assert!(error.message().contains(r#""4%""#));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub(crate) file: Option<String>,
    pub(crate) line: Option<usize>,
    pub(crate) key: Option<String>,
    message: String,
    is_stopped: bool,
}

impl Error {
    pub(crate) fn new(message: impl Display) -> Self {
        Self { file: None, line: None, key: None, message: message.to_string(), is_stopped: false }
    }

    pub(crate) fn at(key: impl Display, message: impl Display) -> Self {
        Self { key: Some(key.to_string()).filter(|key| !key.is_empty()), ..Self::new(message) }
    }

    /// The plan key at fault, such as `spending[2].rate`. Lists count from 1.
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    /// The line of the plan at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// What is wrong and how to fix it, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Whether the caller stopped the run, so that nothing is wrong with the plan.
    pub fn is_stopped(&self) -> bool {
        self.is_stopped
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place =
            [self.file.clone(), self.line.map(|line| format!("line {line}")), self.key.clone()];
        let place: Vec<String> = place.into_iter().flatten().collect();
        if !place.is_empty() {
            write!(formatter, "{}: ", place.join(", "))?;
        }
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<outlast_engine::Error> for Error {
    fn from(error: outlast_engine::Error) -> Self {
        Self { is_stopped: error == outlast_engine::Error::Stopped, ..Self::new(error) }
    }
}

impl From<outlast_solve::Error> for Error {
    fn from(error: outlast_solve::Error) -> Self {
        match error {
            outlast_solve::Error::Engine(error) => error.into(),
            error => Self::new(error),
        }
    }
}

/// Blames a plan key for a lower crate's error.
pub(crate) trait At<T> {
    fn at(self, key: impl Display) -> Result<T, Error>;
}

impl<T, E: Display> At<T> for Result<T, E> {
    fn at(self, key: impl Display) -> Result<T, Error> {
        self.map_err(|error| Error::at(key, error))
    }
}

/// The known word that is most like `word`.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(100).collect();
    let likeness = |other: &str| {
        strsim::jaro_winkler(&word, other) + strsim::normalized_damerau_levenshtein(&word, other)
    };
    known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}
