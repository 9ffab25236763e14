//! A small problem to start from, in each format.

use std::path::{Path, PathBuf};

use super::read::records_of;
use super::{Unsuited, tables};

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
        match path.extension().map(std::ffi::OsStr::to_ascii_lowercase) {
            Some(end) if end == "toml" => Ok(vec![(path.to_owned(), TOML.into())]),
            Some(end) if end != "xlsx" => Err(Unsuited(
                "a template ends in .toml or .xlsx, or is a folder for CSV files".to_owned(),
            )),
            _ => {
                tables::files(&records_of(TOML).map_err(|error| Unsuited(error.to_string()))?, path)
            }
        }
    }
}
