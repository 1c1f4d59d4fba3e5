//! A table of an exhibit: quantities by key, each as printed and as we find it.

use anyhow::{Result, ensure};
use outlast_report::Table;

use super::cell::{Basis, Cell, Ours, Printed, Verdict};

pub struct Grid {
    /// Tells it from the exhibit's other tables; empty if there are none.
    pub panel: String,
    key_name: String,
    keys: Vec<String>,
    is_wide: bool,
    lines: Vec<Line>,
}

/// One value for each key.
struct Line {
    label: String,
    values: Values,
}

enum Values {
    Shown(Vec<String>),
    Compared(Vec<Cell>),
}

impl Line {
    fn cells(&self) -> &[Cell] {
        if let Values::Compared(cells) = &self.values { cells } else { &[] }
    }

    fn text(&self, place: usize, of_cell: fn(&Cell) -> String) -> String {
        match &self.values {
            Values::Shown(texts) => texts[place].clone(),
            Values::Compared(cells) => of_cell(&cells[place]),
        }
    }

    fn has_no_data(&self) -> bool {
        !self.cells().is_empty()
            && self.cells().iter().all(|cell| cell.verdict() == Verdict::NoData)
    }
}

impl Grid {
    /// With a row for each key.
    pub fn tall(key_name: &str, keys: impl IntoIterator<Item: ToString>) -> Self {
        let keys = keys.into_iter().map(|key| key.to_string()).collect();
        Self {
            panel: String::new(),
            key_name: key_name.into(),
            keys,
            is_wide: false,
            lines: vec![],
        }
    }

    /// With a column for each key.
    pub fn wide(key_name: &str, keys: impl IntoIterator<Item: ToString>) -> Self {
        Self { is_wide: true, ..Self::tall(key_name, keys) }
    }

    pub fn in_panel(self, panel: impl Into<String>) -> Self {
        Self { panel: panel.into(), ..self }
    }

    /// Adds values that are compared with nothing.
    pub fn show(&mut self, label: &str, texts: impl IntoIterator<Item = String>) -> Result<()> {
        let texts: Vec<String> = texts.into_iter().collect();
        self.check_length(label, texts.len())?;
        self.lines.push(Line { label: label.into(), values: Values::Shown(texts) });
        Ok(())
    }

    /// Adds a quantity's printed figures, and ours on each basis.
    pub fn compare(
        &mut self,
        quantity: &str,
        printed: &[Printed],
        ours: impl IntoIterator<Item = (Basis, Vec<Ours>)>,
    ) -> Result<()> {
        self.show(&format!("{quantity}, printed"), printed.iter().map(|p| p.text.clone()))?;
        for (basis, ours) in ours {
            self.check_length(quantity, ours.len())?;
            let cell = |((key, printed), ours): ((&String, &Printed), Ours)| {
                let parts = [self.panel.as_str(), &format!("{} {key}", self.key_name), quantity];
                let name = parts[usize::from(self.panel.is_empty())..].join(" / ");
                Cell { name, basis, printed: printed.clone(), ours }
            };
            let values =
                Values::Compared(self.keys.iter().zip(printed).zip(ours).map(cell).collect());
            self.lines.push(Line { label: format!("{quantity}, {}", basis.key()), values });
        }
        Ok(())
    }

    fn check_length(&self, label: &str, length: usize) -> Result<()> {
        ensure!(
            length == self.keys.len(),
            "`{label}` has {length} values, not {}",
            self.keys.len()
        );
        Ok(())
    }

    pub fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.lines.iter().flat_map(Line::cells)
    }

    pub fn to_markdown(&self) -> String {
        // A market without data says so once, not in every cell of its table.
        let lines: Vec<&Line> = self.lines.iter().filter(|line| !line.has_no_data()).collect();
        let keys = std::iter::once(self.key_name.clone()).chain(self.keys.iter().cloned());
        let mut rows: Vec<Vec<String>> = vec![keys.collect()];
        for line in &lines {
            let texts = (0..self.keys.len()).map(|place| line.text(place, Cell::marked_text));
            rows.push(std::iter::once(line.label.clone()).chain(texts).collect());
        }
        if !self.is_wide {
            let column = |place: usize| rows.iter().map(|row| row[place].clone()).collect();
            rows = (0..=self.keys.len()).map(column).collect();
        }
        let mut table = Table::new(rows.remove(0));
        rows.into_iter().for_each(|row| table.push(row));
        let notice = if lines.len() < self.lines.len() {
            "\nThere is no open data for this market.\n"
        } else {
            ""
        };
        table.to_markdown() + notice
    }

    /// All the grids as one table without marks: a row for each panel and key.
    pub fn merge(grids: &[Self]) -> Table {
        let mut labels: Vec<&str> = Vec::new();
        for line in grids.iter().flat_map(|grid| &grid.lines) {
            if !labels.contains(&line.label.as_str()) {
                labels.push(&line.label);
            }
        }
        let first_column = usize::from(grids.iter().all(|grid| grid.panel.is_empty()));
        let key_name = grids.first().map_or("", |grid| &grid.key_name);
        let mut table = Table::new([&["Panel", key_name][first_column..], &labels].concat());
        for grid in grids {
            for (place, key) in grid.keys.iter().enumerate() {
                let text = |label: &&str| {
                    let line = grid.lines.iter().find(|line| line.label == *label);
                    line.map(|line| line.text(place, Cell::ours_text)).unwrap_or_default()
                };
                let names = [grid.panel.clone(), key.clone()].into_iter().skip(first_column);
                table.push(names.chain(labels.iter().map(text)));
            }
        }
        table
    }
}
