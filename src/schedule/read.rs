//! Reading a problem. TOML, CSV files, workbooks and FET files all become the same records, which one builder
//! turns into the model; ITC files have their own.

mod build;
mod dates;
mod doubts;
mod fet;
mod headings;
mod itc;
mod kinds;
mod lessons;
mod names;
mod people;
mod record;
mod rooms;
mod rules;
mod sheets;
mod table;
mod times;
pub(super) mod timetable;
mod toml;
mod week;
mod workbook;

use std::io::Read;
use std::path::Path;

pub(super) use build::problem;
pub(super) use dates::date_range;
pub(super) use fet::{COST_OF_A_CONFLICT, Original};
pub(super) use kinds::KINDS;
pub(super) use names::plain;
pub(super) use record::{Cell, Record, Records, Section};
pub(super) use rules::WAYS;

use super::model::Problem;
use crate::input::{Diagnostic, Source};

/// How a zip archive starts, as .xlsx and .ods are, and how .xls does.
const WORKBOOK_MARKS: [&[u8]; 2] = [b"PK\x03\x04", b"\xD0\xCF\x11\xE0"];

impl Problem {
    /// Reads a file as [`read`](Self::read) does, or a folder of CSV files.
    ///
    /// # Errors
    /// If it cannot be read, or is no valid problem.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        let path = path.as_ref();
        if path.is_dir() {
            build::problem(sheets::folder(path)?)
        } else {
            Self::read(Source::open(path)?)
        }
    }

    /// The files that [`open`](Self::open) reads.
    pub(crate) fn files_at(path: &Path) -> Vec<std::path::PathBuf> {
        let Ok(files) = sheets::text_files(path) else { return vec![path.to_owned()] };
        let tables = files.into_iter().filter(|(_, stem)| sheets::possible_section(stem).is_some());
        tables.map(|(file, _)| file).collect()
    }

    /// Reads our TOML, a workbook, a file of FET, or an ITC-2007 `.ctt` or `.ectt` file, told apart by content.
    ///
    /// # Errors
    /// If it cannot be read, or is no valid problem.
    pub fn read(source: Source<'_>) -> Result<Self, Diagnostic> {
        let content = source.raw()?;
        if WORKBOOK_MARKS.iter().any(|mark| content.head.starts_with(mark)) {
            let mut bytes = Vec::new();
            let read = content.bytes.take(sheets::MAX_BYTES).read_to_end(&mut bytes);
            read.map_err(|error| Diagnostic::about_file(&content.name, error.to_string()))?;
            return build::problem(workbook::read(&content.name, &bytes)?);
        }
        let text = Source::new(content.name, content.bytes).read_text()?;
        if text.content.trim().is_empty() {
            Err(Diagnostic::about_file(&text.name, "the file is empty"))
        } else if fet::is_xml(&text) {
            fet::read(&text)
        } else if itc::is_itc(&text.content) {
            itc::read(&text)
        } else {
            build::problem(toml::records(&text)?)
        }
    }
}

/// The records of a TOML text of ours.
pub(super) fn records_of(text: &str) -> Result<Records, Diagnostic> {
    toml::records(&Source::new("template", text.as_bytes()).read_text()?)
}
