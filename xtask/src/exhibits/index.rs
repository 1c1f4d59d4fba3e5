//! What all the exhibits come to: the index page, the list of every cell, and the terminal's summary.

use outlast_report::Table;

use super::cell::{Basis, Cell, tally};
use super::exhibit::Exhibit;
use super::grid::Grid;
use super::source::{Kind, Source};
use super::{folder, page};

pub fn comparison(exhibits: &[Exhibit]) -> Table {
    let mut table = Table::new(folder::COMPARISON_COLUMNS);
    for exhibit in exhibits {
        for cell in exhibit.cells() {
            table.push([
                exhibit.paper.key,
                exhibit.recipe.number,
                &cell.name,
                cell.basis.key(),
                &cell.printed.text,
                &cell.ours_text(),
                &cell.tolerance_text(),
                cell.verdict().key(),
            ]);
        }
    }
    table
}

pub fn summary(exhibits: &[Exhibit]) -> Table {
    let mut table = Table::new([["paper"].as_slice(), &Basis::ALL.map(Basis::key)].concat());
    for exhibits in by_paper(exhibits) {
        table.push(std::iter::once(exhibits[0].paper.name.into()).chain(tallies(exhibits)));
    }
    table
}

/// What was written or checked, how it came out, and where to start.
pub fn closing(
    exhibits: &[Exhibit],
    files: usize,
    is_check: bool,
    index: &std::path::Path,
) -> String {
    let mut text = format!(
        "{} {} exhibits, in {files} files, in {}.\n",
        if is_check { "Checked" } else { "Wrote" },
        exhibits.len(),
        index.parent().unwrap_or(index).display()
    );
    let kinds = [
        (Basis::SameInputs, "From the papers' own inputs"),
        (Basis::Recomputed, "From their printed figures"),
        (Basis::OpenData, "On other data, which need not match"),
        (Basis::Diagnosis, "In the diagnosis, to within one step"),
    ];
    for (basis, kind) in kinds {
        text.extend(
            tally(exhibits.iter().flat_map(Exhibit::cells), basis)
                .map(|cells| format!("{kind}: {cells}.\n")),
        );
    }
    format!("{text}Start reading at {}", index.display())
}

pub fn page(exhibits: &[Exhibit], source: &Source) -> String {
    let mut papers =
        format!("| paper | exhibits | `{}` |\n", Basis::ALL.map(Basis::key).join("` | `"));
    papers += "|---|---|---|---|---|---|\n";
    for exhibits in by_paper(exhibits) {
        let link = |exhibit: &Exhibit| {
            format!(
                "[{}]({}.md \"{}\")",
                exhibit.recipe.number,
                exhibit.stem(),
                exhibit.recipe.title
            )
        };
        let links = exhibits.iter().map(link).collect::<Vec<_>>().join(" ");
        let (name, tallies) = (exhibits[0].paper.name, tallies(exhibits).join(" | "));
        papers += &format!("| {name} | {links} | {tallies} |\n");
    }
    let meanings = Basis::ALL.map(|basis| format!("`{}` is {}.", basis.key(), basis.meaning()));
    let (title, opening) = opening(exhibits.len(), source);
    page::join(&[
        format!("# {title}"),
        format!("{opening} [{0}]({0}) lists every cell.", folder::COMPARISON),
        papers,
        meanings.join(" "),
        "## What matches".into(),
        highlights(exhibits),
        "## What differs, and why".into(),
        page::differences(exhibits) + &other_data(source),
        source.credit.clone(),
    ])
}

fn opening(count: usize, source: &Source) -> (&'static str, String) {
    let historical = format!("The {count} exhibits that rest on a history of returns, run on");
    match source.kind {
        Kind::Bundled => (
            "Exhibits",
            format!(
                "All {count} exhibits of five papers, computed by `cargo xtask exhibits` and set \
                beside the printed figures. [Beyond the papers](beyond.md) says how firm their picks \
                are, and what other strategies add. [Beside other tools](checks.md) compares figures that \
                 you may know."
            ),
        ),
        Kind::Macrohistory => (
            "Exhibits on the Macrohistory Database",
            format!(
                "{historical} {} countries by `cargo xtask exhibits --markets jst`. The others are \
                in the [main index](../README.md).",
                source.histories.len(),
            ),
        ),
        Kind::Own => (
            "Exhibits on your own returns",
            format!("{historical} {} markets of your file.", source.histories.len()),
        ),
    }
}

/// How the papers' main tables came out.
fn highlights(exhibits: &[Exhibit]) -> String {
    let cells = |stems: &[&str]| -> Vec<&Cell> {
        let chosen = exhibits.iter().filter(|exhibit| stems.contains(&exhibit.stem().as_str()));
        let cells = chosen.flat_map(|exhibit| &exhibit.grids).flat_map(Grid::cells);
        cells.filter(|cell| cell.gap().is_some()).collect()
    };
    let probabilities = cells(&["smith-gould/1", "smith-gould/3", "smith-gould/9"]);
    let widest = probabilities.iter().filter_map(|cell| cell.gap()).fold(0.0, f64::max);
    let smith_gould =
        format!("Smith and Gould's probabilities, none more than {widest:.4} from print");
    let items = [
        (smith_gould.as_str(), probabilities, Basis::SameInputs),
        (
            "Estrada's worked example, to the last digit",
            cells(&["estrada-2018a/1"]),
            Basis::SameInputs,
        ),
        ("Estrada's RAS and D-RAS, recomputed", cells(&["estrada-2018b/A2"]), Basis::Recomputed),
        (
            "Picks by utility in the markets that have data, which is not the paper's",
            cells(&["estrada-kritzman-2019/2"]),
            Basis::OpenData,
        ),
    ];
    let item = |(name, cells, basis): (&str, Vec<&Cell>, Basis)| {
        Some(format!("- {name}: {}.\n", tally(cells.into_iter(), basis)?))
    };
    items.into_iter().filter_map(item).collect()
}

fn other_data(source: &Source) -> String {
    let here = match source.kind {
        Kind::Bundled => format!(
            "Here the USA runs on the bundled history, whose bonds are shorter, and the other 21 \
            markets have no open data. [16 countries]({}/README.md) run on the Macrohistory \
            Database. If you hold the licensed returns, pass them as `--markets FILE`: a CSV of \
            `country`, `year`, `stocks_real` and `bonds_real`. That has been tested only on made-up \
            returns.",
            Kind::Macrohistory.folder(),
        ),
        Kind::Macrohistory => "These series were compiled apart from those, so their last digits \
            seldom agree, and some picks are far apart."
            .into(),
        Kind::Own => "Outlast cannot tell whether your file holds them, so its cells keep this \
            basis. If it does, they should match: look first at Exhibit A1."
            .into(),
    };
    let notices: String = source.notices.iter().map(|notice| format!("- {notice}.\n")).collect();
    format!(
        "- **`open-data` cells.** Smith and Gould's Exhibit 7 uses Ibbotson's licensed returns, and \
        the other four papers those of Dimson, Marsh and Staunton. {here}\n{notices}"
    )
}

fn by_paper(exhibits: &[Exhibit]) -> impl Iterator<Item = &[Exhibit]> {
    exhibits.chunk_by(|a, b| a.paper.key == b.paper.key)
}

fn tallies(exhibits: &[Exhibit]) -> [String; 4] {
    Basis::ALL
        .map(|basis| tally(exhibits.iter().flat_map(Exhibit::cells), basis).unwrap_or_default())
}
