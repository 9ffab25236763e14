//! The cells of a workbook as a person sees them: merged ones, dates and times, and formulas.

use std::io::{Cursor, Read};
use std::sync::Arc;

use calamine::{Data, DataRef, Dimensions, Reader, SheetVisible, Sheets};
use rustc_hash::FxHashMap;

use super::record::Records;
use super::sheets::{MAX_BYTES, gather};
use super::table::{Mark, Row};
use crate::input::{Diagnostic, Text, xml};

/// The most cells from a sheet's first to its last.
const MAX_AREA: u64 = 20_000_000;

/// A row and a column, from 0.
type Position = (u32, u32);

struct Workbook<'a> {
    bytes: &'a [u8],
    sheets: Sheets<Cursor<&'a [u8]>>,
}

pub(super) fn read(name: &str, bytes: &[u8]) -> Result<Records, Diagnostic> {
    let unreadable = |file: &str, error: String| {
        Diagnostic::about_file(file, format!("cannot read the workbook: {error}"))
    };
    let sheets = calamine::open_workbook_auto_from_rs(Cursor::new(bytes))
        .map_err(|error| unreadable(name, error.to_string()))?;
    let (about, names) = (sheets.sheets_metadata().to_vec(), sheets.sheet_names());
    let (mut book, mut records) = (Workbook { bytes, sheets }, Records::new(name));
    let file = |index: usize| format!("{name}[{}]", names[index]);
    gather(&mut records, &names, file, |index, _, warnings| {
        if about[index].visible != SheetVisible::Visible {
            warnings.push(
                Diagnostic::about_file(&file(index), "this sheet is hidden, but is read")
                    .into_warning(),
            );
        }
        book.rows(&names[index], &file(index).into())
            .map_err(|error| unreadable(&file(index), error.to_string()))
    })?;
    Ok(records)
}

fn shown(value: &Data) -> (String, Option<Mark>) {
    let text = match value {
        Data::DateTime(moment) => match moment.to_ymd_hms_milli() {
            (_, _, _, hour, minute, ..) if moment.as_f64() < 1.0 => {
                format!("{hour:02}:{minute:02}")
            }
            (year, month, day, ..) => format!("{year}-{month:02}-{day:02}"),
        },
        Data::DateTimeIso(moment) => moment.split('T').next().unwrap_or(moment).to_owned(),
        // As in `PT08H15M00S`.
        Data::DurationIso(time) => {
            time.trim_start_matches("PT").split(['H', 'M']).take(2).collect::<Vec<_>>().join(":")
        }
        _ => return (value.to_string(), None),
    };
    (text, Some(Mark::DateOrTime))
}

impl Workbook<'_> {
    fn rows(&mut self, sheet: &str, file: &Arc<str>) -> Result<Vec<Row>, calamine::Error> {
        let uncomputed = self.survey(sheet)?;
        let range = self.sheets.worksheet_range(sheet)?;
        let start = range.start().unwrap_or_default();
        let used = range.used_cells().map(|(row, column, value)| {
            ((start.0 + row as u32, start.1 + column as u32), shown(value))
        });
        let mut cells: FxHashMap<_, _> =
            used.filter(|(_, cell)| !cell.0.trim().is_empty()).collect();
        cells.extend(uncomputed.into_iter().map(|(position, formula)| {
            (position, (format!("={formula}"), Some(Mark::Uncomputed)))
        }));
        // A row that has only what is merged into it from above is part of a tall row.
        let lines = crate::util::sorted(cells.keys().map(|position| position.0).collect());
        for Dimensions { start, end } in self.merges(sheet)? {
            let Some(cell) = cells.get(&start).cloned() else { continue };
            let below = &lines[lines.partition_point(|&line| line <= start.0)..];
            for &line in below.iter().take_while(|&&line| line <= end.0) {
                cells.entry((line, start.1)).or_insert_with(|| cell.clone());
            }
        }
        let positions = crate::util::sorted(cells.keys().copied().collect());
        let row = |positions: &[Position]| {
            let (mut texts, mut marks) = (Vec::new(), Vec::new());
            for position in positions {
                let (text, mark) = cells[position].clone();
                texts.resize(position.1 as usize, String::new());
                marks.extend(mark.map(|mark| (texts.len(), mark)));
                texts.push(text);
            }
            let mut row = Row::new(file, u64::from(positions[0].0) + 1, texts)?;
            row.marks = marks;
            Some(row)
        };
        Ok(positions.chunk_by(|a, b| a.0 == b.0).filter_map(row).collect())
    }

    /// The formulas that have no value. A sheet is read as a full rectangle, which one stray cell far out
    /// would make huge; so that is looked at first.
    fn survey(&mut self, sheet: &str) -> Result<Vec<(Position, String)>, calamine::Error> {
        let Sheets::Xlsx(book) = &mut self.sheets else { return Ok(Vec::new()) };
        let (mut cells, mut corner, mut uncomputed) =
            (book.worksheet_cells_reader(sheet)?, (0, 0), Vec::new());
        while let Some(cell) = cells.next_cell_with_formula()? {
            if cell.value != DataRef::Empty || cell.formula.is_some() {
                corner = (cell.pos.0.max(corner.0), cell.pos.1.max(corner.1));
            }
            uncomputed.extend(
                cell.formula
                    .filter(|_| cell.value == DataRef::Empty)
                    .map(|formula| (cell.pos, formula)),
            );
        }
        if u64::from(corner.0) * u64::from(corner.1) > MAX_AREA {
            return Err("the sheet spans more than 20 million cells".into());
        }
        Ok(uncomputed)
    }

    fn merges(&mut self, sheet: &str) -> Result<Vec<Dimensions>, calamine::Error> {
        Ok(match &mut self.sheets {
            Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(sheet)?,
            Sheets::Xls(book) => book.merge_cells_by_sheet_name(sheet)?,
            Sheets::Xlsb(book) => book.merge_cells_by_sheet_name(sheet)?,
            Sheets::Ods(_) => {
                ods_merges(self.bytes, sheet).ok_or("its merged cells cannot be found")?
            }
        })
    }
}

/// Calamine does not give these.
fn ods_merges(bytes: &[u8], sheet: &str) -> Option<Vec<Dimensions>> {
    const TABLE: &str = "urn:oasis:names:tc:opendocument:xmlns:table:1.0";
    let (mut archive, mut text) = (zip::ZipArchive::new(Cursor::new(bytes)).ok()?, String::new());
    archive.by_name("content.xml").ok()?.take(MAX_BYTES).read_to_string(&mut text).ok()?;
    if !text.contains("number-rows-spanned") {
        return Some(Vec::new());
    }
    let text = Text { name: String::new(), content: text };
    let document = xml::parse(&text).ok()?;
    let number = |node: roxmltree::Node<'_, '_>, name| {
        node.attribute((TABLE, name)).and_then(|text| text.parse::<u32>().ok()).unwrap_or(1)
    };
    let table = document.descendants().find(|node| {
        node.has_tag_name((TABLE, "table")) && node.attribute((TABLE, "name")) == Some(sheet)
    })?;
    let (mut merges, mut line) = (Vec::new(), 0_u32);
    for row in table.descendants().filter(|node| node.has_tag_name((TABLE, "table-row"))) {
        let mut column = 0_u32;
        for cell in row.children().filter(roxmltree::Node::is_element) {
            let last = line.saturating_add(number(cell, "number-rows-spanned")).saturating_sub(1);
            merges.extend(
                (last > line).then_some(Dimensions { start: (line, column), end: (last, column) }),
            );
            column = column.saturating_add(number(cell, "number-columns-repeated"));
        }
        line = line.saturating_add(number(row, "number-rows-repeated"));
    }
    Some(merges)
}
