//! Colours, dashes, markers and type.
//!
//! Light colours are attributes, which every renderer reads. One style sheet swaps them on a dark
//! screen, so print is always light.

use unicode_width::UnicodeWidthChar;

/// These three share their letter widths, on which the layout relies.
pub(super) const FONT: &str = "Helvetica, Arial, 'Liberation Sans', sans-serif";

#[derive(Clone, Copy)]
pub(super) struct Colour {
    pub class: &'static str,
    pub light: &'static str,
    dark: &'static str,
}

impl Colour {
    pub const PAPER: Self = Self::new("paper", "#ffffff", "#0d1117");
    pub const INK: Self = Self::new("ink", "#1f2328", "#e6edf3");
    pub const MUTED: Self = Self::new("muted", "#57606a", "#9ea7b3");
    pub const GRID: Self = Self::new("grid", "#e3e6ea", "#272d36");

    /// Okabe and Ito's colour-blind-safe hues, deepened on white so that they can be read as text.
    const SERIES: [Self; 6] = [
        Self::new("blue", "#0072b2", "#56b4e9"),
        Self::new("vermilion", "#c44e00", "#f5894a"),
        Self::new("green", "#00805d", "#3fcfa0"),
        Self::new("purple", "#a8508a", "#e3a0c8"),
        Self::new("ochre", "#946800", "#f0e442"),
        Self::new("grey", "#444b54", "#c4ccd6"),
    ];

    const fn new(class: &'static str, light: &'static str, dark: &'static str) -> Self {
        Self { class, light, dark }
    }
}

pub(super) fn style_sheet() -> String {
    let colours = [Colour::PAPER, Colour::INK, Colour::MUTED, Colour::GRID];
    let rule =
        |colour: Colour| format!(".outlast-chart .{}{{color:{}}}", colour.class, colour.dark);
    let rules: String = colours.into_iter().chain(Colour::SERIES).map(rule).collect();
    format!("@media screen and (prefers-color-scheme:dark){{{rules}}}")
}

/// The look of the series at this place in a chart. The cycles differ in length, so the first
/// thirty series all differ even in grey.
#[derive(Clone, Copy)]
pub(super) struct SeriesStyle(pub usize);

impl SeriesStyle {
    pub fn colour(self) -> Colour {
        Colour::SERIES[self.0 % Colour::SERIES.len()]
    }

    pub fn dashes(self) -> &'static str {
        ["none", "7 4", "2 3", "9 3 2 3", "13 4"][self.0 % 5]
    }

    /// A path's steps from the marker's centre: a circle, square, triangle, diamond, cross or wedge.
    pub fn marker(self) -> &'static str {
        [
            "m-3.6 0a3.6 3.6 0 1 0 7.2 0a3.6 3.6 0 1 0-7.2 0z",
            "m-3.3-3.3h6.6v6.6h-6.6z",
            "m0-5l4.5 8h-9z",
            "m0-4.8l4.8 4.8l-4.8 4.8l-4.8-4.8z",
            "m-1.4-4.6h2.8v3.2h3.2v2.8h-3.2v3.2h-2.8v-3.2h-3.2v-2.8h3.2z",
            "m0 5l4.5-8h-9z",
        ][self.0 % 6]
    }
}

#[derive(Clone, Copy)]
pub(super) struct TextStyle {
    pub size: f64,
    pub is_bold: bool,
    pub colour: Colour,
}

impl TextStyle {
    pub const TITLE: Self = Self { size: 16.0, is_bold: true, colour: Colour::INK };
    pub const BODY: Self = Self { size: 13.0, is_bold: false, colour: Colour::INK };
    pub const SMALL_PRINT: Self = Self { size: 12.0, is_bold: false, colour: Colour::MUTED };

    pub fn line_height(self) -> f64 {
        (self.size * 1.3).round()
    }

    /// The width in pixels, erring on the wide side.
    pub fn width(self, text: &str) -> f64 {
        let ems = |character: char| match character {
            'i' | 'j' | 'l' | '\'' | '|' => 0.26,
            ' ' | '.' | ',' | ':' | ';' | '!' | '/' | 'f' | 't' | 'I' | '[' | ']' => 0.29,
            'r' | '-' | '(' | ')' => 0.34,
            'm' | 'M' | '%' => 0.89,
            'W' | '@' => 1.02,
            'w' | '&' | 'A'..='Z' => 0.78,
            '0'..='9' | 'a'..='z' | '$' | '–' => 0.56,
            '!'..='~' | '−' => 0.59,
            _ if character.width() == Some(0) => 0.0,
            _ if character.width() == Some(2) => 1.3,
            _ => 1.0,
        };
        text.chars().map(ems).sum::<f64>() * self.size * if self.is_bold { 1.12 } else { 1.0 }
    }

    /// Breaks text into lines no wider than `width`, inside a word only if it must.
    pub fn wrap(self, text: &str, width: f64) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            match lines.last_mut() {
                Some(line) if self.width(&format!("{line} {word}")) <= width => {
                    line.extend([" ", word]);
                }
                _ => {
                    let mut line = String::new();
                    for character in word.chars() {
                        if self.width(&format!("{line}{character}")) > width {
                            lines.push(std::mem::take(&mut line));
                        }
                        line.push(character);
                    }
                    lines.push(line);
                }
            }
        }
        lines
    }
}
