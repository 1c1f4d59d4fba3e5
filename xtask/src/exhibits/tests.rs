//! The checks can fail, and pass only what they should.

use std::collections::HashSet;
use std::fs;

use super::cell::{Basis, Cell, Ours, Verdict};
use super::published::Rows;
use super::*;

fn cell(name: &str, printed: &str, ours: Ours) -> Cell {
    Cell { name: name.into(), basis: Basis::SameInputs, printed: printed.parse().unwrap(), ours }
}

fn estradas_exhibits(published: Published) -> Vec<Exhibit> {
    let bench = Workbench::new(published, Source::bundled().unwrap());
    let recipes = papers::recipes().filter(|(paper, _)| paper.key.starts_with("estrada-2018"));
    recipes.map(|(paper, recipe)| Exhibit::build(paper, recipe, &bench).unwrap()).collect()
}

fn unexplained(exhibits: &[Exhibit]) -> Vec<String> {
    exhibits.iter().flat_map(Exhibit::unexplained_differences).collect()
}

fn files(entries: &[(&str, &str)]) -> Files {
    let header = (folder::COMPARISON.into(), index::comparison(&[]).to_csv());
    entries
        .iter()
        .map(|(name, text)| (name.to_string(), text.to_string()))
        .chain([header])
        .collect()
}

#[test]
fn there_are_35_exhibits() {
    let names: HashSet<_> =
        papers::recipes().map(|(paper, recipe)| (paper.key, recipe.number)).collect();
    assert_eq!(names.len(), 35);
}

#[test]
fn verdicts_follow_the_tolerance() {
    use Verdict::*;
    for (printed, ours, verdict) in [
        ("1.49", Ours::number(1.4949), Match),
        ("1.49", Ours::number(1.4951), Differs),
        ("1.49", Ours::number(1.504).give_or_take(0.01), Match),
        ("1.49", Ours::number(1.51).give_or_take(0.1).with_error_at_most(0.01), Differs),
        ("0.128", Ours::number(0.136).within(0.008), Match),
        ("0.128", Ours::number(0.1361).within(0.008), Differs),
        ("2.00", Ours::number(1.93).within_share(0.04), Match),
        ("2.00", Ours::number(1.91).within_share(0.04), Differs),
        ("1.0", Ours::number(f64::NAN), Differs),
        ("80 60", Ours::picks([80.0, 60.0]), Match),
        ("80", Ours::picks([80.0, 60.0]), Differs),
        ("", Ours::number(None), Match),
        ("", Ours::number(0.0), Differs),
        ("no", Ours::yes_if(true), Differs),
        ("1", Ours::mean(&[Ours::number(1.0), Ours::NO_DATA]), NoData),
        ("1", Ours::mean(&[Ours::number(1.0), Ours::number(None)]), Differs),
    ] {
        assert_eq!(cell("", printed, ours.clone()).verdict(), verdict, "{printed} and {ours:?}");
    }
}

#[test]
fn an_explanation_covers_only_its_own_cells() {
    let is_excused = |stem, name, ours: f64| {
        explained::find(stem, &cell(name, "40", Ours::number(ours))).is_some()
    };
    assert!(is_excused("estrada-2018b/3", "Market Netherlands / Pick by D-RAS", 90.0));
    assert!(!is_excused("estrada-2018b/3", "Market Netherlands / Pick by D-RAS", 80.0));
    assert!(!is_excused("estrada-2018b/3", "Market Netherlands / Pick by RAS", 90.0));
    assert!(!is_excused("estrada-2018b/1", "Market Netherlands / Pick by D-RAS", 90.0));
    let simulated = "All 30 years / SD of stocks (%) 20 / Pick at mean 5%";
    assert!(is_excused("estrada-kritzman-2019/4", simulated, 20.0));
    assert!(!is_excused("estrada-kritzman-2019/4", simulated, 30.0));
    let last = "Last 10 years / SD of stocks (%) 15 / Pick at mean 6%";
    assert!(is_excused("estrada-kritzman-2019/5", last, 50.0));
    assert!(!is_excused("estrada-kritzman-2019/5", last, 30.0));
    let diagnosis =
        Cell { basis: Basis::Diagnosis, ..cell(last, "70", Ours::number(50.0).within(10.0)) };
    assert!(
        diagnosis.verdict() == Verdict::Differs
            && explained::find("estrada-kritzman-2019/5", &diagnosis).is_none()
    );
}

#[test]
fn every_printed_ratio_recomputes() {
    let exhibits = estradas_exhibits(Published::read().unwrap());
    assert_eq!(unexplained(&exhibits), [""; 0]);
    let table = exhibits.iter().find(|exhibit| exhibit.stem() == "estrada-2018b/A2").unwrap();
    let ratios = table.cells().filter(|cell| cell.basis == Basis::Recomputed);
    let matched =
        ratios.filter(|cell| cell.printed.value().is_some() && cell.verdict() == Verdict::Match);
    assert_eq!(matched.count(), 474);
    assert_eq!(exhibits.iter().flat_map(Exhibit::differences).count(), 3);
}

#[test]
fn one_wrong_digit_is_an_unexplained_difference() {
    let mut published = Published::read().unwrap();
    let example = include_str!("../../../data/published/four-strategies.csv");
    published.four_strategies = Rows::parse(&example.replace("68.70", "68.71")).unwrap();
    let results = include_str!("../../../data/published/market-results.csv");
    published.market_results = Rows::parse(&results.replace("6.0,67.7", "6.0,68.2")).unwrap();
    let differences = unexplained(&estradas_exhibits(published));
    assert_eq!(differences.len(), 2, "{differences:?}");
    assert!(differences[0].starts_with("estrada-2018a/1, Strategy S4 / RAS: ours is 68.70"));
    assert!(differences[1].starts_with("estrada-2018b/A2, Australia / Stocks (%) 100 / D-RAS"));
}

#[test]
fn stale_missing_and_surplus_files_are_problems_that_writing_mends() {
    let out = tempfile::tempdir().unwrap();
    let folder = Folder::open(out.path().into()).unwrap();
    folder.write(&files(&[("smith-gould/1.md", "old"), ("smith-gould/11.md", "gone")])).unwrap();
    let wanted = files(&[("smith-gould/1.md", "new"), ("smith-gould/2.md", "added")]);
    let problems = folder.problems(&wanted).unwrap();
    assert_eq!(problems.len(), 3);
    for (problem, words) in
        problems.iter().zip(["1.md is stale", "2.md is missing", "11.md is not made"])
    {
        assert!(problem.contains(words), "{problem}");
    }
    folder.write(&wanted).unwrap();
    assert_eq!(folder.problems(&wanted).unwrap(), [""; 0]);
}

#[test]
fn other_files_are_left_alone() {
    let out = tempfile::tempdir().unwrap();
    let (pages, kept) = (
        files(&[("smith-gould/1.md", "")]),
        ["macrohistory/smith-gould/7.md", "smith-gould/notes.md"],
    );
    let folder = Folder::open(out.path().into()).unwrap();
    folder.write(&files(&kept.map(|name| (name, "kept")))).unwrap();
    folder.write(&pages).unwrap();
    assert!(kept.iter().all(|name| out.path().join(name).exists()));
    assert_eq!(folder.problems(&pages).unwrap().len(), 1);

    fs::remove_file(out.path().join(folder::COMPARISON)).unwrap();
    let refusal = Folder::open(out.path().into()).err().unwrap().to_string();
    assert!(refusal.contains("holds other files"));
}

#[test]
fn a_file_is_refused_as_the_folder() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for kind in [source::Kind::Bundled, source::Kind::Own] {
        let refusal = Folder::open(file.path().join(kind.folder())).err().unwrap();
        assert!(refusal.to_string().contains("is a file"));
    }
}

#[test]
fn figures_that_others_know_are_as_near_as_their_page_says() {
    let page = checks::page(None, "").unwrap();
    for figures in [
        "| 5.1%, 21.5% and 26.4% | 5.1%, 21.5% and 26.4% |",
        "| 95, 98, 95, 73, 15 |",
        "3.67%, from 1966",
        "30.5% and 28.2%",
    ] {
        assert!(page.contains(figures), "{figures} is not in:\n{page}");
    }
}
