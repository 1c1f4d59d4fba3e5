//! Which cells a workbook shows as percentages. Calamine says so only for xlsx.
//!
//! Both readers rely on the workbook having been measured first.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Cursor, Read};

use quick_xml::events::Event;

use super::biff::{BEGIN, END, FORMULA_CELL, SHEET, number, records};

const FORMAT: usize = 0x41e;
const STYLE: usize = 0xe0;
const NUMBER_CELLS: [usize; 3] = [0x203, 0x27e, FORMULA_CELL];
const RUN_OF_NUMBERS: usize = 0xbd;

/// The rows and columns of one sheet's percentages, from zero.
pub type Cells = BTreeSet<(usize, usize)>;

/// A quoted or escaped `%` is only a letter; a bare one multiplies by 100.
pub fn is_shown_by(format: &str) -> bool {
    let mut unquoted = format.split('"').step_by(2);
    unquoted.any(|part| part.replace("\\%", "").replace("_%", "").contains('%'))
}

pub fn in_xls(stream: &[u8]) -> Vec<Cells> {
    let short = |data: &[u8], at: usize| data.get(at..at + 2).map_or(usize::MAX, number);
    let globals = || records(stream).take_while(|(kind, _)| *kind != END);
    // Since Excel 97, the length of a format takes two bytes, and one of flags follows.
    let text_start =
        if globals().next().is_some_and(|(_, data)| short(data, 0) == 0x600) { 5 } else { 3 };
    let mut formats = BTreeMap::from([(9, true), (10, true)]);
    formats.extend(globals().filter(|(kind, _)| *kind == FORMAT).map(|(_, data)| {
        let letters = data.iter().skip(text_start).filter(|byte| **byte != 0);
        (short(data, 0), is_shown_by(&String::from_iter(letters.map(|byte| char::from(*byte)))))
    }));
    let styles = globals().filter(|(kind, _)| *kind == STYLE);
    let styles =
        Vec::from_iter(styles.map(|(_, data)| formats.get(&short(data, 2)) == Some(&true)));
    let sheet = |(_, entry): (usize, &[u8])| {
        let (mut cells, mut depth) = (Cells::new(), 0);
        for (kind, data) in records(
            entry.get(..4).and_then(|start| stream.get(number(start)..)).unwrap_or_default(),
        ) {
            let count = match kind {
                BEGIN | END => {
                    depth += if kind == BEGIN { 1 } else { -1 };
                    if depth <= 0 { break } else { continue }
                }
                RUN_OF_NUMBERS => data.len().saturating_sub(6) / 6,
                kind => usize::from(depth == 1 && NUMBER_CELLS.contains(&kind)),
            };
            let shown =
                (0..count).filter(|index| styles.get(short(data, 4 + 6 * index)) == Some(&true));
            cells.extend(shown.map(|index| (short(data, 0), short(data, 2) + index)));
        }
        cells
    };
    globals().filter(|(kind, _)| *kind == SHEET).map(sheet).collect()
}

pub fn in_ods(bytes: &[u8]) -> Vec<Cells> {
    let mut xml = Vec::new();
    let read = |xml| {
        zip::ZipArchive::new(Cursor::new(bytes))
            .ok()?
            .by_name("content.xml")
            .ok()?
            .read_to_end(xml)
            .ok()
    };
    read(&mut xml);
    let (mut reader, mut sheets) = (quick_xml::Reader::from_reader(&xml[..]), Vec::<Cells>::new());
    let (mut rows, mut column) = (0..0, 0);
    loop {
        let element = match reader.read_event().unwrap_or(Event::Eof) {
            Event::Start(element) | Event::Empty(element) => element,
            Event::Eof => return sheets,
            _ => continue,
        };
        let attribute = |name: &str| Some(element.try_get_attribute(name).ok()??.value);
        let repeats = |name| {
            attribute(name).and_then(|count| count.parse::<u32>().ok()).unwrap_or(1) as usize
        };
        match element.name().as_ref() {
            "table:table" => {
                sheets.push(Cells::new());
                rows = 0..0;
            }
            "table:table-row" => {
                (rows, column) = (rows.end..rows.end + repeats("table:number-rows-repeated"), 0)
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let columns = column..column + repeats("table:number-columns-repeated");
                if let Some(cells) = sheets
                    .last_mut()
                    .filter(|_| attribute("office:value-type").as_deref() == Some("percentage"))
                {
                    cells.extend(
                        rows.clone()
                            .flat_map(|row| columns.clone().map(move |column| (row, column))),
                    );
                }
                column = columns.end;
            }
            _ => {}
        }
    }
}
