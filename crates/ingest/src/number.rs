//! Numbers as people write them: `5,2 %`, `(0.031)`, `−1 234.5`.

use crate::sheet::{Cell, Mark};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Number {
    /// Already a fraction, if there was a percent sign.
    pub value: f64,
    pub has_percent_sign: bool,
}

/// `value` ÷ 10^`places`, equal to the last bit to the same figure written that way.
pub(crate) fn move_point(value: f64, places: u32) -> f64 {
    format!("{value}e-{places}").parse().unwrap_or(f64::NAN)
}

fn parse(text: &str, mark: Mark) -> Option<Number> {
    const MINUS: [char; 7] = ['-', '−', '–', '—', '‐', '‑', '‒'];
    const CURRENCY: [char; 5] = ['$', '€', '£', '¥', ' '];
    let mut rest = text;
    let mut strip = |prefix: &[char], suffix: &[char]| {
        let inner = if prefix.is_empty() { Some(rest) } else { rest.strip_prefix(prefix) };
        let inner = if suffix.is_empty() { inner } else { inner?.strip_suffix(suffix) };
        inner.map(|inner| rest = inner.trim_matches(CURRENCY))
    };
    strip(&[], &[]);
    let percent_outside = strip(&[], &['%']);
    let minus = strip(&['('], &[')']).or_else(|| strip(&MINUS, &[])).or_else(|| strip(&[], &MINUS));
    minus.or_else(|| strip(&['+'], &[]));
    let has_percent_sign = percent_outside.or_else(|| strip(&[], &['%'])).is_some();

    let (digits, exponent) = rest.split_once(['e', 'E']).unwrap_or((rest, "0"));
    let exponent = exponent.replace(MINUS, "-").parse::<i16>().ok()?;
    let exponent = i32::from(exponent) - if has_percent_sign { 2 } else { 0 };
    let (mark, grouping) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let (whole, decimals) = digits.split_once(mark).unwrap_or((digits, ""));
    let groups: Vec<&str> = whole.split([grouping, ' ', '\'', '’']).collect();
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_well_grouped = groups.len() == 1
        || ((1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3));
    let whole = groups.concat();
    if !(is_well_grouped && is_digits(&whole) && is_digits(decimals)) {
        return None;
    }
    let sign = if minus.is_some() { "-" } else { "" };
    let value: f64 = format!("{sign}{whole}.{decimals}e{exponent}").parse().ok()?;
    value.is_finite().then_some(Number { value, has_percent_sign })
}

/// What the cell is with a decimal point, and with a decimal comma.
pub(crate) fn readings(cell: &Cell) -> [Option<Number>; 2] {
    match *cell {
        Cell::Empty => [None; 2],
        Cell::Number(value) => [Some(Number { value, has_percent_sign: false }); 2],
        Cell::Percent(value) => [Some(Number { value, has_percent_sign: true }); 2],
        Cell::Text(ref text) if !text.contains(['.', ',']) => [parse(text, Mark::Point); 2],
        Cell::Text(ref text) => [parse(text, Mark::Point), parse(text, Mark::Comma)],
    }
}

pub(crate) fn is_number(cell: &Cell) -> bool {
    readings(cell) != [None; 2]
}

/// A whole number such as an age or a year, which a program may have written as `65.0`.
pub(crate) fn whole_number(cell: &Cell) -> Option<i32> {
    let [point, comma] = readings(cell);
    let Number { value, has_percent_sign } = point.or(comma)?;
    (!has_percent_sign && value.fract() == 0.0 && value.abs() < 1e9).then_some(value as i32)
}

/// Whether the cell is empty, or holds one of the usual signs for no value.
pub(crate) fn is_missing(cell: &Cell) -> bool {
    const SIGNS: &str = "na|n/a|n.a.|#n/a|<na>|nan|null|none|\\n|.|..|...|…|-|--|–|—";
    match cell {
        Cell::Text(text) => SIGNS.split('|').any(|sign| sign.eq_ignore_ascii_case(text)),
        other => other.is_empty(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_number_agree_to_the_bit() {
        let value = |text: &str, mark| parse(text, mark).map(|number| number.value);
        for text in ["-0.0523", "−5.23%", "(5.23%)", "(5.23) %", "–.0523", "-5.23E-2", "0.0523-"]
        {
            assert_eq!(value(text, Mark::Point), Some(-0.0523), "{text}");
            assert_eq!(value(&text.replace('.', ","), Mark::Comma), Some(-0.0523), "{text}");
        }
        for text in ["1,234.5", "$1,234.50", "1 234.5", "1'234.5", "+1234.5"] {
            assert_eq!(value(text, Mark::Point), Some(1234.5), "{text}");
        }
        assert_eq!(move_point(5.23, 2), 0.0523);
    }

    #[test]
    fn near_numbers_are_not_numbers() {
        for text in ["", ".", "%", "--5", "(-5)", "5%%", "1,23.4", "1.2.3", "inf", "1e999", "5 x"] {
            assert!(!is_number(&Cell::text(text)), "{text}");
        }
    }
}
