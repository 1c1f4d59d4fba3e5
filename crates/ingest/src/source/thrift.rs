//! Just enough of Thrift's compact encoding to see the sizes that a Parquet file declares.

use crate::limits::MAX_DEPTH;

pub enum Value {
    Integer(i64),
    List(Vec<Value>),
    Record(Vec<(i64, Value)>),
    Other,
}

impl Value {
    /// Reads the record at the start of `bytes`, and moves past it. `None` if it is malformed.
    pub fn read(bytes: &mut &[u8]) -> Option<Self> {
        value(bytes, RECORD, 0)
    }

    pub fn field(&self, id: i64) -> Option<&Self> {
        let Self::Record(fields) = self else { return None };
        fields.iter().rev().find(|(other, _)| *other == id).map(|(_, value)| value)
    }

    /// A field that is a count, a size or a code.
    pub fn size(&self, id: i64) -> Option<usize> {
        let Self::Integer(value) = self.field(id)? else { return None };
        usize::try_from(*value).ok()
    }

    pub fn list(&self, id: i64) -> Option<&[Self]> {
        let Self::List(items) = self.field(id)? else { return None };
        Some(items)
    }
}

const BYTE: u8 = 3;
const RECORD: u8 = 12;

fn value(bytes: &mut &[u8], kind: u8, depth: usize) -> Option<Value> {
    let skip = |bytes: &mut &[u8], count: usize| bytes.split_off(..count).map(|_| Value::Other);
    match kind {
        _ if depth > MAX_DEPTH => None,
        1 | 2 => Some(Value::Other),
        BYTE => skip(bytes, 1),
        4..=6 => signed(bytes).map(Value::Integer),
        7 => skip(bytes, 8),
        8 => unsigned(bytes).and_then(|length| skip(bytes, length.try_into().ok()?)),
        9 | 10 => {
            let head = *bytes.split_off_first()?;
            let count = if head >> 4 == 15 { unsigned(bytes)? } else { u64::from(head >> 4) };
            // In a list a boolean takes a byte.
            let kind = (head & 15).max(BYTE);
            (0..count)
                .map(|_| value(bytes, kind, depth + 1))
                .collect::<Option<_>>()
                .map(Value::List)
        }
        RECORD => {
            let (mut fields, mut id) = (Vec::new(), 0_i64);
            while let head @ 1.. = *bytes.split_off_first()? {
                id = if head >> 4 == 0 {
                    signed(bytes)?
                } else {
                    id.checked_add((head >> 4).into())?
                };
                fields.push((id, value(bytes, head & 15, depth + 1)?));
            }
            Some(Value::Record(fields))
        }
        _ => None,
    }
}

fn unsigned(bytes: &mut &[u8]) -> Option<u64> {
    let length = bytes.iter().take(10).position(|byte| *byte < 128)? + 1;
    Some(
        bytes
            .split_off(..length)?
            .iter()
            .rev()
            .fold(0, |sum, byte| sum << 7 | u64::from(byte & 127)),
    )
}

fn signed(bytes: &mut &[u8]) -> Option<i64> {
    unsigned(bytes).map(|zigzag| (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
}
