//! The names of spending rules and allocations.

use crate::Error;

/// Makes names unique. A name that the user chose, at `key`, may not repeat; a default one is
/// numbered.
pub(super) fn unique(
    taken: &[String],
    chosen: Option<&String>,
    default: String,
    key: &str,
) -> Result<String, Error> {
    match chosen {
        Some(name) if name.trim().is_empty() || name.chars().count() > 200 => {
            Err(Error::at(format!("{key}.name"), "a name must have 1 to 200 characters"))
        }
        Some(name) if taken.contains(name) => Err(Error::at(
            format!("{key}.name"),
            format!("{name:?} is taken; give each its own name"),
        )),
        Some(name) => Ok(name.clone()),
        None => {
            let mut names = std::iter::once(default.clone())
                .chain((2..).map(|number| format!("{default} ({number})")));
            Ok(names.find(|name| !taken.contains(name)).unwrap_or_default())
        }
    }
}
