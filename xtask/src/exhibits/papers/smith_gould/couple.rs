//! The paper's couple as a plan, and the ways in which its exhibits vary it.

pub const LIFE_TABLE: &str = "ssa-cohort";
pub const BORN: i32 = 1940;
pub const AGE: u32 = 65;

const MIXES: &str = "[allocation]\nstocks = \"0%..100%:1%\"\n";

const LOGNORMAL: &str = r#"[returns]
model = "lognormal"
assets = [
  { name = "stocks", mean = "9.2%", sd = "20.4%" },
  { name = "bonds", mean = "2.8%", sd = "10.4%" },
]
correlation = 0.2
"#;

/// Shares are in percent, and the rest are lines of TOML.
#[derive(Clone)]
pub struct Couple {
    pub withdrawal: u32,
    pub survivor_drop: u32,
    pub shortfall: u32,
    pub rule: &'static str,
    pub allocation: String,
    pub returns: String,
}

impl Default for Couple {
    fn default() -> Self {
        Self {
            withdrawal: 4,
            survivor_drop: 25,
            shortfall: 50,
            rule: "rule = \"fixed\"",
            allocation: MIXES.into(),
            returns: LOGNORMAL.into(),
        }
    }
}

impl Couple {
    pub fn plan(&self) -> String {
        let Self { withdrawal, survivor_drop, shortfall, rule, allocation, returns } = self;
        let [man, woman] = ["male", "female"].map(|sex| {
            format!("[[people]]\nsex = \"{sex}\"\nborn = {BORN}\nage = {AGE}\nlife_table = \"{LIFE_TABLE}\"\n")
        });
        format!(
            r#"wealth = 1_000_000
timing = "end"

{man}
{woman}
[spending]
{rule}
rate = "{withdrawal}%"
survivor_drop = "{survivor_drop}%"

{allocation}
{returns}
[simulation]
paths = 1_000_000

[metrics]
shortfall = "{shortfall}%"
"#
        )
    }
}
