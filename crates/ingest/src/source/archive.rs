//! Measures a zipped workbook before calamine unpacks it.

use std::io::{Cursor, Read};

use quick_xml::events::{BytesStart, Event};

use crate::Error;
use crate::error::damaged;
use crate::limits::{Limit, MAX_UNPACKED_BYTES};

pub enum Kind {
    Xlsx,
    Ods,
}

pub fn inspect(file: &str, bytes: &[u8]) -> Result<Kind, Error> {
    let broken = |cause: &dyn std::fmt::Display| damaged(file, "workbook", cause);
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| broken(&error))?;
    let declared = archive.decompressed_size().unwrap_or(0);
    Limit::Unpacked.check(file, declared.try_into().unwrap_or(usize::MAX))?;

    // The declared sizes may be false, so each part is also unpacked and counted.
    let (mut kind, mut unpacked, mut part) = (None, 0, Vec::new());
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(|error| broken(&error))?;
        let name = String::from_utf8_lossy(entry.name_raw()).to_lowercase();
        part.clear();
        let room = (MAX_UNPACKED_BYTES - unpacked + 1) as u64;
        unpacked += entry.take(room).read_to_end(&mut part).map_err(|error| broken(&error))?;
        Limit::Unpacked.check(file, unpacked)?;
        if name.ends_with(".xml") || part.trim_ascii_start().starts_with(b"<") {
            measure_xml(file, &part)?;
        }
        match name.rsplit(['/', '\\']).next() {
            Some("workbook.xml") => kind = Some(Kind::Xlsx),
            _ if name == "content.xml" => kind = kind.or(Some(Kind::Ods)),
            _ => {}
        }
    }
    kind.ok_or_else(|| {
        Error::new(
            file,
            "this zip archive is not xlsx or ods; unpack it, or save it as one of those",
        )
    })
}

/// Checks the nesting, and what the repeats of an ods file and the styles of an xlsx file come to.
/// It stops where the part stops being XML, as calamine will.
fn measure_xml(file: &str, xml: &[u8]) -> Result<(), Error> {
    let mut reader = quick_xml::Reader::from_reader(xml);
    let config = reader.config_mut();
    (config.expand_empty_elements, config.check_end_names, config.allow_unmatched_ends) =
        (true, false, true);
    let (mut values, mut styles, mut longest_tag) = (0, 0_usize, 0);
    let (mut depth, mut repeats) = (0_usize, Repeats::default());
    loop {
        let before = reader.buffer_position() as usize;
        match reader.read_event().unwrap_or(Event::Eof) {
            Event::Start(element) => {
                depth += 1;
                Limit::Depth.check(file, depth)?;
                repeats.open(&element, before);
                match element.local_name().as_ref() {
                    "v" | "si" => values += 1,
                    "xf" | "font" | "fill" | "border" | "sheet" => styles += 1,
                    _ => {}
                }
                Limit::Cells.check(file, values)?;
                // Each style is a record of its own, with a copy of its font and format.
                longest_tag = longest_tag.max(element.len());
                Limit::Unpacked.check(file, styles.saturating_mul(200 + longest_tag))?;
            }
            Event::End(element) => {
                depth = depth.saturating_sub(1);
                repeats.close(element.name().as_ref(), before);
                Limit::Cells.check(file, repeats.cells_before + repeats.area)?;
                Limit::Unpacked.check(file, repeats.bytes)?;
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// Spreadsheets end a sheet with a million repeated empty rows, which cost nothing. A repeated
/// value, or one beyond those rows, does.
#[derive(Default)]
struct Repeats {
    cells_before: usize,
    area: usize,
    bytes: usize,
    rows: usize,
    row_repeats: usize,
    columns: usize,
    width: usize,
    /// Where the open cell starts, and how often it is repeated, if it has a value.
    cell: Option<(usize, usize)>,
    spaces: usize,
}

impl Repeats {
    fn open(&mut self, element: &BytesStart, position: usize) {
        let count = |name: &str| {
            let attribute = element.try_get_attribute(name).ok().flatten();
            // A count written in any odd way is taken to be large.
            attribute.map_or(1, |it| it.value.parse().unwrap_or(usize::MAX)).min(1 << 24)
        };
        match element.name().as_ref() {
            "table:table" => {
                let cells_before = self.cells_before + self.area;
                *self = Self { cells_before, bytes: self.bytes, ..Self::default() };
            }
            "table:table-row" => {
                self.row_repeats = count("table:number-rows-repeated");
                self.rows += self.row_repeats;
                self.columns = 0;
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let repeats = count("table:number-columns-repeated");
                self.columns += repeats;
                let attributes = element.attributes_raw();
                let has_value = attributes.contains("value") || attributes.contains("formula");
                (self.cell, self.spaces) = (has_value.then_some((position, repeats)), 0);
            }
            "text:s" => self.spaces += count("text:c"),
            _ => {}
        }
    }

    fn close(&mut self, name: &str, position: usize) {
        if name.ends_with("table-cell")
            && let Some((start, repeats)) = self.cell.take()
        {
            self.width = self.width.max(self.columns);
            self.area = self.rows.saturating_mul(self.width).min(usize::MAX / 2);
            let copies = repeats.saturating_mul(self.row_repeats.max(1));
            let size = position - start + self.spaces;
            self.bytes = self.bytes.saturating_add(size.saturating_mul(copies));
        }
    }
}
