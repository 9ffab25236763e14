//! A small problem to start from, in each format.

use super::read::{Cell, Record, Section, records_of};
use crate::util::markup::to_csv;

pub(crate) const TOML: &str = include_str!("../../examples/timetables/template.toml");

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

/// The name and the content of each file.
pub(crate) fn csv_files() -> Vec<(String, String)> {
    tables().into_iter().map(|(name, rows)| (format!("{name}.csv"), to_csv(&rows))).collect()
}

/// Its columns are formatted as text, or a spreadsheet would turn `1-3` into a date.
pub(crate) fn workbook() -> Result<Vec<u8>, rust_xlsxwriter::XlsxError> {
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
