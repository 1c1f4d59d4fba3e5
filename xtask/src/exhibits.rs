//! `cargo xtask exhibits`: every exhibit of five papers, computed and set beside the printed one.

mod beyond;
mod cell;
mod checks;
mod exhibit;
mod explained;
mod folder;
mod grid;
mod index;
mod mixes;
mod page;
mod papers;
mod published;
mod source;
#[cfg(test)]
mod tests;
mod workbench;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use exhibit::Exhibit;
use folder::{Files, Folder};
use published::Published;
use source::Source;
use workbench::Workbench;

#[derive(clap::Args)]
pub struct Arguments {
    /// Where the pages go [default: docs/exhibits]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Run the historical exhibits on this file of many countries' returns, or on `jst`, the
    /// fetched Macrohistory Database. Their pages go in a folder of their own
    #[arg(long, value_name = "FILE")]
    markets: Option<PathBuf>,
    /// A folder with `cfiresim.csv` or `JSTdatasetR6.xlsx`, to compute the comparisons that need them.
    /// Without it, they keep their committed figures
    #[arg(long, value_name = "DIR")]
    outside: Option<PathBuf>,
    /// Write nothing, and fail if a page is stale or a cell is out of tolerance unexplained
    #[arg(long)]
    check: bool,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let published = Published::read()?;
    let source = match &arguments.markets {
        Some(file) => Source::read(file, &published.markets())?,
        None => Source::bundled()?,
    };
    source.notices.iter().for_each(|notice| eprintln!("note: {notice}"));
    let out = arguments.out.clone().unwrap_or_else(committed_pages);
    let folder = Folder::open(out.join(source.kind.folder()))?;

    let credit = (source.kind == source::Kind::Bundled).then(|| source.credit.clone());
    let bench = Workbench::new(published, source);
    // Each has stretches on one core, which the other fills.
    let (exhibits, beyond) = std::thread::scope(|scope| {
        let beyond = scope.spawn(|| {
            credit.map(|credit| other_pages(credit, arguments.outside.as_deref())).transpose()
        });
        (build_all(&bench), beyond.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    let exhibits = exhibits?;
    let mut files = render(&exhibits, &bench.source);
    files.extend(beyond?.into_iter().flatten());
    if !arguments.check {
        folder.write(&files)?;
    }
    println!("{}", index::summary(&exhibits).to_text());
    let mut problems = folder.problems(&files)?;
    problems.extend(exhibits.iter().flat_map(Exhibit::unexplained_differences));
    for problem in &problems {
        eprintln!("{}: {problem}", if arguments.check { "error" } else { "warning" });
    }
    if arguments.check && !problems.is_empty() {
        return Ok(ExitCode::FAILURE);
    }
    println!("{}", index::closing(&exhibits, files.len(), arguments.check, &folder.index()));
    Ok(ExitCode::SUCCESS)
}

/// Those that are no paper's exhibit.
fn other_pages(credit: String, outside: Option<&Path>) -> Result<Files> {
    let committed =
        std::fs::read_to_string(committed_pages().join(checks::PAGE)).unwrap_or_default();
    Ok([
        (beyond::PAGE.into(), beyond::page(credit)?),
        (checks::PAGE.into(), checks::page(outside, &committed)?),
    ]
    .into())
}

fn committed_pages() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("docs").join("exhibits")
}

fn build_all(bench: &Workbench) -> Result<Vec<Exhibit>> {
    let is_bundled = bench.source.kind == source::Kind::Bundled;
    let recipes: Vec<_> =
        papers::recipes().filter(|(_, recipe)| is_bundled || recipe.is_historical).collect();
    let style = ProgressStyle::with_template("{spinner} {bar:35} {pos}/{len} {elapsed:>3} {msg}")?;
    let bar = ProgressBar::new(recipes.len() as u64).with_style(style);
    let bar = bar.with_finish(ProgressFinish::AndClear);
    bar.enable_steady_tick(Duration::from_millis(100));
    let build = |(paper, recipe): (&'static exhibit::Paper, &'static exhibit::Recipe)| {
        bar.set_message(format!("{}, Exhibit {}", paper.name, recipe.number));
        Exhibit::build(paper, recipe, bench)
    };
    bar.wrap_iter(recipes.into_iter()).map(build).collect()
}

fn render(exhibits: &[Exhibit], source: &Source) -> Files {
    let mut files = Files::new();
    if source.kind == source::Kind::Own {
        // Figures made from licensed returns must not be committed by accident, under any `--out`.
        files.insert(".gitignore".into(), "*\n".into());
    }
    files.insert(folder::INDEX.into(), index::page(exhibits, source));
    files.insert(folder::COMPARISON.into(), index::comparison(exhibits).to_csv());
    for exhibit in exhibits {
        let stem = exhibit.stem();
        files.insert(format!("{stem}.md"), page::markdown(exhibit, source));
        files.insert(format!("{stem}.csv"), exhibit.data().to_csv());
        if let Some(figure) = &exhibit.figure {
            files.insert(format!("{stem}.svg"), figure.chart.to_svg(720));
        }
    }
    files
}
