//! Matching what people write, whatever its case, spacing and punctuation.

use std::fmt::Display;

use unicode_normalization::UnicodeNormalization;

/// Text as lower-case words: `RealT.Bill (%)` is `real t bill %`.
///
/// The methods take phrases joined by `|`, and try them in order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Words(String);

impl Words {
    pub fn new(text: impl Display) -> Self {
        let mut words = String::from(" ");
        let mut before = ' ';
        for letter in text.to_string().chars() {
            let is_sign = matches!(letter, '%' | '‰');
            let starts_word = is_sign
                || matches!(before, '%' | '‰')
                || before.is_numeric() != letter.is_numeric()
                || (before.is_lowercase() && letter.is_uppercase());
            let is_kept = is_sign || letter.is_alphanumeric();
            if (starts_word || !is_kept) && !words.ends_with(' ') {
                words.push(' ');
            }
            if is_kept {
                words.extend(letter.to_lowercase());
            }
            before = letter;
        }
        if !words.ends_with(' ') {
            words.push(' ');
        }
        Self(words)
    }

    pub fn as_str(&self) -> &str {
        self.0.trim()
    }

    pub fn is_empty(&self) -> bool {
        self.as_str().is_empty()
    }

    /// Whether the words are exactly one of the phrases.
    pub fn is(&self, phrases: &str) -> bool {
        let words = self.as_str();
        phrases.split('|').any(|phrase| phrase == words)
    }

    pub fn has(&self, phrases: &str) -> bool {
        phrases.split('|').any(|phrase| self.find(phrase).is_some())
    }

    /// Where the phrase starts, as whole words.
    fn find(&self, phrase: &str) -> Option<usize> {
        let mut starts = self.0.match_indices(' ').map(|(space, _)| space + 1);
        starts.find(|start| {
            self.0[*start..].strip_prefix(phrase).is_some_and(|rest| rest.starts_with(' '))
        })
    }

    /// Removes the phrases, and says whether there were any.
    pub fn take(&mut self, phrases: &str) -> bool {
        let length = self.0.len();
        for phrase in phrases.split('|') {
            while let Some(start) = self.find(phrase) {
                self.0.replace_range(start..=start + phrase.len(), "");
            }
        }
        self.0.len() < length
    }
}

/// Text that is safe on a terminal and on one line, cut to `most` characters.
pub(crate) fn printable(text: &str, most: usize) -> String {
    let is_invisible = |letter: &char| {
        matches!(letter, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
            || matches!(letter, '\u{2060}'..='\u{2069}' | '\u{feff}')
    };
    // However long the text, only its start is looked at.
    let start = &text[..text.floor_char_boundary(8 * most)];
    let mut letters = start.trim().nfc().filter(|letter| !is_invisible(letter)).map(|letter| {
        match letter {
            // The full-width forms of East Asian keyboards.
            '！'..='～' => char::from((letter as u32 - 0xfee0) as u8),
            _ if letter.is_control() || letter.is_whitespace() => ' ',
            _ => letter,
        }
    });
    let mut kept: String = letters.by_ref().take(most).collect();
    kept.extend((letters.next().is_some() || start.len() < text.len()).then_some('…'));
    if kept.trim().len() < kept.len() { kept.trim().to_owned() } else { kept }
}

/// A user's text as a message shows it.
pub(crate) fn quoted(text: impl Display) -> String {
    format!("\"{}\"", printable(&text.to_string(), 60))
}

/// `a, b and c`. A very long list ends in a count.
pub(crate) fn listed(items: impl IntoIterator<Item: Display>) -> String {
    const MOST: usize = 40;
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(MOST).map(|item| item.to_string()).collect();
    match items.count() {
        0 => {}
        more => shown.push(format!("{more} more")),
    }
    match shown.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
        None => "none".into(),
    }
}

/// `1990–1999`, or `1990` alone.
pub(crate) fn span<T: Display + PartialEq>(first: T, last: T) -> String {
    if first == last { first.to_string() } else { format!("{first}–{last}") }
}

pub(crate) fn is_same(one: &str, other: &str) -> bool {
    one.trim().to_lowercase() == other.trim().to_lowercase()
}
