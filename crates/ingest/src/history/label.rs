//! What a column's heading says.

use super::options::Units;
use crate::words::Words;

pub const INFLATION: &str = "inflation";
pub const CAPE: &str = "cape";

/// Each role and the phrases for it. A phrase comes before any shorter one within it.
const ROLES: [(&str, &str); 10] = [
    (CAPE, "cape|shiller pe|shiller p e|pe 10|p e 10"),
    (
        INFLATION,
        "inflation|infl|inflación|inflazione|inflatie|cpi u|cpi|cpiaucns|cpiaucsl|hicp|rpi|vpi|ipc|\
         consumer price|consumer prices|price level|deflator",
    ),
    ("real_estate", "realestate|housing"),
    ("small_cap", "small cap stocks|small cap|small caps|smallcap"),
    ("corporate_bonds", "corporate bonds|corporate bond|corp bonds|corp bond|corporates"),
    ("bills", "treasury bills|treasury bill|t bills|t bill|tbills|tbill|bills|bill"),
    (
        "bonds",
        "t bonds|t bond|tbonds|tbond|bonds|bond|treasuries|treasury|gilts|fixed income|anleihen|\
         renten|obligations|obligaties|obbligazioni|bonos",
    ),
    (
        "stocks",
        "stocks|stock|equities|equity|shares|share|eq|s p 500|sp 500|s p|spx|aktien|actions|\
         aandelen|azioni|acciones",
    ),
    ("cash", "cash|money market"),
    ("gold", "gold"),
];

const NOMINAL: &str = "not adjusted for inflation|not inflation adjusted|unadjusted for inflation|\
                       before inflation|not real|nominal|nominale|nom|current prices|current dollars";
const REAL: &str = "inflation adjusted|adjusted for inflation|cpi adjusted|after inflation|\
                    net of inflation|not nominal|real|réel|reale|deflated|constant prices|constant dollars";
const DIVIDENDS: &str = "includes dividends|including dividends|incl dividends|with dividends|\
                         dividends reinvested|total return|total returns|tr|tri";
const WITHOUT_DIVIDENDS: &str = "price return|price returns|price only|excluding dividends|excl dividends|without dividends|ex dividends";
const ADJUSTED_CLOSE: &str = "adj close|adjusted close|adjclose|close adj|adjusted closing price";
/// The last two end the OECD's codes for such a series.
const OVER_A_YEAR: &str =
    "yoy|y y|pc 1|year over year|year on year|12 month|12 months|annual rate|m 659 n|q 659 n";
const RETURN: &str =
    "rate of return|return|returns|ret|rtn|rendite|rendement|change|chg|pch|pc 1|yoy";
const LEVEL: &str = "index|idx|indices|level|levels|cumulative|growth of|value of|wealth|nav";
const NOT_A_RETURN: &str = "yield|yields|dividend|dividends|premium|excess|minus|spread|volatility|\
                            vol|sd|weight|weights|allocation|log|ln|bp|bps|basis points|capgain|\
                            capital gain|capital gains|appreciation|earnings|rolling|average|avg";
const FILLER: &str = "annual|yearly|monthly|quarterly|total|rate|rates|value|values|market|on|of|\
                      in|the|as|a|p|government|govt|gov|long term|10 year|10 yr|10 y|3 month|usd|ratio";

#[derive(Clone, Debug, Default)]
pub struct Label {
    /// An asset's name, [`INFLATION`] or [`CAPE`].
    pub role: Option<&'static str>,
    pub real: Option<bool>,
    pub units: Option<Units>,
    pub says_return: bool,
    pub says_level: bool,
    /// An index or a quote, whatever its numbers look like.
    pub is_known_level: bool,
    pub says_cumulative: bool,
    pub says_dividends: bool,
    pub lacks_dividends: bool,
    /// A price index by name, which a file may all the same give as a rate.
    pub says_prices: bool,
    pub says_monthly: bool,
    pub says_yearly: bool,
    /// Each row is the change over the twelve months that end there.
    pub says_over_a_year: bool,
    pub says_excess: bool,
    /// A yield, a price, a difference or the like.
    pub is_not_return: bool,
    /// The asset in a heading of the clean form, `<asset>_real`.
    pub clean_name: Option<String>,
    /// The words that name the column's subject, and those of them that are not its role.
    pub subject: String,
    pub qualifier: String,
}

impl Label {
    pub fn new(heading: &str) -> Self {
        let mut words = words_of(heading);
        let lacks_dividends = words.has(WITHOUT_DIVIDENDS);
        let is_adjusted_close = words.take(ADJUSTED_CLOSE);
        let mut label = Self {
            lacks_dividends,
            says_over_a_year: words.has(OVER_A_YEAR),
            says_excess: words.has("excess|mkt rf|minus rf|rm rf|risk premium"),
            says_monthly: words.has("monthly|quarterly|mom|m m|pch"),
            says_yearly: words.has("annual|annualised|annualized|yearly|yoy|y y|pc 1|p a|12 month"),
            says_cumulative: words.has("cumulative|cum|growth of"),
            real: take_basis(&mut words),
            says_dividends: words.take(DIVIDENDS),
            says_level: words.take(LEVEL),
            ..Self::default()
        };
        label.says_return = words.take(RETURN) || label.says_dividends;
        if is_adjusted_close || (words.has("close|closing") && !label.says_return) {
            // A market's quotes are in the money of their day.
            label.is_known_level = true;
            label.says_dividends |= is_adjusted_close;
            label.real = label.real.or(Some(false));
        }
        label.says_level |= words.is("cpiaucns|cpiaucsl") && !label.says_return;
        label.says_prices = !words.has("inflation|infl|rate") && !label.says_return;
        if words.take("%|pct|percent|per cent|percentage|prozent") {
            label.units = Some(Units::Percent);
        } else if words.take("fraction|fractions|decimal|decimals") {
            label.units = Some(Units::Fraction);
        }
        let says_rate = words.has("rate|rates");
        let mut subject = words.clone();
        subject.take(FILLER);
        label.subject = subject.as_str().replace("realestate", "real estate").replace(' ', "_");

        let roles: Vec<_> = ROLES.iter().filter(|(_, phrases)| words.take(phrases)).collect();
        label.role = roles.first().map(|(role, _)| *role);
        let is_asset = !matches!(label.role, Some(INFLATION | CAPE));
        let is_price = words.take("price|prices|close") && !label.says_dividends;
        let is_yield = says_rate
            && !label.says_return
            && matches!(label.role, Some("bonds" | "corporate_bonds"));
        label.is_not_return = roles.len() > 1
            || label.says_excess
            || words.has(NOT_A_RETURN)
            || (is_asset && is_price)
            || is_yield;
        label.says_prices &= label.role == Some(INFLATION) && !label.says_over_a_year;
        words.take(FILLER);
        label.qualifier = words.as_str().into();

        let lower = heading.to_lowercase();
        let is_name =
            |name: &&str| name.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
        let name = lower.strip_suffix("_real").filter(is_name).filter(|name| !name.is_empty());
        label.clean_name =
            name.filter(|_| label.units.is_none() && !label.says_level).map(String::from);
        label
    }
}

/// The role that a name such as `equities` stands for, or else the name itself.
pub fn role_named(name: &str) -> String {
    let words = words_of(name);
    let role = ROLES.iter().find(|(_, phrases)| words.is(phrases));
    role.map_or(name, |(role, _)| role).into()
}

/// Whether the text calls returns real, and whether it calls them nominal.
pub fn bases_in(text: &Words) -> [bool; 2] {
    let mut words = words_of(text.as_str());

    let denies_nominal = words.take("not nominal");
    let nominal = words.take(NOMINAL);
    [denies_nominal || words.has(REAL), nominal]
}

fn take_basis(words: &mut Words) -> Option<bool> {
    match (words.take(NOMINAL), words.take(REAL)) {
        (true, false) => Some(false),
        (false, true) => Some(true),
        _ => None,
    }
}

/// With "real estate" as one word, so that it does not say that returns are real.
fn words_of(text: &str) -> Words {
    Words::new(Words::new(text).as_str().replace("real estate", "realestate"))
}

/// Whether the text says that returns leave out dividends, and never that any include them.
pub fn says_price_index(text: &Words) -> bool {
    let mut words = text.clone();
    words.take("consumer price index|retail price index|consumer prices index");
    (words.take(WITHOUT_DIVIDENDS) || words.has("price index")) && !words.has(DIVIDENDS)
}
