//! Which role, and which country, each heading of a user's table stands for.

use std::collections::{BTreeMap, BTreeSet};

use super::countries;
use super::field::Field;
use super::label::{CAPE, INFLATION};
use crate::words::Words;

/// Keeps the fields whose headings say what they are, and names them.
pub fn assign(mut fields: Vec<Field>) -> Vec<Field> {
    fields.retain(|Field { label, heading, .. }| {
        let ends_in_basis = Words::new(heading)
            .as_str()
            .rsplit(' ')
            .next()
            .is_some_and(|last| ["real", "nominal"].contains(&last));
        let is_returns = (label.says_return || ends_in_basis) && !label.subject.is_empty();
        label.clean_name.is_some() || (!label.is_not_return && (label.role.is_some() || is_returns))
    });
    let is_wide = is_wide(&fields);
    let mut qualifiers: BTreeMap<_, BTreeSet<String>> = BTreeMap::new();
    for Field { label, .. } in &fields {
        qualifiers.entry(label.role).or_default().insert(label.qualifier.clone());
    }
    for field in &mut fields {
        let label = &field.label;
        let is_plain = label.qualifier.is_empty() && !label.is_not_return;
        let is_only = qualifiers[&label.role].len() == 1 && label.clean_name.is_none();
        field.role = match label.role {
            Some(role) if is_wide || is_plain || is_only => role.into(),
            Some(role @ (INFLATION | CAPE)) if label.clean_name.is_none() => role.into(),
            _ => label.clean_name.clone().unwrap_or_else(|| label.subject.clone()),
        };
        if is_wide && !label.qualifier.is_empty() {
            field.country = Some(country_name(&field.heading, &label.qualifier));
        }
    }
    fields
}

/// Whether every asset's heading also names a country, or a name that recurs as countries do.
fn is_wide(fields: &[Field]) -> bool {
    let mut roles: BTreeMap<String, BTreeSet<_>> = BTreeMap::new();
    for Field { label, .. } in
        fields.iter().filter(|it| !matches!(it.label.role, Some(INFLATION | CAPE)))
    {
        if label.role.is_none() || label.qualifier.is_empty() {
            return false;
        }
        roles.entry(countries::key(&label.qualifier)).or_default().insert(label.role);
    }
    let all_known = roles.keys().all(|name| countries::known(name).is_some());
    roles.len() > 1 && (all_known || roles.values().all(|roles| roles.len() > 1))
}

/// The usual name, or else the words as the heading spells them.
fn country_name(heading: &str, qualifier: &str) -> String {
    let spelled =
        heading.to_lowercase().find(qualifier).and_then(|at| heading.get(at..at + qualifier.len()));
    countries::known(qualifier).or(spelled).unwrap_or(qualifier).into()
}
