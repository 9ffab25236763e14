//! From rows of cells to records: finding the heading, and passing over titles, totals and other columns.

use std::sync::Arc;

use super::headings::Headings;
use super::names::hint;
use super::record::{Cell, Record, Section, key_form, known_key, match_key};
use crate::input::{Diagnostic, Text};
use crate::schedule::model::Origin;
use crate::util::markup::unguarded;

/// The heading is looked for among so many rows that are not blank.
const MAX_TITLE_ROWS: usize = 20;
/// What a spreadsheet shows, and saves, for a formula that has failed.
const ERRORS: [&str; 16] = [
    "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!",
    "#DATA!", "#NV", "#BEZUG!", "#WERT!", "#VALEUR!", "#NOM?", "#¡REF!",
];
/// The columns in which a date or a time is more likely the spreadsheet's doing than the user's.
const NAMING_KEYS: [&str; 7] =
    ["name", "subject", "teachers", "groups", "subgroups", "rooms", "lessons"];

/// What a workbook knows of a cell besides its text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    DateOrTime,
    /// The text is a formula, which has no value.
    Uncomputed,
}

/// A row that is not blank.
pub(super) struct Row {
    cells: Vec<String>,
    /// By column.
    pub marks: Vec<(usize, Mark)>,
    origin: Origin,
}

impl Row {
    pub fn new(file: &Arc<str>, line: u64, cells: Vec<String>) -> Option<Self> {
        let filled = cells.iter().rposition(|cell| !cell.trim().is_empty())?;
        let text =
            cells[..=filled].join(" | ").replace('\n', "; ").chars().take(200).collect::<String>();
        Some(Self {
            cells,
            marks: Vec::new(),
            origin: Origin { file: file.clone(), line, text: text.into() },
        })
    }

    fn known(&self, headings: Headings) -> usize {
        self.cells.iter().filter(|cell| headings.key(cell).is_some()).count()
    }

    /// Whether it only sums up the numbers above it.
    fn is_total(&self) -> bool {
        let mut filled = self.cells.iter().filter(|cell| !cell.trim().is_empty());
        filled
            .next()
            .is_some_and(|label| match_key(label, &["total", "sum", "grand-total"]).is_some())
            && filled.all(|cell| cell.chars().all(|c| c.is_ascii_digit() || ".,' ".contains(c)))
    }

    /// The cell for `key` that these columns make.
    fn cell(
        &self,
        key: &'static str,
        columns: std::ops::Range<usize>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Cell, Diagnostic> {
        for column in columns.clone().filter(|_| key != "notes") {
            let text = self.cells[column].trim();
            let about = |message: String| self.origin.error(message).marking(text);
            if self.marks.contains(&(column, Mark::Uncomputed)) {
                return Err(about(format!(
                    "the formula `{text}` has no stored value; open the workbook in a spreadsheet, and save it"
                )));
            } else if ERRORS.contains(&text) || text.starts_with("Err:5") {
                return Err(about(format!(
                    "`{text}` is the error of a formula, and no value for `{key}`"
                )));
            } else if self.marks.contains(&(column, Mark::DateOrTime)) && NAMING_KEYS.contains(&key)
            {
                let message = format!(
                    "the name `{text}` is stored as a date or a time; if you typed something else, format the cell as text"
                );
                warnings.push(about(message).into_warning());
            }
        }
        let items = self.cells[columns].iter().map(|item| unguarded(item).to_owned()).collect();
        Ok(Cell { key, items, is_list: false, origin: self.origin.clone() })
    }
}

/// The rows, by whichever separator makes the most of the `headings` appear.
pub(super) fn csv_rows(text: &Text, headings: Headings) -> Vec<Row> {
    let file: Arc<str> = text.name.as_str().into();
    let rows = |separator| {
        let mut builder = csv::ReaderBuilder::new();
        let reader = builder.delimiter(separator).has_headers(false).flexible(true);
        let (file, bytes) = (&file, text.content.as_bytes());
        reader.from_reader(bytes).into_records().map_while(Result::ok).filter_map(move |record| {
            // A record's position is before the empty lines that lead up to it.
            let position = record.position()?;
            let blank =
                bytes[position.byte() as usize..].iter().take_while(|&&byte| byte == b'\n').count();
            Row::new(
                file,
                position.line() + blank as u64,
                record.iter().map(str::to_owned).collect(),
            )
        })
    };
    let merit = |&separator: &u8| {
        rows(separator).take(MAX_TITLE_ROWS).map(|row| row.known(headings)).sum::<usize>()
    };
    // The last of equals wins, and so a single column is read as by commas.
    let separator = b"|\t;,".iter().copied().max_by_key(merit).unwrap_or(b',');
    rows(separator).filter(|row| !row.cells[0].to_lowercase().starts_with("sep=")).collect()
}

/// The first row that has the most of the `headings`: its place, and how many it has.
pub(super) fn heading(rows: &[Row], headings: Headings) -> Option<(usize, usize)> {
    let candidates = rows.iter().take(MAX_TITLE_ROWS).map(|row| row.known(headings)).enumerate();
    candidates.rev().max_by_key(|candidate| candidate.1)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    Key(&'static str),
    Skipped,
    Untitled,
}

/// A title that is nearly one of ours is a slip, and an error. Any other is the user's own.
fn columns(
    heading: &Row,
    headings: Headings,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Column>, Diagnostic> {
    let own: Vec<_> =
        heading.cells.iter().filter_map(|title| match_key(title, headings.keys)).collect();
    let column = |title: &String| {
        let (title, keys) = (title.trim(), headings.keys.iter().copied());
        match headings.key(title) {
            _ if title.is_empty() => Ok(Column::Untitled),
            // Beside our own word for it, another is likely about something else.
            Some(key) if match_key(title, &[key]).is_some() || !own.contains(&key) => {
                Ok(Column::Key(key))
            }
            None if !headings.is_open
                || heading.known(headings) == 0
                || hint(title, keys.clone()).ends_with('?') =>
            {
                known_key(title, headings.keys, &heading.origin).map(Column::Key)
            }
            _ => {
                let message = format!(
                    "the column `{title}` is skipped; those read are {}",
                    headings.keys.join(", ")
                );
                warnings.push(heading.origin.warning(message).marking(title));
                Ok(Column::Skipped)
            }
        }
    };
    heading.cells.iter().map(column).collect()
}

/// The records below the heading.
pub(super) fn records(
    rows: &[Row],
    headings: Headings,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Record>, Diagnostic> {
    let Some((place, _)) = heading(rows, headings) else { return Ok(Vec::new()) };
    let (heading, mut records) = (&rows[place], Vec::new());
    let columns = columns(heading, headings, warnings)?;
    let end = rows.len() - usize::from(rows[place + 1..].last().is_some_and(Row::is_total));
    for row in rows[place + 1..end].iter().filter(|row| row.cells != heading.cells) {
        let mut record = Record { cells: Vec::new(), origin: row.origin.clone() };
        for (index, text) in
            row.cells.iter().enumerate().filter(|(_, text)| !text.trim().is_empty())
        {
            match columns.get(index).unwrap_or(&Column::Untitled) {
                Column::Key(key) => record.set(row.cell(key, index..index + 1, warnings)?)?,
                Column::Skipped => {}
                Column::Untitled => {
                    return Err(row
                        .origin
                        .error(format!("`{text}` is in a column with no heading"))
                        .marking(text));
                }
            }
        }
        records.extend(record.cells.iter().any(|cell| cell.key != "notes").then_some(record));
    }
    Ok(records)
}

/// The week is a column of settings, each with its values to the right. Above it may be titles.
pub(super) fn settings(
    rows: &[Row],
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Record>, Diagnostic> {
    let headings = Headings::of(Section::Week);
    if rows.iter().any(|row| row.known(Headings::only(&["days", "periods"])) == 2) {
        return records(rows, headings, warnings);
    }
    let mut record = Record::default();
    for row in rows {
        let first = row.cells.iter().position(|cell| !cell.trim().is_empty()).unwrap_or(0);
        let (key, values) = (row.cells[first].trim(), first + 1..row.cells.len());
        let is_title = row.cells[values.clone()].iter().all(|value| value.trim().is_empty())
            && record.cells.is_empty();
        if !is_title && key_form(key) != "setting" {
            record.set(row.cell(
                known_key(key, headings.keys, &row.origin)?,
                values,
                warnings,
            )?)?;
            record.origin = record.cells.first().map_or(&row.origin, |cell| &cell.origin).clone();
        }
    }
    Ok(Vec::from_iter((!record.cells.is_empty()).then_some(record)))
}
