//! A plan's choice among the declared spending rules.

use std::borrow::Cow;
use std::sync::LazyLock;

use outlast_engine::RULES;
use outlast_spending::Start;
use outlast_spending::declaration::{Declaration, Key, Opening, Unit};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::english::words::{decimal, money, percent};
use crate::language::section;

/// A rule's index in [`RULES`]. The default is fixed spending.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Rule(pub usize);

/// Every rule's own keys, each name once.
pub(crate) static PARAMETERS: LazyLock<Vec<Key>> = LazyLock::new(|| {
    let mut keys: Vec<Key> = Vec::new();
    for key in Rule::all().flat_map(Rule::keys) {
        keys.extend(keys.iter().all(|other| other.name != key.name).then_some(key));
    }
    keys
});

/// A parameter's value as people write it.
pub(crate) fn in_words(key: &Key, value: f64) -> String {
    match key.unit {
        Unit::Share => percent(value),
        Unit::Amount => money(value),
        Unit::Number | Unit::Years => decimal(value, 4),
    }
}

impl Rule {
    fn all() -> impl Iterator<Item = Self> {
        (0..RULES.len()).map(Self)
    }

    pub fn declaration(self) -> Declaration {
        RULES[self.0].declaration
    }

    /// What it reads, at its default parameters.
    pub fn needs(self) -> outlast_spending::Needs {
        RULES[self.0].by_default().rule().needs()
    }

    fn keys(self) -> impl Iterator<Item = Key> {
        let Declaration { shorthand, keys, .. } = self.declaration();
        shorthand.into_iter().chain(keys.iter().copied())
    }

    /// The keys that not every rule takes.
    pub fn parameters(self) -> Vec<&'static str> {
        let opening: &[&str] = match self.declaration().opening {
            Opening::Total => &["rate", "amount"],
            Opening::Rate => &["rate"],
            Opening::Own => &[],
        };
        opening.iter().copied().chain(self.keys().map(|key| key.name)).collect()
    }

    /// What a key means under each rule that takes it.
    pub fn meanings_of(name: &str) -> String {
        let meaning = |rule: Self| {
            let (key, mut default) = (rule.keys().find(|key| key.name == name)?, String::new());
            (RULES[rule.0].with)(Start::Rate(0.0), &mut |own, value| {
                if own.name == name {
                    default = format!(" Default {}.", in_words(own, value));
                }
                value
            });
            Some((rule.declaration().name, format!("{}.{default}", key.meaning)))
        };
        let meanings = Vec::from_iter(Self::all().filter_map(meaning));
        let shared = |rules: &[(&str, String)]| {
            format!(
                "{}: {}",
                Vec::from_iter(rules.iter().map(|rule| rule.0)).join(", "),
                rules[0].1
            )
        };
        Vec::from_iter(meanings.chunk_by(|a, b| a.1 == b.1).map(shared)).join(" ")
    }
}

impl Serialize for Rule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.declaration().name)
    }
}

impl<'de> Deserialize<'de> for Rule {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        section::read(deserializer, &Vec::from_iter(Self::all()))
    }
}

impl JsonSchema for Rule {
    fn schema_name() -> Cow<'static, str> {
        "SpendingRule".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": "string", "enum": Vec::from_iter(Self::all()) })
    }
}
