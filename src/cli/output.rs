//! Standard output that may be closed under us, and files that appear whole or not at all.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use serde_core::Serializer;
use tempfile::NamedTempFile;

use super::args::Common;
use super::failure::Failure;

/// Prints through a buffer. A reader that has gone away is not an error.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub(super) fn print_json(value: &serde_json::Value) -> Result<(), Failure> {
    print(|out| writeln!(out, "{value}"))
}

/// Prints `object` with the `numbers` as its field `name`, which as a JSON value would take 72 bytes each.
pub(super) fn print_json_with_list(
    object: &serde_json::Value,
    name: &str,
    numbers: impl Iterator<Item = i32>,
) -> Result<(), Failure> {
    print(|out| {
        let mut numbers = Some(numbers);
        for (index, (key, value)) in object.as_object().into_iter().flatten().enumerate() {
            write!(out, "{}{}:", if index == 0 { '{' } else { ',' }, serde_json::json!(key))?;
            match numbers.take_if(|_| key == name) {
                Some(numbers) => serde_json::Serializer::new(&mut *out).collect_seq(numbers)?,
                None => write!(out, "{value}")?,
            }
        }
        writeln!(out, "}}")
    })
}

/// The option `--emit-cnf`, of the commands that build clauses in one piece.
#[derive(clap::Args)]
pub(super) struct Emit {
    /// Write the clauses that are built, as DIMACS
    #[arg(long = "emit-cnf", value_name = "FILE", global = true)]
    path: Option<PathBuf>,
    #[arg(skip)]
    is_written: Cell<bool>,
}

impl Emit {
    pub fn is_wanted(&self) -> bool {
        self.path.is_some()
    }

    pub fn write(&self, common: &Common, text: impl FnOnce() -> String) -> Result<(), Failure> {
        let Some(path) = &self.path else { return Ok(()) };
        self.is_written.set(true);
        let text = text();
        OutputFile::create(path, &[], common.json)?.fill(|out| out.write_all(text.as_bytes()))
    }

    pub fn ensure_written(&self) -> Result<(), Failure> {
        if self.is_wanted() && !self.is_written.get() {
            return Err(Failure::new("this command builds no clauses for --emit-cnf"));
        }
        Ok(())
    }
}

/// A file being written. Until it is committed, whatever is at its path stays untouched.
pub(super) struct OutputFile {
    path: PathBuf,
    target: Target,
}

enum Target {
    Staged(NamedTempFile),
    /// A pipe or a device, which cannot be replaced.
    Direct(File),
    Stdout,
}

impl OutputFile {
    /// Fails now, before any work, if `path` cannot be written or is one of the `inputs`.
    pub fn create(path: &Path, inputs: &[&Path], as_json: bool) -> Result<Self, Failure> {
        if path == Path::new("-") {
            if as_json {
                return Err(Failure::new("with --json, no file can go to standard output"));
            }
            return Ok(Self { path: path.into(), target: Target::Stdout });
        }
        let real = path.canonicalize().unwrap_or_else(|_| path.into());
        if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == real)) {
            let message = format!("{} is an input, and would be overwritten", path.display());
            return Err(Failure::new(message));
        }
        let target = if real.exists() && !real.is_file() {
            File::options().write(true).open(&real).map(Target::Direct)
        } else {
            stage_beside(&real).map(Target::Staged)
        };
        Ok(Self { target: target.map_err(|error| cannot_write(path, &error))?, path: real })
    }

    /// An unbuffered handle, which another thread may use.
    pub fn writer(&self) -> Result<Box<dyn Write + Send>, Failure> {
        let file = match &self.target {
            Target::Staged(file) => file.as_file(),
            Target::Direct(file) => file,
            Target::Stdout => return Ok(Box::new(io::stdout())),
        };
        Ok(Box::new(file.try_clone().map_err(|error| cannot_write(&self.path, &error))?))
    }

    /// Writes the whole file and commits it.
    pub fn fill(self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
        if let Target::Stdout = self.target {
            return print(write);
        }
        let mut out = BufWriter::new(self.writer()?);
        write(&mut out).and_then(|()| out.flush()).map_err(|e| cannot_write(&self.path, &e))?;
        self.commit()
    }

    pub fn commit(self) -> Result<(), Failure> {
        let Target::Staged(file) = self.target else { return Ok(()) };
        file.persist(&self.path).map(drop).map_err(|error| cannot_write(&self.path, &error.error))
    }
}

fn stage_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let create = |staged: &Path| File::options().write(true).create_new(true).open(staged);
    tempfile::Builder::new().prefix(".clausal-").make_in(folder, create)
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::new(format!("cannot write {}: {error}", path.display()))
}

/// Only a cost below -2^63 is no JSON number that we can write, and becomes a string.
pub(super) fn json_cost(cost: i128) -> serde_json::Value {
    serde_json::to_value(cost).unwrap_or_else(|_| cost.to_string().into())
}
