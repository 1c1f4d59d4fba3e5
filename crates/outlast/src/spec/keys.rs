//! Errors in a plan's keys and their types, in a user's words.

use serde_json::Value;
use serde_path_to_error::Segment;

use super::{LISTS, Spec};
use crate::Error;
use crate::document::{child, item_key};
use crate::error::nearest;

/// serde would read a list as a table's keys in order, which would be a silent guess.
pub(super) fn refuse_bare_lists(document: &Value) -> Result<(), Error> {
    let tables = ["saving", "returns", "simulation", "metrics"].map(|key| (key, &document[key]));
    let mut tables = [("", document), ("returns.stress", &document["returns"]["stress"])]
        .into_iter()
        .chain(tables);
    if let Some((key, _)) = tables.find(|(_, table)| table.is_array()) {
        return Err(Error::at(
            key,
            "this is a list; write it once, as a table of keys under [single] brackets",
        ));
    }
    let mut lists = LISTS
        .iter()
        .map(|key| (*key, &document[key]))
        .chain([("returns.assets", &document["returns"]["assets"])]);
    match lists
        .find(|(_, list)| list.as_array().is_some_and(|items| items.iter().any(Value::is_array)))
    {
        Some((key, _)) => {
            Err(Error::at(key, "this is a list of lists; make each item a table of keys"))
        }
        None => Ok(()),
    }
}

pub(super) fn explain(error: serde_path_to_error::Error<serde_json::Error>) -> Error {
    let key = error.path().iter().fold(String::new(), |path, segment| match segment {
        Segment::Seq { index } => item_key(&path, *index),
        Segment::Map { key } => child(&path, key),
        _ => path,
    });
    let message = error.into_inner().to_string();
    let (found, expected) = message.rsplit_once(", expected ").unwrap_or((&message, ""));
    let known: Vec<&str> = expected.split('`').skip(1).step_by(2).collect();
    let unknown = found.strip_prefix("unknown field `").and_then(|rest| rest.strip_suffix('`'));

    let message = if let Some(name) = unknown {
        let guess = nearest(name, known).unwrap_or_default();
        match homes_of(name).as_slice() {
            [] => format!("there is no key `{name}`; the nearest is `{guess}`"),
            homes => format!("there is no key `{name}` here; it belongs {}", homes.join(" or ")),
        }
    } else if let Some(found) = found.strip_prefix("invalid type: ") {
        let expected = match expected {
            "a boolean" => "true or false, without quotes",
            "a string" => "text in quotes",
            "a sequence" => "a list in [brackets]",
            "a map" => "a table of keys",
            other => other,
        };
        format!(
            "found {}; write {expected}",
            found.replace("sequence", "a list").replace("map", "a table")
        )
    } else {
        message.clone()
    };
    Error::at(key, message)
}

/// Where a key may stand, for one that is under the wrong heading.
fn homes_of(name: &str) -> Vec<String> {
    let schema = Spec::schema();
    let has = |table: &Value| table["properties"].get(name).is_some();
    let sections = [
        ("Person", "[[people]]"),
        ("Saving", "[saving]"),
        ("Spending", "[spending]"),
        ("CashFlow", "[[income]]"),
        ("Allocation", "[allocation]"),
        ("Returns", "[returns]"),
        ("Simulation", "[simulation]"),
        ("Metrics", "[metrics]"),
    ];
    let under = sections
        .iter()
        .filter(|(table, _)| has(&schema["$defs"][table]))
        .map(|(_, heading)| format!("under {heading}"));
    has(&schema).then(|| "above the first heading".to_owned()).into_iter().chain(under).collect()
}
