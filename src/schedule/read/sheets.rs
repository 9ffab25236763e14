//! Tables as spreadsheets save them: a folder of CSV files, or the sheets of a workbook.

use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use calamine::{Data, Reader};

use super::names::hint;
use super::record::{Cell, Record, Records, Section, key_form, known_key, match_key};
use crate::input::{Diagnostic, Source, Text};
use crate::schedule::model::Origin;
use crate::util::markup::unguarded;

pub(super) const MAX_BYTES: u64 = 1 << 28;
/// The heading is looked for among so many rows that are not blank.
const MAX_TITLE_ROWS: usize = 20;
/// The most cells from a sheet's first to its last.
const MAX_AREA: u64 = 20_000_000;

/// A row that is not blank.
pub(super) struct Row {
    cells: Vec<String>,
    origin: Origin,
}

impl Row {
    fn new(file: &Arc<str>, line: u64, cells: Vec<String>) -> Option<Self> {
        let filled = cells.iter().rposition(|cell| !cell.trim().is_empty())?;
        let text =
            cells[..=filled].join(" | ").replace('\n', "; ").chars().take(200).collect::<String>();
        Some(Self { cells, origin: Origin { file: file.clone(), line, text: text.into() } })
    }

    fn known(&self, keys: &[&'static str]) -> usize {
        self.cells.iter().filter(|cell| match_key(cell, keys).is_some()).count()
    }

    /// Whether it only sums up the numbers above it.
    fn is_total(&self) -> bool {
        let mut filled = self.cells.iter().filter(|cell| !cell.trim().is_empty());
        filled
            .next()
            .is_some_and(|label| match_key(label, &["total", "sum", "grand-total"]).is_some())
            && filled.all(|cell| cell.chars().all(|c| c.is_ascii_digit() || ".,' ".contains(c)))
    }

    fn cell(&self, key: &'static str, items: &[String]) -> Cell {
        let items = items.iter().map(|item| unguarded(item).to_owned()).collect();
        Cell { key, items, is_list: false, origin: self.origin.clone() }
    }
}

/// The rows, by whichever separator makes the most of `keys` appear.
pub(super) fn csv_rows(text: &Text, keys: &[&'static str]) -> Vec<Row> {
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
        rows(separator).take(MAX_TITLE_ROWS).map(|row| row.known(keys)).sum::<usize>()
    };
    // The last of equals wins, and so a single column is read as by commas.
    let separator = b"|\t;,".iter().copied().max_by_key(merit).unwrap_or(b',');
    rows(separator).filter(|row| !row.cells[0].to_lowercase().starts_with("sep=")).collect()
}

/// The records below the heading, which is the first row with the most of `keys`.
pub(super) fn table(rows: &[Row], keys: &[&'static str]) -> Result<Vec<Record>, Diagnostic> {
    let candidates = rows.iter().take(MAX_TITLE_ROWS).enumerate().rev();
    let Some((place, heading)) = candidates.max_by_key(|(_, row)| row.known(keys)) else {
        return Ok(Vec::new());
    };
    let column = |title: &String| {
        (!title.trim().is_empty())
            .then(|| known_key(title.trim(), keys, &heading.origin))
            .transpose()
    };
    let columns = heading.cells.iter().map(column).collect::<Result<Vec<_>, _>>()?;
    let record = |row: &Row| {
        let mut record = Record { cells: Vec::new(), origin: row.origin.clone() };
        for (index, text) in
            row.cells.iter().enumerate().filter(|(_, text)| !text.trim().is_empty())
        {
            let untitled = || {
                row.origin.error(format!("`{text}` is in a column with no heading")).marking(text)
            };
            let key = columns.get(index).copied().flatten().ok_or_else(untitled)?;
            record.set(row.cell(key, std::slice::from_ref(text)))?;
        }
        Ok(record)
    };
    let end = rows.len() - usize::from(rows[place + 1..].last().is_some_and(Row::is_total));
    rows[place + 1..end].iter().filter(|row| row.cells != heading.cells).map(record).collect()
}

/// The week is a column of settings, each with its values to the right. Above it may be titles.
fn settings(rows: &[Row]) -> Result<Vec<Record>, Diagnostic> {
    let keys = Section::Week.keys();
    let filled = |row: &Row| row.cells.iter().position(|cell| !cell.trim().is_empty()).unwrap_or(0);
    if rows.iter().any(|row| row.known(keys) > 1 && row.known(&["days", "periods"]) == 2) {
        return table(rows, keys);
    }
    let mut record = Record::default();
    for row in rows {
        let (key, values) = (row.cells[filled(row)].trim(), &row.cells[filled(row) + 1..]);
        let is_title =
            values.iter().all(|value| value.trim().is_empty()) && record.cells.is_empty();
        if !is_title && key_form(key) != "setting" {
            record.set(row.cell(known_key(key, keys, &row.origin)?, values))?;
            record.origin = record.cells.first().map_or(&row.origin, |cell| &cell.origin).clone();
        }
    }
    Ok(Vec::from_iter((!record.cells.is_empty()).then_some(record)))
}

/// The section that a sheet is; a spreadsheet's export may have put `Book - ` in front. Other sheets
/// are the user's own, unless their name is a near miss.
fn section(name: &str, file: &str) -> Result<Option<Section>, Diagnostic> {
    let name = name.rsplit(" - ").next().unwrap_or(name);
    let (section, hint) =
        (Section::named(name), hint(name, Section::ALL.map(Section::name).into_iter()));
    if section.is_none() && hint.ends_with('?') {
        return Err(Diagnostic::about_file(file, format!("there is no table `{name}`{hint}")));
    }
    Ok(section)
}

fn add(records: &mut Records, section: Section, rows: &[Row]) -> Result<(), Diagnostic> {
    let found =
        if section == Section::Week { settings(rows)? } else { table(rows, section.keys())? };
    found.into_iter().try_for_each(|record| records.push(section, record))
}

/// The visible files of a folder that could be tables, in order, each with its stem.
pub(super) fn text_files(folder: &Path) -> std::io::Result<Vec<(PathBuf, String)>> {
    let with_stem = |file: PathBuf| {
        let (stem, end) = (file.file_stem()?.to_string_lossy().into_owned(), file.extension()?);
        let is_text = ["csv", "tsv", "txt"].iter().any(|known| end.eq_ignore_ascii_case(known));
        (is_text && !stem.starts_with(['.', '~'])).then_some((file, stem))
    };
    let files = folder.read_dir()?.flatten().map(|entry| entry.path()).filter_map(with_stem);
    Ok(crate::util::sorted(files.collect()))
}

pub(super) fn folder(path: &Path) -> Result<Records, Diagnostic> {
    let mut records = Records::new(&path.display().to_string());
    let files =
        text_files(path).map_err(|e| Diagnostic::about_file(&records.file, e.to_string()))?;
    for (file, stem) in files {
        if let Some(section) = section(&stem, &file.display().to_string())? {
            add(
                &mut records,
                section,
                &csv_rows(&Source::open(&file)?.read_text()?, section.keys()),
            )?;
        }
    }
    Ok(records)
}

fn shown(value: &Data) -> String {
    let Data::DateTime(moment) = value else { return value.to_string() };
    match moment.to_ymd_hms_milli() {
        (_, _, _, hour, minute, ..) if moment.as_f64() < 1.0 => format!("{hour:02}:{minute:02}"),
        (year, month, day, ..) => format!("{year}-{month:02}-{day:02}"),
    }
}

pub(super) fn workbook(name: &str, bytes: impl Read + Seek + Clone) -> Result<Records, Diagnostic> {
    let unreadable = |error: calamine::Error| {
        Diagnostic::about_file(name, format!("cannot read the workbook: {error}"))
    };
    let (mut book, mut records) =
        (calamine::open_workbook_auto_from_rs(bytes).map_err(unreadable)?, Records::new(name));
    for sheet in book.sheet_names() {
        let Some(section) = section(&sheet, name)? else { continue };
        let file: Arc<str> = format!("{name}[{sheet}]").into();
        // A sheet is read as a full rectangle, which one stray cell far out would make huge.
        if let calamine::Sheets::Xlsx(book) = &mut book {
            let mut cells =
                book.worksheet_cells_reader(&sheet).map_err(|error| unreadable(error.into()))?;
            let mut corner = (0, 0);
            while let Ok(Some(cell)) = cells.next_cell() {
                if *cell.get_value() != calamine::DataRef::Empty {
                    corner =
                        (cell.get_position().0.max(corner.0), cell.get_position().1.max(corner.1));
                }
            }
            if u64::from(corner.0) * u64::from(corner.1) > MAX_AREA {
                return Err(Diagnostic::about_file(
                    &file,
                    format!("the sheet spans more than {MAX_AREA} cells"),
                ));
            }
        }
        let range = book.worksheet_range(&sheet).map_err(unreadable)?;
        let lines = u64::from(range.start().map_or(0, |start| start.0)) + 1..;
        let row = |(line, cells): (u64, &[Data])| {
            Row::new(&file, line, cells.iter().map(shown).collect())
        };
        add(&mut records, section, &lines.zip(range.rows()).filter_map(row).collect::<Vec<_>>())?;
    }
    Ok(records)
}
