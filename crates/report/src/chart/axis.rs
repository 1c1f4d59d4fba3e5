//! An axis, and the round ticks that span its values.

/// What one direction of a chart measures. Its range is fitted to the data.
///
/// ```
/// use outlast_report::chart::{Axis, Chart};
///
/// let risk = Axis::new("Failure rate").percent().including(0.0).including(0.2);
/// let svg = Chart::new("Risk", Axis::new("Age (years)"), risk).to_svg(720);
/// assert!(svg.contains(">20%</text>"));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    pub(super) title: String,
    unit: Unit,
    included: Vec<f64>,
    limit: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Unit {
    Plain,
    Percent,
    Money,
    Years,
}

impl Axis {
    /// An axis of plain numbers. The title should name the unit.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), unit: Unit::Plain, included: Vec::new(), limit: f64::INFINITY }
    }

    /// Shows fractions as percentages.
    pub fn percent(self) -> Self {
        Self { unit: Unit::Percent, ..self }
    }

    /// Shows amounts as `500k` or `1.5M`.
    pub fn money(self) -> Self {
        Self { unit: Unit::Money, ..self }
    }

    /// For ages and years: ticks are whole, and the range ends where the data does.
    pub fn years(self) -> Self {
        Self { unit: Unit::Years, ..self }
    }

    /// Stops the range at the first tick from this value on. What lies beyond is cut off there.
    pub fn at_most(self, limit: f64) -> Self {
        Self { limit, ..self }
    }

    /// Widens the range to hold a value, such as zero.
    pub fn including(mut self, value: f64) -> Self {
        self.included.extend(is_drawable(value).then_some(value));
        self
    }

    /// The finest round scale over `values` that `fits` accepts, or else the coarsest.
    pub(super) fn scale(
        &self,
        values: impl Iterator<Item = f64>,
        fits: impl Fn(&Scale) -> bool,
    ) -> Scale {
        let values = values.map(|value| value.min(self.limit).max(-1e100));
        let extent = values.chain(self.included.iter().copied()).map(|value| (value, value));
        let (mut low, mut high) =
            extent.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 1.0));
        if high - low <= 1e-9 * high.abs().max(1e-3) {
            let room = if high.abs() < 1e-9 { 1.0 } else { high.abs() / 10.0 };
            (low, high) = (low - room, high + room);
        }
        let span = high - low;
        let magnitude = span.log10() as i32;
        let finest = if self.unit == Unit::Years && span >= 1.0 { 0 } else { -13 };
        let steps = ((magnitude - 3).max(finest)..=magnitude + 2)
            .flat_map(|exponent| [1, 2, 5].map(|digit| Step { digit, exponent }));
        let steps = steps.filter(|step| (span / 10.0..span * 2.5).contains(&step.size()));
        let mut scales: Vec<Scale> = steps.map(|step| self.ticks(low, high, step)).collect();
        scales.swap_remove(scales.iter().position(fits).unwrap_or(scales.len() - 1))
    }

    fn ticks(&self, low: f64, high: f64, step: Step) -> Scale {
        // The slack keeps a value that lies on a tick, but for rounding, from adding another.
        let first = (low / step.size() + 1e-6).floor() as i64;
        let last = (high / step.size() - 1e-6).ceil() as i64;
        let (factor, shift, unit) =
            if self.unit == Unit::Percent { (100.0, 2, "%") } else { (1.0, 0, "") };
        let exponent = step.exponent + shift;
        let tick = |count: i64| {
            let value = count as f64 * step.size();
            let figures = match exponent {
                12.. if count != 0 => format!("{}e{exponent}", count * step.digit),
                6.. if self.unit == Unit::Money && count != 0 => grouped(value / 1e6, 0) + "M",
                5 if self.unit == Unit::Money && value.abs() >= 1e6 => {
                    grouped(value / 1e6, 1) + "M"
                }
                3.. if self.unit == Unit::Money && count != 0 => grouped(value / 1e3, 0) + "k",
                _ => grouped(value * factor, (-exponent).max(0) as usize),
            };
            Tick { value, label: figures.replace('-', "−") + unit }
        };
        let mut ticks: Vec<Tick> = (first..=last).map(tick).collect();
        if self.unit == Unit::Years {
            ticks.retain(|tick| (low..=high).contains(&tick.value));
            return Scale { ticks, ends: [low, high], intervals: (high - low) / step.size() };
        }
        let ends = [first, last].map(|count| count as f64 * step.size());
        Scale { ticks, ends, intervals: (last - first) as f64 }
    }

    /// A value to about four figures, as a tooltip gives it.
    pub(super) fn describe(&self, value: f64) -> String {
        let (value, unit) =
            if self.unit == Unit::Percent { (value * 100.0, "%") } else { (value, "") };
        let decimals = [1000.0, 100.0, 10.0].iter().filter(|limit| value.abs() < **limit).count();
        grouped(value, decimals) + unit
    }
}

/// Leaves room for the arithmetic of a scale, and rules out NaN.
pub(super) fn is_drawable(value: f64) -> bool {
    value.abs() <= 1e100
}

/// Thousands are grouped from five digits on, so that years read as years.
fn grouped(value: f64, decimals: usize) -> String {
    let mut text = format!("{value:.decimals$}");
    let (start, end) = (usize::from(text.starts_with('-')), text.find('.').unwrap_or(text.len()));
    if end - start > 4 {
        (start + 1..end - 2).rev().step_by(3).for_each(|place| text.insert(place, ','));
    }
    text
}

#[derive(Clone, Copy)]
struct Step {
    digit: i64,
    exponent: i32,
}

impl Step {
    /// By multiplication alone, which rounds alike on every machine.
    fn size(self) -> f64 {
        let power: f64 = (0..self.exponent.abs()).map(|_| 10.0).product();
        if self.exponent < 0 { self.digit as f64 / power } else { self.digit as f64 * power }
    }
}

pub(super) struct Tick {
    pub value: f64,
    pub label: String,
}

/// The range of an axis, with evenly spaced ticks.
pub(super) struct Scale {
    pub ticks: Vec<Tick>,
    ends: [f64; 2],
    intervals: f64,
}

impl Scale {
    /// How far along the axis a value lies, from 0 to 1.
    pub fn fraction(&self, value: f64) -> f64 {
        let [low, high] = self.ends;
        ((value - low) / (high - low)).clamp(0.0, 1.0)
    }

    pub fn intervals(&self) -> f64 {
        self.intervals
    }
}
