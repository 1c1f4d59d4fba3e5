//! Keeps text as text in each kind of output.

use maud::{Markup, PreEscaped, html};

/// On one line, with nothing that a terminal would obey or that would reorder its neighbours.
pub(crate) fn printable(text: &str) -> String {
    let replace = |character: char| match character {
        '\t' | '\n' | '\r' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}' => '\u{fffd}',
        _ if character.is_control() => '\u{fffd}',
        _ => character,
    };
    text.chars().map(replace).collect()
}

/// [Printable](printable) text for HTML or SVG. Stored charts spell an apostrophe as a reference.
pub(crate) fn markup(text: &str) -> Markup {
    PreEscaped(html! { (printable(text)) }.0.replace('\'', "&#39;"))
}

/// Safe inside a line of Markdown, table cells included.
pub(crate) fn escape_markdown(text: &str) -> String {
    let characters: Vec<char> = printable(text).chars().collect();
    let is_word = |place: usize| characters.get(place).is_some_and(|c| c.is_alphanumeric());
    let mut escaped = String::new();
    for (place, &character) in characters.iter().enumerate() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            // Inside a word an underscore means nothing.
            '_' if place > 0 && is_word(place - 1) && is_word(place + 1) => escaped.push('_'),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' => {
                escaped.extend(['\\', character])
            }
            _ => escaped.push(character),
        }
    }
    escaped
}

/// One CSV field, which a spreadsheet shows and never runs.
pub(crate) fn escape_csv(text: &str) -> String {
    let mut field = text.lines().map(printable).collect::<Vec<_>>().join("\n");
    if is_formula(field.trim()) {
        field.insert(0, '\'');
    }
    // Where the comma is the decimal mark, spreadsheets split at semicolons.
    if field.contains([',', ';', '"', '\n']) {
        field = format!("\"{}\"", field.replace('"', "\"\""));
    }
    field
}

fn is_formula(text: &str) -> bool {
    match text.strip_prefix(['+', '-']) {
        Some(rest) => !rest.is_empty() && !is_unsigned_number(rest),
        None => text.starts_with(['=', '@', '＝', '＠', '＋', '－']),
    }
}

fn is_unsigned_number(text: &str) -> bool {
    let digits = text.trim_start_matches('$').trim_end_matches('%').replace(',', "");
    digits.starts_with(|c: char| c.is_ascii_digit() || c == '.') && digits.parse::<f64>().is_ok()
}
