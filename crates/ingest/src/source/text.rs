//! From bytes to text, with `\n` at the end of each line.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Error;

pub fn decode(file: &str, bytes: &[u8], notices: &mut Vec<String>) -> Result<String, Error> {
    let (encoding, start) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let (text, _) = encoding.decode_without_bom_handling(&bytes[start..]);
    // Old programs end a file with Ctrl-Z, or pad it with zeros.
    let text = text.trim_end_matches(['\u{1a}', '\0']);
    if text.contains('\0') {
        return Err(Error::new(
            file,
            "the file is not text in UTF-8, UTF-16 or a Windows code page, \
             nor xlsx, xls, ods or Parquet; save it as one of those",
        ));
    }
    if ![UTF_8, UTF_16BE, UTF_16LE].contains(&encoding) {
        let name = encoding.name();
        notices.push(format!(
            "the text is not Unicode, and is read as {name}; save it as UTF-8 if a name looks wrong"
        ));
    }
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

/// Code pages differ in letters and agree in digits, so a wrong one can spoil only a name.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(1024)];
    let zeros = |offset| start.iter().skip(offset).step_by(2).filter(|byte| **byte == 0).count();
    match [0, 1].map(|offset| zeros(offset) > start.len() / 4) {
        [true, false] => UTF_16BE,
        [false, true] => UTF_16LE,
        _ if is_mostly_utf8(bytes) => UTF_8,
        _ => code_page(bytes),
    }
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut good, mut bad) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        good += chunk.valid().bytes().filter(|byte| *byte >= 0xc0).count();
        bad += usize::from(!chunk.invalid().is_empty());
    }
    good >= 2 * bad
}

fn code_page(bytes: &[u8]) -> &'static Encoding {
    // Lone dashes and hard spaces are the same in all of Windows's pages, and would only mislead.
    let has_letter =
        |[first, second]: &[u8; 2]| *first >= 0xc0 || !(first.is_ascii() || second.is_ascii());
    let Some(first) = bytes.array_windows().position(has_letter) else { return WINDOWS_1252 };
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[first.saturating_sub(64)..bytes.len().min(first + (1 << 16))], false);
    detector.guess(None, Utf8Detection::Deny)
}
