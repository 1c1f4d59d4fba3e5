//! The usual names of the markets that have long histories.

use crate::words::Words;

/// Each name as the papers print it, and the others that it goes by.
const COUNTRIES: [(&str, &str); 38] = [
    ("Argentina", "ar|arg"),
    ("Australia", "au|aus"),
    ("Austria", "at|aut|österreich"),
    ("Belgium", "be|bel|belgique|belgië"),
    ("Brazil", "br|bra|brasil"),
    ("Canada", "ca|can"),
    ("Chile", "cl|chl"),
    ("China", "cn|chn"),
    ("Denmark", "dk|dnk|danmark"),
    ("Europe", "europa"),
    ("Finland", "fi|fin|suomi"),
    ("France", "fr|fra"),
    ("Germany", "de|deu|ger|deutschland"),
    ("Greece", "gr|grc"),
    ("Hong Kong", "hk|hkg"),
    ("India", "ind"),
    ("Ireland", "ie|irl"),
    ("Italy", "it|ita|italia"),
    ("Japan", "jp|jpn"),
    ("Malaysia", "mys"),
    ("Mexico", "mx|mex|méxico"),
    ("Netherlands", "nl|nld|the netherlands|holland|nederland"),
    ("New Zealand", "nz|nzl"),
    ("Norway", "no|nor|norge"),
    ("Portugal", "pt|prt"),
    ("Russia", "ru|rus"),
    ("Singapore", "sg|sgp"),
    ("South Africa", "za|zaf"),
    ("South Korea", "kr|kor|korea"),
    ("Spain", "es|esp|españa"),
    ("Sweden", "se|swe|sverige"),
    ("Switzerland", "ch|che|schweiz|suisse"),
    ("Taiwan", "tw|twn"),
    ("Thailand", "th|tha"),
    ("UK", "u k|gb|gbr|united kingdom|great britain|britain"),
    ("USA", "us|u s|u s a|united states|united states of america|america"),
    ("World", "wld|global"),
    ("World ex-US", "world ex usa|world ex u s|wxu"),
];

pub fn known(name: &str) -> Option<&'static str> {
    let words = Words::new(name.to_lowercase());
    let is_named = |(name, others): &&(&str, &str)| {
        words.is(others) || name.replace('-', " ").eq_ignore_ascii_case(words.as_str())
    };
    COUNTRIES.iter().find(is_named).map(|(name, _)| *name)
}

/// The same for all the names of one country.
pub fn key(name: &str) -> String {
    known(name).map_or_else(|| name.trim().to_lowercase(), String::from)
}
