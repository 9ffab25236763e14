//! Our TOML: the week's settings at the top, and a table for each teacher, group, room, lesson or rule.

use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::record::{Cell, Record, Records, Section, known_key};
use crate::input::{Diagnostic, Text};
use crate::schedule::model::Origin;

/// The origin of each line, and its offset.
pub(super) fn lines(text: &Text) -> Vec<(usize, Origin)> {
    let file: Arc<str> = text.name.as_str().into();
    let origin = |(line, content): (u64, &str)| {
        let shown: String = content.chars().take(200).collect();
        (text.span_of(content).start, Origin { file: file.clone(), line, text: shown.into() })
    };
    (1..).zip(text.content.split('\n')).map(origin).collect()
}

struct Reader(Vec<(usize, Origin)>);

impl Reader {
    fn origin<T>(&self, item: &Spanned<T>) -> &Origin {
        &self.0[self.0.partition_point(|line| line.0 <= item.span().start) - 1].1
    }

    fn scalar(&self, value: &Spanned<DeValue<'_>>) -> Result<String, Diagnostic> {
        match value.get_ref() {
            DeValue::String(text) => Ok(text.to_string()),
            DeValue::Integer(number) => Ok(number.to_string()),
            DeValue::Float(number) => Ok(number.to_string()),
            DeValue::Boolean(truth) => Ok(truth.to_string()),
            DeValue::Datetime(date) => Ok(date.to_string()),
            _ => Err(self.origin(value).error("expected a text, a number, or a list of them")),
        }
    }

    fn cell(&self, key: &'static str, value: &Spanned<DeValue<'_>>) -> Result<Cell, Diagnostic> {
        let list = value.get_ref().as_array();
        let items = list
            .map_or(std::slice::from_ref(value), |list| list)
            .iter()
            .map(|item| self.scalar(item));
        let (items, origin) = (items.collect::<Result<_, _>>()?, self.origin(value).clone());
        Ok(Cell { key, items, is_list: list.is_some(), origin })
    }

    fn record(&self, section: Section, value: &Spanned<DeValue<'_>>) -> Result<Record, Diagnostic> {
        let mut record = Record { cells: Vec::new(), origin: self.origin(value).clone() };
        match value.get_ref() {
            DeValue::Table(table) => {
                for (key, value) in table {
                    record.set(self.cell(
                        known_key(key.get_ref(), section.keys(), self.origin(key))?,
                        value,
                    )?)?;
                }
            }
            _ => record.set(self.cell("name", value)?)?,
        }
        Ok(record)
    }
}

pub(super) fn records(text: &Text) -> Result<Records, Diagnostic> {
    let root = DeTable::parse(&text.content).map_err(|error| {
        let start = text.content.floor_char_boundary(error.span().map_or(0, |span| span.start));
        let is_table = text.name.to_lowercase().ends_with(".csv");
        let advice = if is_table { "; for CSV files, name their folder" } else { "" };
        text.error(start..start, format!("this is not valid TOML: {}{advice}", error.message()))
    })?;
    let (reader, mut records) = (Reader(lines(text)), Records::new(&text.name));
    let mut week = Record { cells: Vec::new(), origin: reader.0[0].1.clone() };
    let keys = [Section::Week.keys(), &Section::ALL.map(Section::name)[1..]].concat();
    for (key, value) in root.get_ref() {
        let key = known_key(key.get_ref(), &keys, reader.origin(key))?;
        let Some(section) = Section::named(key).filter(|&section| section != Section::Week) else {
            week.set(reader.cell(key, value)?)?;
            continue;
        };
        for item in value.get_ref().as_array().map_or(std::slice::from_ref(value), |list| list) {
            records.push(section, reader.record(section, item)?)?;
        }
    }
    if week.get("version").is_none() {
        return Err(Diagnostic::about_file(
            &text.name,
            "a timetable file starts with `version = 1`",
        ));
    }
    records.push(Section::Week, week)?;
    Ok(records)
}
