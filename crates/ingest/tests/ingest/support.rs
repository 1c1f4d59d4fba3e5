use std::io::{Cursor, Write};

use outlast_ingest::{Error, HistoryOptions, Markets, read_histories_from};

pub const CLEAN: &str = "year,stocks_real,bonds_real\n2001,0.125,0.04\n2002,-0.21,0.065\n2003,0.3,-0.02\n2004,0.07,0.01\n";

pub fn read(bytes: impl AsRef<[u8]>) -> Result<Markets, Error> {
    read_with(bytes, |_| {})
}

pub fn read_with(
    bytes: impl AsRef<[u8]>,
    set: impl FnOnce(&mut HistoryOptions),
) -> Result<Markets, Error> {
    let mut options = HistoryOptions::default();
    set(&mut options);
    read_histories_from("file", bytes.as_ref(), &options)
}

/// A file that `tests/files/make.py` wrote.
pub fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/files/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[track_caller]
pub fn assert_close(found: &[Option<f64>], expected: &[f64]) {
    let is_close = |(found, expected): (&Option<f64>, &f64)| match found {
        Some(found) => (found - expected).abs() < 1e-12,
        None => expected.is_nan(),
    };
    let is_same = found.len() == expected.len() && found.iter().zip(expected).all(is_close);
    assert!(is_same, "{found:?} is not {expected:?}");
}

#[track_caller]
pub fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, parts: &[&str]) {
    let message = result.expect_err(&format!("expected {parts:?}")).to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message}\nlacks one of {parts:?}");
}

#[track_caller]
pub fn assert_notice(notices: &[String], part: &str) {
    assert!(notices.iter().any(|notice| notice.contains(part)), "{notices:#?} lack {part:?}");
}

pub fn zip(parts: &[(String, String)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        let options = zip::write::SimpleFileOptions::default().compression_level(Some(1));
        archive.start_file(name, options).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// A workbook from each sheet's name and its cells, split by commas.
pub fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(number) => format!("<c><v>{number}</v></c>"),
        Err(_) => format!("<c t=\"inlineStr\"><is><t>{}</t></is></c>", text.replace('&', "&amp;")),
    };
    let row = |line: &str| format!("<row>{}</row>", line.split(',').map(cell).collect::<String>());
    let sheets: Vec<_> =
        sheets.iter().map(|(name, csv)| (*name, csv.lines().map(row).collect())).collect();
    xlsx_of_rows(&sheets)
}

pub fn xlsx_of_rows(sheets: &[(&str, String)]) -> Vec<u8> {
    const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: usize, kind: &str, target: &str| {
        format!("<Relationship Id=\"r{id}\" Type=\"{TYPES}/{kind}\" Target=\"{target}\"/>")
    };
    let (mut parts, mut names, mut links) = (Vec::new(), String::new(), String::new());
    for (id, (name, rows)) in sheets.iter().enumerate() {
        let target = format!("worksheets/{id}.xml");
        names += &format!("<sheet name=\"{name}\" sheetId=\"{id}\" r:id=\"r{id}\"/>");
        links += &link(id, "worksheet", &target);
        parts.push((
            format!("xl/{target}"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    let root = link(0, "officeDocument", "xl/workbook.xml");
    parts.extend([
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        (
            "xl/workbook.xml".into(),
            format!("<workbook xmlns:r=\"{TYPES}\"><sheets>{names}</sheets></workbook>"),
        ),
    ]);
    zip(&parts)
}

/// Made-up figures in the layout of the Macrohistory Database.
pub const MACROHISTORY: &str = "\
year,country,iso,cpi,eq_tr,housing_tr,bond_tr,bill_rate,eq_tr_interp
1900,Japan,JPN,1,0.5,0.1,0.1,,
1901,Japan,JPN,2,1.2,0.1,0.1,,
1902,Japan,JPN,4,,0.1,0.2,0.04,1
1903,Japan,JPN,4,-0.1,0.1,0.05,0.03,
1900,Canada,CAN,5,,,,,
1901,Canada,CAN,6,,,,,
1900,USA,USA,10,0.1,0.2,0.03,0.02,
1901,USA,USA,11,0.21,0.32,0.1,0.1,
";

/// Made-up rates in XTbML, by age and year.
pub const XTBML: &str = r#"<?xml version="1.0" encoding="utf-8"?>
<XTbML>
  <ContentClassification>
    <ContentType tc="3">Generational Mortality</ContentType>
    <TableName>Made up &#8211; Female</TableName>
  </ContentClassification>
  <Table>
    <MetaData>
      <ScalingFactor>0</ScalingFactor>
      <AxisDef id="Age"><AxisName>Age</AxisName></AxisDef>
      <AxisDef id="Year"><AxisName>Year</AxisName></AxisDef>
    </MetaData>
    <Values>
      <Axis t="100"><Axis><Y t="2000">0.3</Y><Y t="2001">0.25</Y></Axis></Axis>
      <Axis t="101"><Axis><Y t="2000">0.5</Y><Y t="2001">0.45</Y></Axis></Axis>
    </Values>
  </Table>
</XTbML>"#;
