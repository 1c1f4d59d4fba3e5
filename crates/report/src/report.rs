//! A result as one web page: the answer in words, then its charts, tables and small print.

mod answer;
mod mixes;
mod over_time;
mod policy;
mod run;
mod sweep;

use outlast::{Assumption, Plan};
use serde_json::Value;

pub use run::safest_strategies;

use crate::Page;
use crate::chart::{Chart, HeatMap};
use crate::text::escape_markup;

/// The widths of charts in CSS pixels: across a report, and on a phone or side by side.
const WIDE: u32 = 760;
const NARROW: u32 = 340;

/// Places in the charts' cycle of looks, so that a thing keeps its colour from chart to chart.
mod look {
    pub const MAIN: usize = 0;
    pub const SHORT: usize = 1;
    pub const PINNED: usize = 4;
    pub const QUIET: usize = 5;
}

/// A page to hand to somebody. It holds no script, asks nothing of the network, and prints well.
///
/// ```
/// use outlast_report::{Report, safest_strategies};
///
/// let runner = outlast::Runner::new();
/// let prepared = runner.prepare(&outlast::Plan::default())?;
/// let results = prepared.run(runner.control())?;
/// let outlook = prepared.outlook(safest_strategies(&results)[0], 1024, runner.control())?;
/// let report = Report::of_run(&results, &[outlook]);
/// assert!(report.headline().starts_with("The money lasts in "));
/// assert!(report.to_html().contains("<svg"));
/// assert!(report.charts().any(|(name, _)| name == "frontier"));
/// # Ok::<(), outlast::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Report {
    headline: String,
    parts: Vec<Part>,
}

#[derive(Clone, Debug)]
enum Part {
    Html(String),
    /// Charts side by side, as many as fit of this least width.
    Figures(Vec<Figure>, u32),
}

#[derive(Clone, Debug)]
struct Figure {
    /// Unique in the report, and safe as the name of a file.
    name: String,
    drawing: Drawing,
}

#[derive(Clone, Debug)]
enum Drawing {
    Chart(Chart),
    Map(HeatMap),
}

impl Figure {
    fn chart(name: impl Into<String>, chart: Chart) -> Self {
        Self { name: name.into(), drawing: Drawing::Chart(chart) }
    }

    fn map(name: impl Into<String>, map: HeatMap) -> Self {
        Self { name: name.into(), drawing: Drawing::Map(map) }
    }

    fn to_svg(&self, width: u32) -> String {
        match &self.drawing {
            Drawing::Chart(chart) => chart.to_svg(width),
            Drawing::Map(map) => map.to_svg(width),
        }
    }
}

impl Report {
    /// The style sheet that a [body](Self::to_body) expects, inside an element of class `report`.
    ///
    /// No part of the stable interface.
    #[doc(hidden)]
    pub const STYLE: &str = include_str!("report/style.css");

    fn new(headline: String) -> Self {
        let parts = vec![Part::Html(format!("<h1>{}</h1>\n", escape_markup(&headline)))];
        Self { headline, parts }
    }

    /// The answer in one sentence.
    pub fn headline(&self) -> &str {
        &self.headline
    }

    /// Each chart as an SVG file, with a name that is safe for one, such as `frontier`.
    pub fn charts(&self) -> impl Iterator<Item = (&str, String)> {
        let figures = self.parts.iter().flat_map(|part| match part {
            Part::Figures(figures, _) => figures.as_slice(),
            Part::Html(_) => &[],
        });
        figures.map(|figure| (figure.name.as_str(), figure.to_svg(WIDE)))
    }

    /// A whole document. Its charts are drawn for a phone too, and its style shows those that fit.
    pub fn to_html(&self) -> String {
        let body = self.body(
            |figure, least, _| match least {
                ..NARROW => figure.to_svg(NARROW),
                _ => format!(
                    r#"<div class="wide">{}</div><div class="narrow">{}</div>"#,
                    figure.to_svg(WIDE),
                    figure.to_svg(NARROW)
                ),
            },
            |least| match least {
                ..NARROW => "pairs".into(),
                NARROW..WIDE => "printed-pairs".into(),
                _ => "across-1".into(),
            },
        );
        format!(
            r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{}</title>
<style>{}</style>
</head>
<body>
<main class="report document">
<p class="brand">Outlast · Retirement report</p>
{body}</main>
</body>
</html>
"#,
            escape_markup(&self.headline),
            Self::STYLE,
        )
    }

    /// The content alone, for a place in another page that is `width` CSS pixels wide.
    ///
    /// No part of the stable interface.
    #[doc(hidden)]
    pub fn to_body(&self, width: u32) -> String {
        let across = |least: u32| (width / least).clamp(1, 3);
        self.body(
            |figure, least, is_odd_one_out| match across(least) {
                2 if is_odd_one_out => figure.to_svg(width),
                across => figure.to_svg(width / across),
            },
            |least| format!("across-{}", across(least)),
        )
    }

    /// `draw` is told each figure's least width, and whether it is the last of an odd number.
    fn body(
        &self,
        draw: impl Fn(&Figure, u32, bool) -> String,
        class: impl Fn(u32) -> String,
    ) -> String {
        let parts = self.parts.iter().map(|part| match part {
            Part::Html(html) => html.clone(),
            Part::Figures(figures, least) => {
                let figures = figures.iter().enumerate().map(|(place, figure)| {
                    let is_odd_one_out = place + 1 == figures.len() && place % 2 == 0;
                    format!(
                        "<figure data-name=\"{}\">{}</figure>\n",
                        figure.name,
                        draw(figure, *least, is_odd_one_out)
                    )
                });
                format!(
                    "<div class=\"figures {}\">{}</div>\n",
                    class(*least),
                    String::from_iter(figures)
                )
            }
        });
        parts.collect()
    }

    fn html(&mut self, html: String) -> &mut Self {
        self.parts.push(Part::Html(html));
        self
    }

    /// Adds text inside an element, such as `h2` or `p class="lead"`.
    fn text(&mut self, element: &'static str, text: &str) -> &mut Self {
        let name = element.split(' ').next().unwrap_or(element);
        self.html(format!("<{element}>{}</{name}>\n", escape_markup(text)))
    }

    fn figures(&mut self, figures: Vec<Figure>, least_width: u32) -> &mut Self {
        self.parts.push(Part::Figures(figures, least_width));
        self
    }

    fn warnings(&mut self, warnings: &[String]) {
        for warning in warnings {
            self.text(r#"p class="warning""#, &format!("Note: {}.", warning.trim_end_matches('.')));
        }
    }

    /// What was assumed, whose data it is, and how to get the same answer again.
    fn small_print<'a>(
        &mut self,
        assumptions: impl IntoIterator<Item = &'a Assumption>,
        credits: &[String],
        plan: &Value,
        command: &str,
    ) {
        let facts = assumptions.into_iter().map(|fact| (fact.topic.clone(), fact.text.clone()));
        let credits = credits.iter().map(|credit| ("Data".to_owned(), credit.clone()));
        self.text("h2", "What was assumed")
            .html(Page::default().facts(facts.chain(credits)).to_html());
        self.text(
            r#"p class="note""#,
            "Amounts are in today's money. These figures follow from the assumptions above; they are \
             neither a forecast nor advice.",
        );
        let text = Plan::from_value(plan.clone()).and_then(|plan| plan.to_toml());
        let text = text.unwrap_or_else(|_| format!("{plan:#}"));
        let lines = text.lines().map(|line| escape_markup(line) + "\n");
        self.text("h2", "The plan").html(format!(
            "<p>To get these figures again with Outlast {}, save this as <code>plan.toml</code> \
             beside any file that it names, and run <code>{}</code>.</p>\n<pre>{}</pre>\n",
            env!("CARGO_PKG_VERSION"),
            escape_markup(command),
            String::from_iter(lines),
        ));
    }
}

/// One word for a POSIX shell, whatever it holds.
fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}
