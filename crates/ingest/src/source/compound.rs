//! The container of an xls workbook.

use std::borrow::Cow;
use std::io::{Cursor, Read};

use super::biff::number;

const ENTRY_BYTES: usize = 128;
/// Within an entry of the directory: its left sibling, its right one, and its first child.
const LINKS: usize = 68;

pub fn workbook_stream(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    let source = file.open_stream("Workbook").or_else(|_| file.open_stream("Book")).ok()?;
    let mut stream = Vec::new();
    source.take(bytes.len() as u64).read_to_end(&mut stream).ok()?;
    Some(stream)
}

/// Some programs write the directory's tree out of order. Spreadsheets do not mind, but `cfb` does.
pub fn with_a_sound_directory(bytes: &[u8]) -> Cow<'_, [u8]> {
    let is_refused = cfb::CompoundFile::open(Cursor::new(bytes)).is_err();
    is_refused.then(|| with_the_workbook_alone(bytes)).flatten().map_or(bytes.into(), Cow::Owned)
}

/// A tree of one entry has no order to get wrong.
fn with_the_workbook_alone(bytes: &[u8]) -> Option<Vec<u8>> {
    let word = |at: usize| bytes.get(at..at.checked_add(4)?).map(number);
    let size = [512, 4096]
        .into_iter()
        .find(|size: &usize| bytes.get(30) == Some(&(size.ilog2() as u8)))?;
    let start = |sector: usize| {
        sector.checked_add(1)?.checked_mul(size).filter(|start| *start < bytes.len())
    };
    let next = |sector: &usize| {
        // The header lists the first 109 sectors of the allocation table, which serve 7 MB.
        let (table, slot) = (sector / (size / 4), sector % (size / 4));
        word(start(word(76 + 4 * Some(table).filter(|table| *table < 109)?)?)? + 4 * slot)
    };
    let sectors = std::iter::successors(word(48), next).take(1_000).map_while(start);
    let entries =
        Vec::from_iter(sectors.flat_map(|start| (start..start + size).step_by(ENTRY_BYTES)));
    let is_named = |at: usize, name: &str| {
        let spelled = Vec::from_iter(name.bytes().chain([0]).flat_map(|letter| [letter, 0]));
        bytes.get(at..at + spelled.len()).is_some_and(|own| own.eq_ignore_ascii_case(&spelled))
    };
    let index = ["Workbook", "Book"]
        .into_iter()
        .find_map(|name| entries.iter().position(|at| is_named(*at, name)))?;
    let mut mended = bytes.to_vec();
    mended.get_mut(entries[index] + LINKS..)?.get_mut(..8)?.fill(0xff);
    mended
        .get_mut(entries[0] + LINKS + 8..)?
        .get_mut(..4)?
        .copy_from_slice(&(index as u32).to_le_bytes());
    Some(mended)
}
