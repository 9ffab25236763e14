//! A problem written out as our tables: a folder of CSV files, or a workbook with help and drop-downs.

use std::path::{Path, PathBuf};

use rust_xlsxwriter::{
    DataValidation, DataValidationErrorStyle, Format, Formula, Workbook, Worksheet, XlsxError,
};

use super::Unsuited;
use super::model::{MAX_ITEMS, Problem};
use super::read::{Cell, KINDS, Record, Records, Section, WAYS};
use super::write::{for_spreadsheets, heading};

/// Lines of a table's name, or `kind`; a column or a kind; and what it means. Tabs separate them.
const HELP: &str = include_str!("help.tsv");
const LAST_ROW: u32 = MAX_ITEMS as u32;
/// In pixels, and in characters.
const MAX_COLUMN_WIDTH: u32 = 360;
const HELP_WIDTHS: [u16; 3] = [10, 14, 110];

impl Problem {
    /// The path and content of each file that states the same problem: a workbook at a `path` that ends in
    /// `.xlsx`, or CSV files in a folder.
    ///
    /// # Errors
    /// If the path has another extension, the problem is one of ITC, or a cell cannot hold one of its names.
    pub fn to_tables(&self, path: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>, Unsuited> {
        files(
            self.records
                .as_ref()
                .ok_or_else(|| Unsuited("a problem of ITC has no tables".to_owned()))?,
            path,
        )
    }
}

pub(super) fn files(records: &Records, path: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>, Unsuited> {
    let tables = Section::ALL
        .into_iter()
        .map(|section| Ok((section, rows(records, section)?)))
        .collect::<Result<Vec<_>, _>>()?;
    let file = |(section, rows): &(Section, Vec<_>)| {
        (path.join(format!("{}.csv", section.name())), for_spreadsheets(rows).into())
    };
    match path.extension() {
        None => Ok(tables.iter().map(file).collect()),
        Some(end) if end.eq_ignore_ascii_case("xlsx") => Ok(vec![(
            path.to_owned(),
            workbook(&tables).map_err(|error| Unsuited(error.to_string()))?,
        )]),
        Some(_) => Err(Unsuited(format!(
            "{} must end in .xlsx, or be a folder for CSV files",
            path.display()
        ))),
    }
}

/// Text that reads back as the same items.
fn spelled(cell: &Cell) -> Result<String, Unsuited> {
    if let Some(item) =
        cell.items.iter().find(|item| cell.is_list && item.contains([';', '|', '\n']))
    {
        return Err(Unsuited(format!(
            "{}: a cell cannot list `{item}`, which holds a separator",
            cell.origin
        )));
    }
    // Alone, an item would be split at its commas, and a number be taken for a count of days or periods.
    let is_lone =
        cell.is_list && cell.items.len() == 1 && !["name", "building"].contains(&cell.key);
    let is_misleading = |item: &str| item.contains(',') || ["days", "periods"].contains(&cell.key);
    Ok(cell.text() + if is_lone && is_misleading(&cell.items[0]) { ";" } else { "" })
}

/// With the heading first.
fn rows(records: &Records, section: Section) -> Result<Vec<Vec<String>>, Unsuited> {
    let row = |record: &Record| {
        section
            .keys()
            .iter()
            .map(|key| record.get(key).map_or(Ok(String::new()), spelled))
            .collect::<Result<Vec<_>, _>>()
    };
    let (keys, rows) = (
        section.keys().iter().map(|&key| key.to_owned()),
        records[section].iter().map(row).collect::<Result<Vec<_>, _>>()?,
    );
    if section != Section::Week {
        return Ok([keys.collect()].into_iter().chain(rows).collect());
    }
    let settings = keys.zip(rows.concat()).map(|(key, value)| vec![key, value]);
    Ok([["setting", "value"].map(String::from).to_vec()].into_iter().chain(settings).collect())
}

fn help() -> impl Iterator<Item = Vec<&'static str>> {
    HELP.lines().map(|line| line.split('\t').collect())
}

/// The drop-down of a column, and the help that shows in its cells.
fn guidance(section: Section, key: &str) -> Result<DataValidation, XlsxError> {
    let names_of = |table: Section| Formula::new(format!("={}!$A$2:$A${LAST_ROW}", table.name()));
    let kinds = || {
        let first = 2 + help().take_while(|line| line[0] != "kind").count();
        Formula::new(format!("=help!$B${first}:$B${}", first + KINDS.len() - 1))
    };
    let plain = DataValidation::new();
    let choices = match (section, key) {
        (Section::Lessons | Section::Rules, "teachers") => {
            plain.allow_list_formula(names_of(Section::Teachers))
        }
        (Section::Lessons | Section::Rules, "groups") => {
            plain.allow_list_formula(names_of(Section::Groups))
        }
        (_, "rooms" | "home") => plain.allow_list_formula(names_of(Section::Rooms)),
        (_, "kind") => plain.allow_list_formula(kinds()),
        (_, "each") => plain.allow_list_strings(&WAYS)?,
        (_, "per") => {
            plain.allow_list_strings(&["week", "day", "working-day", "period", "period-of-day"])?
        }
        (_, "unit") => plain.allow_list_strings(&[
            "periods",
            "meetings",
            "days",
            "busy-periods",
            "periods-of-day",
            "buildings",
            "rooms",
        ])?,
        (_, "charge") => plain.allow_list_strings(&["once", "by-size"])?,
        _ => plain.allow_any_value(),
    };
    // A cell may list several names, which no drop-down offers.
    let choices = choices
        .set_error_style(DataValidationErrorStyle::Information)
        .show_error_message(key == "kind");
    choices.set_input_message(meaning(section, key))
}

fn meaning(section: Section, key: &str) -> &'static str {
    help().find(|line| line[..2] == [section.name(), key]).map_or("", |line| line[2])
}

/// Its columns are formatted as text, or a spreadsheet would turn `1-3` into a date.
fn sheet(section: Section, rows: &[Vec<String>]) -> Result<Worksheet, XlsxError> {
    let (mut sheet, text) = (Worksheet::new(), Format::new().set_num_format("@"));
    sheet
        .set_name(section.name())?
        .set_column_range_format(0, rows[0].len() as u16 - 1, &text)?
        .set_freeze_panes(1, 0)?;
    sheet.write_row_with_format(0, 0, &rows[0], &heading().set_num_format("@"))?;
    sheet.write_row_matrix(1, 0, &rows[1..])?.set_autofit_max_width(MAX_COLUMN_WIDTH).autofit();
    for (place, key) in (0_u16..).zip(section.keys()).filter(|(_, key)| **key != "notes") {
        let (guidance, row) = (guidance(section, key)?, u32::from(place) + 1);
        match section {
            Section::Week => sheet.add_data_validation(row, 1, row, 1, &guidance)?,
            _ => sheet.add_data_validation(1, place, LAST_ROW, place, &guidance)?,
        };
    }
    Ok(sheet)
}

fn workbook(tables: &[(Section, Vec<Vec<String>>)]) -> Result<Vec<u8>, XlsxError> {
    let mut book = Workbook::new();
    for (section, rows) in tables {
        book.push_worksheet(sheet(*section, rows)?);
    }
    let sheet = book.add_worksheet().set_name("help")?.set_freeze_panes(1, 0)?;
    sheet
        .write_row_with_format(0, 0, ["sheet", "column", "meaning"], &heading())?
        .write_row_matrix(1, 0, help())?;
    (0..)
        .zip(HELP_WIDTHS)
        .try_for_each(|(column, width)| sheet.set_column_width(column, width).map(drop))?;
    book.save_to_buffer()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_help_has_every_column_and_kind() {
        for section in Section::ALL {
            assert!(
                section
                    .keys()
                    .iter()
                    .all(|&key| key == "notes" || !meaning(section, key).is_empty()),
                "{section:?}"
            );
        }
        assert!(
            help()
                .filter(|line| line[0] == "kind")
                .map(|line| line[1])
                .eq(KINDS.iter().map(|kind| kind.0))
        );
    }
}
