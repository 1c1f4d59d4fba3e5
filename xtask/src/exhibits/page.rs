//! An exhibit as a Markdown page.

use outlast_report::Table;

use super::cell::{Basis, Cell, tally};
use super::exhibit::Exhibit;
use super::source::Source;
use super::{explained, folder};

pub fn markdown(exhibit: &Exhibit, source: &Source) -> String {
    let (paper, number, title) = (exhibit.paper, exhibit.recipe.number, exhibit.recipe.title);
    let mut blocks = vec![
        format!("# {}, Exhibit {number}: {title}", paper.name),
        format!(
            "[All exhibits](../{}) · [This one as CSV]({number}.csv) · [Each cell's tolerance](../{})",
            folder::INDEX,
            folder::COMPARISON,
        ),
    ];
    blocks.extend(exhibit.paragraphs.iter().cloned());
    if exhibit.figure.is_some() {
        blocks.push(format!("![{title}]({number}.svg)"));
    }
    let outcome = |basis: Basis| {
        let tally = tally(exhibit.cells(), basis)?;
        Some(format!("- **`{}`: {tally}.** This is {}.\n", basis.key(), basis.meaning()))
    };
    let outcomes: String = Basis::ALL.into_iter().filter_map(outcome).collect();
    blocks.push(outcomes + &differences(std::slice::from_ref(exhibit)));
    if exhibit.grids.iter().any(|grid| grid.cells().next().is_some()) {
        blocks.push("✓ marks a figure within its tolerance, and ≠ one outside it.".into());
    }
    for grid in &exhibit.grids {
        blocks.extend((!grid.panel.is_empty()).then(|| format!("## {}", grid.panel)));
        blocks.push(grid.to_markdown());
    }
    if !exhibit.quotes.is_empty() {
        blocks.extend(["## Figures in the text".into(), quotes(&exhibit.quotes).to_markdown()]);
    }
    if !exhibit.plans.is_empty() {
        blocks.extend([
            "## Plans".into(),
            "Save one as a file, and pass it to `outlast run`.".into(),
        ]);
    }
    for (caption, plan) in &exhibit.plans {
        let open = if exhibit.plans.len() == 1 { " open" } else { "" };
        blocks.push(format!(
            "<details{open}><summary>{caption}</summary>\n\n```toml\n{plan}```\n\n</details>"
        ));
    }
    blocks.extend(["## Sources".into(), format!("Printed figures: {}.", paper.citation)]);
    blocks.extend(exhibit.recipe.is_historical.then(|| source.credit.clone()));
    join(&blocks)
}

/// Blocks of Markdown, a blank line apart.
pub fn join(blocks: &[String]) -> String {
    let blocks = blocks.iter().map(|block| block.trim_end()).filter(|block| !block.is_empty());
    blocks.collect::<Vec<_>>().join("\n\n") + "\n"
}

/// A list of where these exhibits should match print and do not, and why.
pub fn differences(exhibits: &[Exhibit]) -> String {
    let mut list = String::new();
    for explanation in &explained::ALL {
        let all = exhibits.iter().flat_map(Exhibit::differences);
        let count =
            all.filter(|(_, found)| found.is_some_and(|f| f.title == explanation.title)).count();
        if count > 0 {
            let cells =
                if count == 1 { "1 cell differs".into() } else { format!("{count} cells differ") };
            list += &format!("- **{}: {cells}.** {}\n", explanation.title, explanation.reason);
        }
    }
    for difference in exhibits.iter().flat_map(Exhibit::unexplained_differences) {
        list += &format!("- **Unexplained:** {difference}.\n");
    }
    list
}

fn quotes(cells: &[Cell]) -> Table {
    let mut table = Table::new(["Figure", "Printed", "Ours", "Tolerance", "Basis", "Verdict"]);
    for cell in cells {
        let (ours, tolerance) = (cell.ours_text(), cell.tolerance_text());
        let (basis, verdict) = (cell.basis.key(), cell.verdict().key());
        table.push([&cell.name, &cell.printed.text, &ours, &tolerance, basis, verdict]);
    }
    table
}
