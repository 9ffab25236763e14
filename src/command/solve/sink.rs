//! A place for a proof that several parts of a run write to, and that ends the run if a write fails.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, OnceLock};

use crate::command::Error;
use crate::limits::Limits;
use crate::util::lock;

/// Clones write to the same place.
#[derive(Clone)]
pub(super) struct Sink(Arc<Shared>);

struct Shared {
    name: String,
    out: Mutex<Box<dyn Write + Send>>,
    /// Why the first write failed.
    failure: OnceLock<String>,
}

impl Sink {
    pub fn new(name: &str, out: Box<dyn Write + Send>) -> Self {
        Self(Arc::new(Shared {
            name: name.to_owned(),
            out: Mutex::new(out),
            failure: OnceLock::new(),
        }))
    }

    /// A nameless file in the system's temporary folder, and a way to write it.
    pub fn scratch() -> Result<(Arc<std::fs::File>, Self), Error> {
        let name = format!("a scratch file in {}", std::env::temp_dir().display());
        let file = tempfile::tempfile()
            .map_err(|error| Error::System(format!("cannot write {name}: {error}")))?;
        let file = Arc::new(file);
        Ok((file.clone(), Self::new(&name, Box::new(file))))
    }

    /// These limits, which also end at a failed write: the search would be for nothing.
    pub fn guard(&self, limits: Limits) -> Limits {
        let shared = self.0.clone();
        limits.watch(move || shared.failure.get().is_some())
    }

    pub fn ensure_written(&self) -> Result<(), Error> {
        self.0.failure.get().map_or(Ok(()), |message| Err(Error::System(message.clone())))
    }

    fn note<T>(&self, outcome: io::Result<T>) -> io::Result<T> {
        let Shared { name, failure, .. } = &*self.0;
        outcome.inspect_err(|error| _ = failure.set(format!("cannot write {name}: {error}")))
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.note(lock(&self.0.out).write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.note(lock(&self.0.out).flush())
    }
}
