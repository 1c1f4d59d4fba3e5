//! The publishers whose life tables need putting into a plain layout. Each is a file of its own.

mod genesis;
mod soa;
mod statcan;

pub use soa::check_content;

use crate::Error;
use crate::sheet::Sheet;
use crate::source::NO_SHEETS;
use crate::words::{Words, listed, quoted};

/// Gives nothing for another's sheet. The text names one table of several.
type Reshape = fn(&Sheet, Option<&str>) -> Option<Result<Sheet, String>>;

const PUBLISHERS: &[Reshape] = &[soa::reshape, statcan::reshape, genesis::reshape];

pub fn reshaped(sheet: Sheet, wanted: Option<&str>) -> Result<Sheet, Error> {
    match PUBLISHERS.iter().find_map(|reshape| reshape(&sheet, wanted)) {
        Some(plain) => plain.map_err(|problem| sheet.error(problem)),
        None if wanted.is_some() => Err(sheet.error(NO_SHEETS)),
        None => Ok(sheet),
    }
}

/// The table with the `wanted` name, number or part of a name, or else the only one.
pub fn pick(names: &[String], wanted: Option<&str>) -> Result<usize, String> {
    let all =
        listed(names.iter().zip(1..).map(|(name, number)| format!("{number} ({})", quoted(name))));
    let Some(wanted) = wanted else {
        return match names.len() {
            0 => Err("the file has no table".into()),
            1 => Ok(0),
            _ => Err(format!(
                "the file has the tables {all}; name one in `sheet`, by its number or a part of its name"
            )),
        };
    };
    let (words, part) =
        (|index: usize| Words::new(names[index].to_lowercase()), Words::new(wanted.to_lowercase()));
    let tests: [&dyn Fn(usize) -> bool; 3] = [
        &|index| words(index) == part,
        &|index| wanted.trim().parse() == Ok(index + 1),
        &|index| words(index).has(part.as_str()),
    ];
    let mut matches =
        tests.iter().map(|test| Vec::from_iter((0..names.len()).filter(|index| test(*index))));
    match matches.find(|found| !found.is_empty()).as_deref() {
        Some([only]) => Ok(*only),
        _ => Err(format!(
            "{} is not the name of just one table; give a number in `sheet`, from {all}",
            quoted(wanted)
        )),
    }
}
