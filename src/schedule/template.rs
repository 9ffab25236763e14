//! A small problem to start from, in each format.

use std::path::{Path, PathBuf};

use super::Unsuited;
use super::read::{Cell, Record, Section, records_of};
use crate::util::markup::to_csv;

const TOML: &str = include_str!("../../examples/timetables/template.toml");

/// A small problem to start from.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Template;

impl Template {
    /// Its text.
    pub const TOML: &str = TOML;

    /// The path and content of each of its files: at a `path` that ends in `.toml` or `.xlsx`, or as
    /// CSV files in a folder.
    ///
    /// # Errors
    /// If the path has another extension.
    pub fn files(path: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>, Unsuited> {
        let content = match path.extension().map(std::ffi::OsStr::to_ascii_lowercase) {
            Some(end) if end == "toml" => TOML.into(),
            Some(end) if end == "xlsx" => {
                workbook().map_err(|error| Unsuited(error.to_string()))?
            }
            Some(_) => {
                let message = "a template ends in .toml or .xlsx, or is a folder for CSV files";
                return Err(Unsuited(message.to_owned()));
            }
            None => {
                let file = |(name, rows): (_, Vec<_>)| {
                    (path.join(format!("{name}.csv")), to_csv(&rows).into())
                };
                return Ok(tables().into_iter().map(file).collect());
            }
        };
        Ok(vec![(path.to_owned(), content)])
    }
}

/// The name and the rows of each table.
fn tables() -> Vec<(&'static str, Vec<Vec<String>>)> {
    let records = records_of(TOML).expect("the template is tested");
    let table = |section: Section| {
        let keys = section.keys();
        let row = |record: &Record| {
            keys.iter()
                .map(|key| record.get(key).map(Cell::text).unwrap_or_default())
                .collect::<Vec<_>>()
        };
        let mut rows = vec![keys.iter().map(|&key| key.to_owned()).collect::<Vec<_>>()];
        rows.extend(records[section].iter().map(row));
        if section == Section::Week {
            let settings =
                rows[0].iter().zip(&rows[1]).map(|(key, value)| vec![key.clone(), value.clone()]);
            rows = [vec!["setting".to_owned(), "value".to_owned()]]
                .into_iter()
                .chain(settings)
                .collect();
        }
        (section.name(), rows)
    };
    Section::ALL.map(table).to_vec()
}

/// Its columns are formatted as text, or a spreadsheet would turn `1-3` into a date.
fn workbook() -> Result<Vec<u8>, rust_xlsxwriter::XlsxError> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let text = rust_xlsxwriter::Format::new().set_num_format("@");
    for (name, rows) in tables() {
        let sheet = book.add_worksheet().set_name(name)?;
        sheet
            .set_column_range_format(0, rows[0].len() as u16 - 1, &text)?
            .set_freeze_panes(1, 0)?;
        sheet.write_row_with_format(0, 0, &rows[0], &text.clone().set_bold())?;
        sheet.write_row_matrix(1, 0, &rows[1..])?.autofit();
    }
    book.save_to_buffer()
}
