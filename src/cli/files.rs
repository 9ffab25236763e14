//! The one way by which commands open and write files.
//!
//! A command keeps a register of its inputs and outputs, each known by what it is and not by how its
//! path is spelt. Whichever of two comes second is refused, so no output replaces an input or another
//! output. The outputs that the options name are entered before any work.
//!
//! A file is written beside its place, synced, and then renamed, so it appears whole or not at all. A
//! write that fails ends the run, through [`has_failed`] among its limits.

mod place;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use clap::ArgMatches;
use place::{Identity, Place};

use super::failure::{self, Failure};
use super::output;
use crate::input::{Diagnostic, Source};
use crate::util::disk;
use crate::util::lock;

struct Register {
    inputs: Vec<Identity>,
    outputs: Vec<(Identity, PathBuf)>,
    /// The hidden files that are being written; `None` once the command has ended.
    staged: Option<Vec<PathBuf>>,
}

/// Pictures, office files and archives that no command writes.
const FOREIGN_EXTENSIONS: [&str; 14] = [
    "png", "jpg", "jpeg", "gif", "pdf", "docx", "xls", "ods", "zip", "gz", "xz", "lzma", "bz2",
    "zst",
];

/// A process runs one command, whose work may be left behind on another thread with files half written.
static REGISTER: Mutex<Register> =
    Mutex::new(Register { inputs: Vec::new(), outputs: Vec::new(), staged: Some(Vec::new()) });
/// Why the first write failed.
static FAILURE: OnceLock<String> = OnceLock::new();

/// Opens an input; `-` is standard input.
pub(super) fn open<'a>(path: impl AsRef<Path>) -> Result<Source<'a>, Failure> {
    protect(path.as_ref())?;
    Ok(Source::open(path)?)
}

/// The file that a formula or a term is to be read from. An operand is the text itself, unless it is
/// `@FILE`, `-`, or plainly the path of a file.
pub(super) fn named_by(operand: &str) -> Option<&str> {
    let is_path = operand == "-" || (operand.contains(['.', '/']) && Path::new(operand).is_file());
    operand.strip_prefix('@').or(is_path.then_some(operand))
}

/// Enters an input that is opened later, or by the library.
pub(super) fn protect(path: &Path) -> Result<(), Failure> {
    let Some(identity) = Identity::of_input(path) else { return Ok(()) };
    let mut register = lock(&REGISTER);
    let clash = register.outputs.iter().find(|(output, _)| *output == identity);
    let clash = clash.map(|(_, output)| is_an_input(output));
    register.inputs.push(identity);
    clash.map_or(Ok(()), Err)
}

fn is_an_input(path: &Path) -> Failure {
    Failure::new(format!("{} is an input, and would be overwritten", path.display()))
}

/// Enters every [`Output`] among the arguments, so that no work is lost to a wrong name.
pub(super) fn reserve_outputs(matches: &ArgMatches) -> Result<(), Failure> {
    for id in matches.ids() {
        let outputs = matches.try_get_many::<Output>(id.as_str()).ok().flatten();
        outputs.into_iter().flatten().try_for_each(|output| output.reserve().map(drop))?;
    }
    matches.subcommand().map_or(Ok(()), |(_, inner)| reserve_outputs(inner))
}

pub(super) fn has_failed() -> bool {
    FAILURE.get().is_some()
}

/// The first write that has failed, which comes before whatever else became of the work.
pub(super) fn ensure_all_written() -> Result<(), Failure> {
    FAILURE.get().map_or(Ok(()), |message| Err(Failure::new(message)))
}

/// Removes what is half written, and lets nothing more be begun or committed.
pub(super) fn discard_unfinished() {
    remove_staged(&mut lock(&REGISTER));
}

/// The same where memory has run out, perhaps on the thread that holds the register.
#[cfg(target_os = "linux")]
pub(super) fn try_discard_unfinished() {
    _ = REGISTER.try_lock().map(|mut register| remove_staged(&mut register));
}

fn remove_staged(register: &mut Register) {
    register.staged.take().into_iter().flatten().for_each(|path| _ = std::fs::remove_file(path));
}

/// Notes a failed write, and words it.
fn fail(name: &Path, error: &io::Error) -> Failure {
    Failure::new(FAILURE.get_or_init(|| cannot_write(name, error)))
}

fn cannot_write(name: &Path, error: &io::Error) -> String {
    format!("cannot write {}: {error}", name.display())
}

/// A file to be written, as often as need be; `-` is standard output. Clones are the same output.
#[derive(Clone)]
pub(super) struct Output(Arc<(PathBuf, OnceLock<Place>)>);

impl From<std::ffi::OsString> for Output {
    fn from(path: std::ffi::OsString) -> Self {
        Self::new(path)
    }
}

impl std::ops::Deref for Output {
    type Target = Path;

    fn deref(&self) -> &Path {
        &self.0.0
    }
}

impl Output {
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self(Arc::new((path.into(), OnceLock::new())))
    }

    /// Enters it in the register, and fails if it cannot be written.
    pub fn reserve(&self) -> Result<&Place, Failure> {
        let (path, reserved) = &*self.0;
        let mut register = lock(&REGISTER);
        if reserved.get().is_none() {
            let unwritable = |error| Failure::new(cannot_write(path, &error));
            let place = Place::find(path).map_err(unwritable)?;
            if matches!(place, Place::Stdout) && failure::prints_json() {
                return Err(Failure::new("with --json, no file can go to standard output"));
            }
            if let Some(identity) = place.identity() {
                if let Some((_, other)) = register.outputs.iter().find(|other| other.0 == *identity)
                {
                    let (other, path) = (other.display(), path.display());
                    return Err(Failure::new(format!(
                        "two outputs are one file: {other} and {path}"
                    )));
                }
                register.outputs.push((identity.clone(), path.clone()));
            }
            if !place.identity().is_some_and(|identity| register.inputs.contains(identity)) {
                place.probe().map_err(unwritable)?;
            }
            _ = reserved.set(place);
        }
        let place = reserved.get().expect("it is set by now");
        if place.identity().is_some_and(|identity| register.inputs.contains(identity)) {
            return Err(is_an_input(path));
        }
        Ok(place)
    }

    /// Whether it takes the place of any file that is there, and is not added to a stream.
    pub fn replaces(&self) -> bool {
        matches!(self.reserve(), Ok(Place::File(..)))
    }

    /// Starts to write it. Until that is committed, a file at its path stays untouched.
    pub fn begin(&self) -> Result<Draft, Failure> {
        let failed = |error| fail(self, &error);
        let (sink, staged) = match self.reserve()? {
            Place::Stdout => (Sink::Stdout, None),
            Place::Stderr => (Sink::Stderr, None),
            Place::Stream(file, _) => (Sink::File(file.clone()), None),
            Place::File(path, _) => {
                self.warn_if_named_as(&FOREIGN_EXTENSIONS);
                let mut register = lock(&REGISTER);
                let list = register.staged.as_mut().ok_or_else(has_ended)?;
                let (file, staged) = place::stage_beside(path).map_err(failed)?;
                list.push(staged.clone());
                (Sink::File(Arc::new(file)), Some(staged))
            }
        };
        Ok(Draft {
            writer: Writer { name: self.to_path_buf(), sink },
            output: self.clone(),
            staged,
        })
    }

    /// Warns if its name promises one of these formats, which its content will not have.
    pub fn warn_if_named_as(&self, extensions: &[&str]) {
        let own = self.extension().unwrap_or_default();
        if let Some(promised) = extensions.iter().find(|&other| own.eq_ignore_ascii_case(other)) {
            let message = format!(
                "this command writes no .{promised}, so the file has its usual format; see --help"
            );
            failure::warn(
                &Diagnostic::about_file(&self.display().to_string(), message).into_warning(),
            );
        }
    }

    /// Writes the whole file.
    pub fn fill(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        if let Place::Stdout = self.reserve()? {
            return output::print(write);
        }
        let draft = self.begin()?;
        let mut out = BufWriter::new(draft.writer());
        write(&mut out).and_then(|()| out.flush()).map_err(|error| fail(self, &error))?;
        draft.commit()
    }

    pub fn save(&self, content: impl AsRef<[u8]>) -> Result<(), Failure> {
        self.fill(|out| out.write_all(content.as_ref()))
    }

    /// Saves `what` if the answer has one.
    pub fn save_or_warn(&self, content: Option<impl ToString>, what: &str) -> Result<(), Failure> {
        let Some(content) = content else {
            self.warn_if_stale(what);
            return Ok(());
        };
        self.save(content.to_string())
    }

    /// For a run that has no `what` to write: a warning, if an older file could be taken for one.
    pub fn stale_warning(&self, what: &str) -> Option<Diagnostic> {
        let Some(Place::File(path, _)) = self.0.1.get() else { return None };
        let message = format!("this run has no {what}, so the older file is left as it was");
        let warning = Diagnostic::about_file(&self.display().to_string(), message).into_warning();
        path.metadata().is_ok_and(|older| older.len() > 0).then_some(warning)
    }

    pub fn warn_if_stale(&self, what: &str) {
        self.stale_warning(what).iter().for_each(failure::warn);
    }
}

fn has_ended() -> Failure {
    Failure::new("the command has ended")
}

/// An output that is being written.
pub(super) struct Draft {
    output: Output,
    writer: Writer,
    /// The hidden file, unless the output is written directly.
    staged: Option<PathBuf>,
}

impl Draft {
    /// An unbuffered handle, which another thread may use.
    pub fn writer(&self) -> Writer {
        self.writer.clone()
    }

    pub fn commit(mut self) -> Result<(), Failure> {
        let failed = |error| fail(&self.output, &error);
        self.writer.flush().map_err(failed)?;
        ensure_all_written()?;
        let (Place::File(path, _), Sink::File(file), Some(staged)) =
            (self.output.reserve()?, &self.writer.sink, &self.staged)
        else {
            return Ok(());
        };
        disk::sync(file).map_err(failed)?;
        {
            let mut register = lock(&REGISTER);
            let list = register.staged.as_mut().ok_or_else(has_ended)?;
            std::fs::rename(staged, path).map_err(failed)?;
            list.retain(|other| other != staged);
        }
        disk::sync_folder_of(path);
        Ok(())
    }
}

#[derive(Clone)]
enum Sink {
    Stdout,
    Stderr,
    File(Arc<File>),
}

/// Ends the run if a write fails.
#[derive(Clone)]
pub(super) struct Writer {
    name: PathBuf,
    sink: Sink,
}

impl Writer {
    fn with<T>(&self, work: impl FnOnce(&mut dyn Write) -> io::Result<T>) -> io::Result<T> {
        let outcome = match &self.sink {
            Sink::Stdout => work(&mut io::stdout()),
            Sink::Stderr => work(&mut io::stderr()),
            Sink::File(file) => work(&mut &**file),
        };
        outcome.inspect_err(|error| _ = fail(&self.name, error))
    }
}

impl Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.with(|out| out.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.with(|out| out.flush())
    }
}
