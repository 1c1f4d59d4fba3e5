//! From bytes to text, with `\n` at the end of each line.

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
    if encoding == WINDOWS_1252 {
        notices.push("the text is not Unicode, and is read as Windows-1252".into());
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
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}
