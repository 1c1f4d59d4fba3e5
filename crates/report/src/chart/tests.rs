use super::geometry::{Position, Rectangle};
use super::style::TextStyle;
use super::*;

fn chart(points: impl IntoIterator<Item = Point>) -> Chart {
    Chart::new("Title", Axis::new("x"), Axis::new("y")).with_series(Series::line("one", points))
}

fn attribute<'a>(element: &'a str, name: &str) -> Option<&'a str> {
    element.split_once(&format!(" {name}=\""))?.1.split('"').next()
}

fn number(element: &str, name: &str) -> f64 {
    attribute(element, name).unwrap().parse().unwrap()
}

/// Each text of a drawing, with the box that it covers.
fn texts(svg: &str) -> Vec<(&str, Rectangle)> {
    let elements = svg.lines().filter(|line| line.starts_with("<text"));
    let measured = elements.map(|element| {
        let text = element.split(['>', '<']).nth(2).unwrap();
        let (size, is_bold) = (number(element, "font-size"), element.contains("bold"));
        let width = TextStyle { size, is_bold, ..TextStyle::BODY }.width(text);
        let shift = match attribute(element, "text-anchor") {
            None => width / 2.0,
            Some("middle") => 0.0,
            Some(_) => -width / 2.0,
        };
        let (x, y) = (number(element, "x") + shift, number(element, "y") - 0.35 * size);
        (text, Rectangle::around(Position { x, y }, width, size))
    });
    measured.collect()
}

fn assert_legible(svg: &str) {
    let (right, bottom) = (number(svg, "width"), number(svg, "height"));
    let page = Rectangle { left: 0.0, top: 0.0, right, bottom };
    let texts = texts(svg);
    for (place, (text, area)) in texts.iter().enumerate() {
        assert!(page.contains(area), "{text} is clipped in {svg}");
        for (other, other_area) in &texts[..place] {
            assert!(!area.overlaps(other_area), "{text} overlaps {other} in {svg}");
        }
    }
}

fn ticks(axis: Axis, values: [f64; 2]) -> String {
    let scale = axis.scale(values.into_iter(), |scale| scale.intervals() <= 5.0);
    scale.ticks.iter().map(|tick| tick.label.as_str()).collect::<Vec<_>>().join(" ")
}

#[test]
fn ticks_are_round_and_span_the_values() {
    let plain = || Axis::new("");
    assert_eq!(ticks(plain(), [0.1, 0.1 + 0.2]), "0.10 0.15 0.20 0.25 0.30");
    assert_eq!(ticks(plain(), [-4.2, 1.1]), "−6 −4 −2 0 2");
    assert_eq!(ticks(plain(), [1872.0, 2025.0]), "1850 1900 1950 2000 2050");
    assert_eq!(ticks(plain(), [-1e5, 1e5]), "−100,000 −50,000 0 50,000 100,000");
    assert_eq!(ticks(plain().percent().including(0.0), [0.13, 0.44]), "0% 10% 20% 30% 40% 50%");
}

#[test]
fn a_point_lies_at_its_ticks() {
    let points = [(0.0, 0.0), (4.0, 600.0), (10.0, 1000.0)];
    let svg = chart(points.map(|(x, y)| Point::new(x, y).highlighted())).to_svg(720);
    let ring = svg.lines().filter(|line| line.starts_with("<circle")).nth(1).unwrap();
    let tick = |label| texts(&svg).iter().find(|(text, _)| *text == label).unwrap().1.centre();
    assert!((number(ring, "cx") - tick("4").x).abs() < 0.2);
    assert!((number(ring, "cy") - tick("600").y).abs() < 0.2);
}

#[test]
fn crowded_text_never_overlaps_or_clips() {
    let long = "A long name that runs well past the edge of a phone, WWWWWWWWWWWWWWWWWWWWWWWWWWWW";
    for width in [0, 320, 375, 720, 1400] {
        for count in [1, 6, 60] {
            let point = |n: usize| {
                Point::new(n as f64 * 1e5, (n * n) as f64).labelled(format!("label {n}"))
            };
            let svg = Chart::new(long, Axis::new(long), Axis::new(long).percent())
                .with_series(Series::line(long, (0..count).map(point)))
                .with_series(Series::points("short", [point(count / 2).highlighted()]))
                .with_note(long)
                .to_svg(width);
            assert_legible(&svg);
            let shown = texts(&svg).iter().filter(|(text, _)| text.starts_with("label")).count();
            assert!(shown > count.min(6), "{shown} of {count} labels at {width}");
        }
    }
}

#[test]
fn any_numbers_give_a_finite_drawing() {
    let values =
        [0.0, -0.0, 1e-300, 1e-11, 1.0, 1.0 + 1e-12, -7.0, 3e14, 1e100, f64::MAX, f64::NAN];
    for a in values {
        for b in values {
            let svg = chart([Point::new(a, b).marked(), Point::new(b, a)]).to_svg(375);
            assert!(!svg.contains("NaN") && !svg.contains("inf"), "{a} and {b} give {svg}");
            assert_legible(&svg);
        }
    }
    assert_legible(&chart([]).to_svg(375));
}

#[test]
fn a_missing_value_breaks_the_line() {
    let values = [1.0, 2.0, f64::NAN, 2.0, 1.0].into_iter().zip(0..);
    let svg = chart(values.map(|(y, x)| Point::new(f64::from(x), y))).to_svg(720);
    assert_eq!(svg.matches("stroke-dasharray").count(), 2);
}

#[test]
fn names_stay_text() {
    let name = "<b a=\"1\">&\u{0}";
    let series = Series::line(name, [Point::new(0.0, 0.0).labelled(name)]);
    let svg = Chart::new(name, Axis::new(name), Axis::new(name))
        .with_description(name)
        .with_note(name)
        .with_series(series.clone())
        .with_series(series)
        .to_svg(720);
    assert!(!svg.contains("<b") && !svg.contains('\0'));
    assert!(svg.contains("<desc>&lt;b a=&quot;1&quot;&gt;&amp;\u{fffd}</desc>"));
}

#[test]
fn the_zero_line_strikes_no_label_through() {
    let points =
        [Point::new(1.0, -1.0), Point::new(2.0, 0.0).labelled("kink"), Point::new(3.0, 1.0)];
    let svg = chart(points).to_svg(720);
    let area = |label| texts(&svg).iter().find(|(text, _)| *text == label).unwrap().1;
    assert!(!(area("kink").top..area("kink").bottom).contains(&area("0.0").centre().y));
}

#[test]
fn money_is_short_and_years_end_with_the_data() {
    assert_eq!(ticks(Axis::new("x").money(), [0.0, 2.4e6]), "0 500k 1.0M 1.5M 2.0M 2.5M");
    assert_eq!(
        ticks(Axis::new("x").money().at_most(3.9e4), [0.0, 1e9]).rsplit(' ').next(),
        Some("40k")
    );
    assert_eq!(ticks(Axis::new("x").years(), [63.0, 94.0]), "70 80 90");
    assert_eq!(ticks(Axis::new("x").years(), [65.0, 67.0]), "65 66 67");
}

#[test]
fn a_heat_map_of_any_size_is_legible() {
    for (size, name) in [(0, ""), (1, "x"), (7, "4.25%"), (100, "a long name for a value, number")]
    {
        let names = || (0..size).map(|place| format!("{name} {place}"));
        let map = HeatMap::new("Title", "across", names(), "down").with_key("0.0%", "100.0%");
        let cells = || names().map(|_| Some(Cell::new(0.5, "12.5%")));
        let map = names().fold(map, |map, name| map.with_row(name, cells()));
        [280, 340, 760].into_iter().for_each(|width| assert_legible(&map.to_svg(width)));
    }
}

#[test]
fn a_crowded_heat_map_gives_figures_as_well_as_shades() {
    let map = HeatMap::new("Title", "Age", (65..=100).map(|age| age.to_string()), "Wealth");
    let cells = || (65..=100).map(|age| Some(Cell::new(1.0, format!("{age}%"))));
    let map = (0..25).fold(map, |map, _| map.with_row("1.00M", cells()));
    for width in [340, 760] {
        let svg = map.to_svg(width);
        assert_legible(&svg);
        let texts = texts(&svg);
        let middles = |wanted: String| {
            let found = texts.iter().filter(|(text, _)| *text == wanted);
            Vec::from_iter(found.map(|(_, area)| area.centre().x))
        };
        for age in [65, 75, 85, 95] {
            let (figures, label) = (middles(format!("{age}%")), middles(age.to_string())[0]);
            assert!(figures.len() == 25 && figures.iter().all(|x| (x - label).abs() < 2.0));
        }
    }
}

#[test]
fn every_chart_of_a_report_is_legible() {
    let plans = [
        "",
        "years = 1\nwealth = 5\nspending.rate = '90%'",
        "wealth = 9e14\nspending.rate = 0\nallocation.stocks = '0%..100%:1%'",
        "people = [{ sex = 'male', born = 1960 }]\nsaving = { years = 5, amount = 9000 }
        spending = [{}, { rule = 'vpw' }]\nallocation = [{}, { rule = 'age-in-bonds' }]
        returns.model = 'lognormal'\nsimulation.paths = 1000",
    ];
    for plan in plans {
        let runner = outlast::Runner::new();
        let prepared = runner.prepare(&outlast::Plan::from_toml(plan).unwrap()).unwrap();
        let results = prepared.run(runner.control()).unwrap();
        let outlooks = [prepared.outlook(0, 1, runner.control()).unwrap()];
        let pinned = (&results.strategies[1], &outlooks[0]);
        let report = crate::Report::of_comparison(&results, &outlooks, pinned);
        for body in [290, 760, 1100].map(|width| report.to_body(width)) {
            assert!(body.matches("<svg").count() > 5 && !body.contains("NaN"), "{plan}");
            body.replace("&#39;", "'").split("<svg").skip(1).for_each(assert_legible);
        }
    }
}
