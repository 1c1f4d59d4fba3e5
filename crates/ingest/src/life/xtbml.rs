//! XTbML, the Society of Actuaries' format: rates by age, or by age and year.

use outlast_household::MAX_AGE;
use quick_xml::events::Event;

use super::publishers::{check_content, pick};
use super::rates::{Rate, Rates, sex_in};
use crate::Error;
use crate::error::damaged;
use crate::limits::Limit;
use crate::words::{Words, listed, quoted};

const KIND: &str = "XTbML file";

#[derive(Default)]
struct Document {
    name: String,
    description: String,
    content_type: String,
    tables: Vec<Part>,
}

/// One table of a document.
#[derive(Default)]
struct Part {
    description: String,
    scaling: String,
    axes: Vec<String>,
    values: Vec<Value>,
}

struct Value {
    line: usize,
    /// Its place along the outer axis, if there are two, and along the inner.
    outer: Option<i32>,
    inner: Option<i32>,
    text: Box<str>,
}

/// `wanted` picks one table of several.
pub fn read(file: &str, xml: &str, wanted: Option<&str>) -> Result<Rates, Error> {
    let whole = Document::parse(file, xml)?;
    let refuse = |problem: String| Err(Error::new(file, problem));
    let names = Vec::from_iter(whole.tables.iter().map(|table| table.description.clone()));
    let document =
        &whole.tables[pick(&names, wanted).map_err(|problem| Error::new(file, problem))?];
    check_content(&whole.content_type, &document.scaling)
        .map_err(|problem| Error::new(file, problem))?;
    let axes: Vec<Words> = document.axes.iter().map(Words::new).collect();
    let is_year = |axis: &Words| axis.has("year|cohort") && !axis.has("policy|duration");
    let age_is_inner = match &axes[..] {
        [age] if age.has("age") => true,
        [year, age] if age.has("age") && is_year(year) => true,
        [age, year] if age.has("age") && is_year(year) => false,
        _ => {
            let axes = listed(document.axes.iter().map(quoted));
            return refuse(format!(
                "the table's axes are {axes}; give one by age, or by age and year"
            ));
        }
    };

    let sex = [&document.description, &whole.name, &whole.description]
        .into_iter()
        .find_map(|text| sex_in(&Words::new(text)));
    let rates =
        document.values.iter().map(|Value { line, outer, inner, text }| {
            let refuse = |problem: String| Error::new(format!("{file}, line {line}"), problem);
            let (age, year) = if age_is_inner { (*inner, *outer) } else { (*outer, *inner) };
            let age = age.and_then(|age| u32::try_from(age).ok()).filter(|age| *age <= MAX_AGE);
            let year = year.filter(|year| (1500..=2500).contains(year));
            let age = (age.filter(|_| year.is_some() == (axes.len() == 2))).ok_or_else(|| {
                refuse("the value has no proper age or year in `t`; correct it".into())
            })?;
            let value =
                text.trim().parse().ok().filter(|value: &f64| value.is_finite()).ok_or_else(
                    || refuse(format!("{} is not a number; correct it", quoted(text))),
                )?;
            Ok(Rate { sex, year, age, value, at: (*line, None) })
        });
    Ok(Rates {
        place: file.into(),
        how: format!(
            "XTbML table {}",
            quoted(if names.len() > 1 { &document.description } else { &whole.name })
        ),
        years_are_births: axes.iter().any(|axis| axis.has("birth|cohort")),
        rates: rates.collect::<Result<_, Error>>()?,
    })
}

impl Document {
    /// Entities are never expanded, so a file cannot grow, or reach outside itself.
    fn parse(file: &str, xml: &str) -> Result<Self, Error> {
        let mut reader = quick_xml::Reader::from_str(xml);
        reader.config_mut().expand_empty_elements = true;
        let (mut document, mut part, mut cells) = (Self::default(), Part::default(), 0);
        // The `t` of each open element.
        let mut open: Vec<Option<i32>> = Vec::new();
        let (mut text, mut line, mut counted) = (String::new(), 1, 0);
        loop {
            let event = reader.read_event();
            let position = (reader.buffer_position() as usize).clamp(counted, xml.len());
            line += xml.as_bytes()[counted..position].iter().filter(|byte| **byte == b'\n').count();
            counted = position;
            match event.map_err(|error| damaged(file, KIND, format!("line {line}: {error}")))? {
                Event::Start(element) => {
                    let place = element.try_get_attribute("t").ok().flatten();
                    open.push(place.and_then(|place| place.value.trim().parse().ok()));
                    Limit::Depth.check(file, open.len())?;
                    text.clear();
                }
                Event::Text(part) => text.push_str(&part.xml10_content()),
                Event::CData(part) => text.push_str(&part.xml10_content()),
                Event::GeneralRef(entity) => {
                    text.push(entity.resolve_char_ref().ok().flatten().unwrap_or('&'))
                }
                Event::End(element) => {
                    let (place, text) = (open.pop().flatten(), std::mem::take(&mut text));
                    match element.local_name().as_ref() {
                        "TableName" => document.name = text,
                        "TableDescription" if open.len() <= 2 => document.description = text,
                        "TableDescription" => part.description = text,
                        "ContentType" => document.content_type = text,
                        "ScalingFactor" => part.scaling = text,
                        "AxisName" if part.axes.len() < 8 => part.axes.push(text),
                        "Table" => {
                            document.tables.push(std::mem::take(&mut part));
                            Limit::Columns.check(file, document.tables.len())?;
                        }
                        "Y" => {
                            let outer = open.iter().rev().find_map(|place| *place);
                            part.values.push(Value {
                                line,
                                outer,
                                inner: place,
                                text: text.into(),
                            });
                            cells += 1;
                            Limit::Cells.check(file, cells)?;
                        }
                        _ => {}
                    }
                }
                Event::Eof if open.is_empty() => return Ok(document),
                Event::Eof => return Err(damaged(file, KIND, "it ends inside an element")),
                _ => {}
            }
        }
    }
}
