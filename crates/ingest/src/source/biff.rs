//! Measures an xls workbook before calamine reads it. A record of 14 bytes can repeat a shared
//! string, or a shared formula, of many thousand.

use crate::limits::MAX_UNPACKED_BYTES;

pub const BEGIN: usize = 0x809;
pub const END: usize = 0x0a;
pub const SHEET: usize = 0x85;
const STRINGS: usize = 0xfc;
const CONTINUE: usize = 0x3c;
const STRING_CELL: usize = 0xfd;
pub const FORMULA_CELL: usize = 0x06;
const SHARED_FORMULAS: [usize; 2] = [0x4bc, 0x221];

/// The bytes that the sheets come to, counted no further than just past the limit. `None` if the
/// stream is not that of a workbook.
pub fn unpacked_size(stream: &[u8]) -> Option<usize> {
    let mut strings = records(stream).skip_while(|(kind, _)| *kind != STRINGS);
    let first = strings.next().map_or(&[][..], |(_, data)| data);
    let continued = strings.take_while(|(kind, _)| *kind == CONTINUE).map(|(_, data)| data);
    let lengths = Strings { part: first, continued }.lengths();

    let mut total = 0;
    for (_, sheet) in records(stream).filter(|(kind, _)| *kind == SHEET) {
        let (mut depth, mut formulas, mut longest_shared) = (0, 0, 0);
        for (kind, data) in records(stream.get(number(sheet.get(..4)?)..)?) {
            total += 4 + data.len();
            match kind {
                BEGIN => depth += 1,
                END if depth <= 1 => break,
                END => depth -= 1,
                STRING_CELL => total += lengths.get(number(data.get(6..10)?)).unwrap_or(&0),
                FORMULA_CELL => formulas += 1,
                _ if SHARED_FORMULAS.contains(&kind) => {
                    longest_shared = data.len().max(longest_shared)
                }
                _ => {}
            }
        }
        total += formulas * longest_shared;
        if total > MAX_UNPACKED_BYTES {
            break;
        }
    }
    Some(total)
}

pub fn number(little_endian: &[u8]) -> usize {
    little_endian.iter().rev().fold(0, |sum, byte| sum << 8 | usize::from(*byte))
}

pub fn records(mut stream: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, length) = stream.split_off(..4)?.split_at(2);
        Some((number(kind), stream.split_off(..number(length))?))
    })
}

/// The table of shared strings, which runs on from one record to the next.
struct Strings<'a, Parts> {
    part: &'a [u8],
    continued: Parts,
}

impl<'a, Parts: Iterator<Item = &'a [u8]>> Strings<'a, Parts> {
    fn lengths(mut self) -> Vec<usize> {
        self.take(8);
        std::iter::from_fn(|| self.skip_string()).collect()
    }

    fn take(&mut self, count: usize) -> Option<usize> {
        while self.part.is_empty() {
            self.part = self.continued.next()?;
        }
        self.part.split_off(..count).map(number)
    }

    fn skip_string(&mut self) -> Option<usize> {
        let (length, mut flags) = (self.take(2)?, self.take(1)?);
        let runs = if flags & 8 != 0 { self.take(2)? } else { 0 };
        let extra = if flags & 4 != 0 { self.take(4)? } else { 0 };
        for _ in 0..length {
            // Each part says anew whether a letter takes one byte or two.
            if self.part.is_empty() {
                flags = self.take(1)?;
            }
            self.take(1 + (flags & 1))?;
        }
        (0..4 * runs + extra).try_for_each(|_| self.take(1).map(drop))?;
        Some(length)
    }
}
