//! Where a path really leads, and how a file that is there is replaced without changing its mode.

use std::fs::{File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::util::disk::folder_of;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// The same for all paths and links to one file.
#[derive(Clone, PartialEq, Eq)]
pub(in crate::cli) enum Identity {
    #[cfg(unix)]
    Inode { device: u64, number: u64 },
    /// With every link resolved; for a file that is not there yet.
    Path(PathBuf),
}

pub(in crate::cli) enum Place {
    Stdout,
    Stderr,
    /// A pipe, a device, or a file that the caller has opened for us. It is added to, not replaced.
    /// Opening a pipe waits for its reader, so that is done at once, while a signal still kills.
    Stream(Arc<File>, Option<Identity>),
    /// A plain file, there or not, with every link resolved.
    File(PathBuf, Identity),
}

#[cfg(unix)]
impl Identity {
    fn of(_: &Path, metadata: &Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        Self::Inode { device: metadata.dev(), number: metadata.ino() }
    }

    /// `None` for a terminal or another device, which any number of paths may share.
    fn of_stream(stream: impl std::os::fd::AsFd) -> Option<Self> {
        use std::os::unix::fs::FileTypeExt;
        let metadata = File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()?;
        (!metadata.file_type().is_char_device()).then(|| Self::of(Path::new("-"), &metadata))
    }
}

#[cfg(not(unix))]
impl Identity {
    fn of(path: &Path, _: &Metadata) -> Self {
        Self::Path(path.canonicalize().unwrap_or_else(|_| path.into()))
    }

    fn of_stream<T>(_: T) -> Option<Self> {
        None
    }
}

impl Identity {
    /// `None` for what no output could replace.
    pub(super) fn of_input(path: &Path) -> Option<Self> {
        if path == Path::new("-") {
            return Self::of_stream(io::stdin());
        }
        path.metadata().ok().filter(Metadata::is_file).map(|metadata| Self::of(path, &metadata))
    }
}

/// Follows links, a dangling one too. Gives `None` at a name such as `/dev/fd/3`, which stands for an
/// open file, and not for that file's path.
fn resolve(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let is_folder = path.as_os_str().as_encoded_bytes().ends_with(b"/");
        let name = path.file_name().filter(|_| !is_folder).ok_or(io::ErrorKind::IsADirectory)?;
        let folder = folder_of(&path).canonicalize()?;
        if folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev")) {
            return Ok(None);
        }
        match path.read_link() {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(Some(folder.join(name))),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

impl Place {
    pub(super) fn find(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::Stdout);
        }
        let Ok(metadata) = path.metadata() else {
            let real = resolve(path)?.ok_or(io::ErrorKind::NotFound)?;
            return Ok(Self::File(real.clone(), Identity::Path(real)));
        };
        let identity = Identity::of(path, &metadata);
        let open = || File::options().append(true).open(path).map(Arc::new);
        Ok(if metadata.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        } else if Identity::of_stream(io::stdout()).as_ref() == Some(&identity) {
            Self::Stdout
        } else if Identity::of_stream(io::stderr()).as_ref() == Some(&identity) {
            Self::Stderr
        } else if !metadata.is_file() {
            Self::Stream(open()?, None)
        } else if let Some(real) = resolve(path)? {
            Self::File(real, identity)
        } else {
            Self::Stream(open()?, Some(identity))
        })
    }

    /// `None` where any number of outputs may go.
    pub(super) fn identity(&self) -> Option<&Identity> {
        match self {
            Self::Stdout | Self::Stderr => None,
            Self::Stream(_, identity) => identity.as_ref(),
            Self::File(_, identity) => Some(identity),
        }
    }

    /// Fails if a plain file cannot be written.
    pub(super) fn probe(&self) -> io::Result<()> {
        let Self::File(path, _) = self else { return Ok(()) };
        // Renaming would take no notice of a file's being read-only.
        if path.exists() {
            File::options().append(true).open(path)?;
        }
        std::fs::remove_file(stage_beside(path)?.1)
    }
}

/// A new hidden file in the same folder, with the mode and, where allowed, the owner of any older file.
pub(super) fn stage_beside(path: &Path) -> io::Result<(File, PathBuf)> {
    let (older, mut options) = (path.metadata().ok(), File::options());
    options.write(true).create_new(true);
    // Nobody else is to open it before it has the older file's mode.
    #[cfg(unix)]
    if older.is_some() {
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    let create = |name: &Path| options.open(name);
    let staged = tempfile::Builder::new().prefix(".clausal-").make_in(folder_of(path), create)?;
    if let Some(older) = older {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            _ = fchown(staged.as_file(), None, Some(older.gid()));
            _ = fchown(staged.as_file(), Some(older.uid()), None);
        }
        // A file system without modes refuses this, and has nothing to keep.
        _ = staged.as_file().set_permissions(older.permissions());
    }
    staged.keep().map_err(|error| error.error)
}
