//! XTbML, the Society of Actuaries' format: rates by age, or by age and year.

use outlast_household::MAX_AGE;
use quick_xml::events::Event;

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
    scaling: String,
    table_count: usize,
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

pub fn read(file: &str, xml: &str) -> Result<Rates, Error> {
    let document = Document::parse(file, xml)?;
    let refuse = |problem: String| Err(Error::new(file, problem));
    let content = Words::new(&document.content_type);
    if !content.is_empty()
        && (!content.has("mortality|cso|life") || content.has("scale|improvement"))
    {
        return refuse(format!(
            "the table is of {}; give one of mortality",
            quoted(&document.content_type)
        ));
    }
    if document.table_count > 1 {
        return refuse(
            "the file has several tables, as for select and ultimate rates; give one by age alone"
                .into(),
        );
    }
    if !matches!(document.scaling.trim(), "" | "0") {
        return refuse(format!(
            "the scaling factor is {}; give a table of plain rates",
            quoted(&document.scaling)
        ));
    }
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

    let sex = sex_in(&Words::new(&document.name)).or(sex_in(&Words::new(&document.description)));
    let rates = document.values.iter().map(|Value { line, outer, inner, text }| {
        let refuse = |problem: String| Error::new(format!("{file}, line {line}"), problem);
        let (age, year) = if age_is_inner { (*inner, *outer) } else { (*outer, *inner) };
        let age = age.and_then(|age| u32::try_from(age).ok()).filter(|age| *age <= MAX_AGE);
        let year = year.filter(|year| (1500..=2500).contains(year));
        let age = (age.filter(|_| year.is_some() == (axes.len() == 2))).ok_or_else(|| {
            refuse("the value has no proper age or year in `t`; correct it".into())
        })?;
        let value = text
            .trim()
            .parse()
            .map_err(|_| refuse(format!("{} is not a number; correct it", quoted(text))))?;
        Ok(Rate { sex, year, age, value, at: (*line, None) })
    });
    Ok(Rates {
        place: file.into(),
        how: format!("XTbML table {}", quoted(&document.name)),
        years_are_births: axes.iter().any(|axis| axis.has("birth|cohort")),
        rates: rates.collect::<Result<_, Error>>()?,
    })
}

impl Document {
    /// Entities are never expanded, so a file cannot grow, or reach outside itself.
    fn parse(file: &str, xml: &str) -> Result<Self, Error> {
        let mut reader = quick_xml::Reader::from_str(xml);
        reader.config_mut().expand_empty_elements = true;
        let mut document = Self::default();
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
                        "TableDescription" => document.description = text,
                        "ContentType" => document.content_type = text,
                        "ScalingFactor" => document.scaling = text,
                        "AxisName" if document.axes.len() < 8 => document.axes.push(text),
                        "Table" => document.table_count += 1,
                        "Y" => {
                            let outer = open.iter().rev().find_map(|place| *place);
                            document.values.push(Value {
                                line,
                                outer,
                                inner: place,
                                text: text.into(),
                            });
                            Limit::Cells.check(file, document.values.len())?;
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
