//! Makes what has been written to a file survive a crash of the machine.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

/// Waits until the content is on the disk. A full disk may only show here. A file system that cannot
/// sync is no reason to fail.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}

/// The folder that has, or would have, the file.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

/// Does the same for a new name, where the system lets a folder be opened.
pub(crate) fn sync_folder_of(path: &Path) {
    _ = File::open(folder_of(path)).and_then(|folder| folder.sync_all());
}
