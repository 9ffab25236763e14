//! Which sheets of a workbook, or files of a folder, are our tables; and the text of CSV files.

use std::io::Read;
use std::path::{Path, PathBuf};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::headings::{Headings, likely_section};
use super::names::{folded, hint};
use super::record::{Records, Section};
use super::table::{self, Row};
use crate::input::{Diagnostic, Source, Text};

pub(super) const MAX_BYTES: u64 = 1 << 28;
/// Sheets of these names are for people to read.
const REMARKS: [&str; 4] = ["help", "notes", "readme", "info"];

/// A spreadsheet's export may have put `Book - ` in front.
fn own_name(name: &str) -> &str {
    name.rsplit(" - ").next().unwrap_or(name)
}

/// The table that a sheet is by its name, or may be.
pub(super) fn possible_section(name: &str) -> Option<Section> {
    Section::named(own_name(name)).or_else(|| likely_section(own_name(name)))
}

/// Reads the sheets of these `names` that are tables; `file` says where each is, and `rows` reads it.
pub(super) fn gather(
    records: &mut Records,
    names: &[String],
    file: impl Fn(usize) -> String,
    mut rows: impl FnMut(usize, Headings, &mut Vec<Diagnostic>) -> Result<Vec<Row>, Diagnostic>,
) -> Result<(), Diagnostic> {
    let own: Vec<_> = names.iter().map(|name| Section::named(own_name(name))).collect();
    for (index, name) in names.iter().map(|name| own_name(name)).enumerate() {
        let warning =
            |message: String| Diagnostic::about_file(&file(index), message).into_warning();
        let likely = likely_section(name).filter(|&section| !own.contains(&Some(section)));
        let mut found = None;
        if let Some(section) = own[index].or(likely) {
            let rows = rows(index, Headings::of(section), &mut records.warnings)?;
            // Under another name, it has to look the part.
            let known = table::heading(&rows, Headings::of(section)).map_or(0, |heading| heading.1);
            found = Some((section, rows))
                .filter(|_| own[index].is_some() || known > usize::from(section != Section::Week));
        }
        let tables = Section::ALL.map(Section::name);
        let Some((section, rows)) = found else {
            match hint(name, tables.into_iter()) {
                _ if REMARKS.contains(&&folded(name)[..]) => {}
                hint if hint.ends_with('?') => {
                    return Err(Diagnostic::about_file(
                        &file(index),
                        format!("there is no table `{name}`{hint}"),
                    ));
                }
                _ => records.warnings.push(warning(format!(
                    "`{name}` is skipped; the tables are {}",
                    tables.join(", ")
                ))),
            }
            continue;
        };
        records.warnings.extend(
            own[index]
                .is_none()
                .then(|| warning(format!("`{name}` is read as the table `{}`", section.name()))),
        );
        let found = match section {
            Section::Week => table::settings(&rows, &mut records.warnings)?,
            _ => table::records(&rows, Headings::of(section), &mut records.warnings)?,
        };
        found.into_iter().try_for_each(|record| records.push(section, record))?;
    }
    Ok(())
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

/// The texts of CSV files. Those that are in no Unicode are in one code page, which is guessed from them all.
pub(super) fn decode(
    sources: Vec<Source<'_>>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Text>, Diagnostic> {
    let (mut files, mut detector) = (Vec::new(), EncodingDetector::new(Iso2022JpDetection::Deny));
    for source in sources {
        let (content, mut bytes) = (source.unpack()?, Vec::new());
        let is_utf16 = content.is_utf16();
        match content.bytes.take(MAX_BYTES + 1).read_to_end(&mut bytes) {
            Ok(count) if count as u64 <= MAX_BYTES => {}
            Ok(_) => {
                return Err(Diagnostic::about_file(
                    &content.name,
                    "a table may have 256 MiB at most",
                ));
            }
            Err(error) => return Err(Diagnostic::about_file(&content.name, error.to_string())),
        }
        let is_legacy = !is_utf16
            && !bytes.starts_with("\u{FEFF}".as_bytes())
            && str::from_utf8(&bytes).is_err();
        if is_legacy {
            detector.feed(&bytes, false);
        }
        files.push((content.name, bytes, is_legacy));
    }
    let encoding = detector.guess(None, Utf8Detection::Deny);
    let text = |(name, bytes, is_legacy): (String, Vec<u8>, bool)| {
        if !is_legacy {
            return Source::new(name, &bytes[..]).read_text();
        }
        let message = format!(
            "it is not in UTF-8, and is read as {}; if letters come out wrong, save it as CSV UTF-8",
            encoding.name()
        );
        warnings.push(Diagnostic::about_file(&name, message).into_warning());
        Source::new(name, encoding.decode(&bytes).0.as_bytes()).read_text()
    };
    files.into_iter().map(text).collect()
}

pub(super) fn folder(path: &Path) -> Result<Records, Diagnostic> {
    let mut records = Records::new(&path.display().to_string());
    let files =
        text_files(path).map_err(|e| Diagnostic::about_file(&records.file, e.to_string()))?;
    let (files, names): (Vec<_>, Vec<_>) = files.into_iter().unzip();
    let tables: Vec<_> =
        (0..files.len()).filter(|&index| possible_section(&names[index]).is_some()).collect();
    let sources =
        tables.iter().map(|&index| Source::open(&files[index])).collect::<Result<_, _>>()?;
    let texts = decode(sources, &mut records.warnings)?;
    let rows = |index, headings, _: &mut _| {
        Ok(table::csv_rows(&texts[tables.partition_point(|&table| table < index)], headings))
    };
    gather(&mut records, &names, |index| files[index].display().to_string(), rows)?;
    Ok(records)
}
