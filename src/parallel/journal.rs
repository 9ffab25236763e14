//! The record of a cube-and-conquer job, from which a killed one resumes.
//!
//! ```text
//! clausal-journal 1 <SHA-256 of the clauses>
//! <CRC-32 of the rest> s <milliseconds> <cube> <literal>    the cube was split on the literal
//! <CRC-32 of the rest> r <milliseconds> <cube>              the cube has no model
//! ```
//!
//! Lines are only appended. A last one that is incomplete is dropped. They reach the disk within a
//! second, so a crash of the machine loses no more work than that.

use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};
use sha2::{Digest, Sha256};

use crate::cnf::{Cnf, Lit};
use crate::input::Diagnostic;

const TITLE: &str = "clausal-journal ";
const VERSION: &str = "1 ";
/// Syncing each record would hold up a job of many workers.
const SYNC_DELAY: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Event {
    Split,
    Refuted,
}

/// The default keeps no file.
#[derive(Default)]
pub(crate) struct Journal {
    file: Option<File>,
    /// When the oldest record was written that may not be on the disk yet.
    unsynced_since: Option<Instant>,
    /// What was in the file when it was opened.
    splits: FxHashMap<Vec<Lit>, Lit>,
    refuted: FxHashSet<Vec<Lit>>,
    /// The negations of the refuted cubes.
    pub(super) clauses: Arc<Cnf>,
}

fn heading(cnf: &Cnf) -> String {
    let mut hasher = Sha256::new();
    for clause in cnf.clauses() {
        clause
            .iter()
            .map(|lit| lit.to_dimacs())
            .chain([0])
            .for_each(|number| hasher.update(number.to_le_bytes()));
    }
    let hex = |mut text: String, byte: &u8| {
        _ = write!(text, "{byte:02x}");
        text
    };
    hasher.finalize().iter().fold(format!("{TITLE}{VERSION}"), hex) + "\n"
}

fn parse(line: &[u8]) -> Option<(Event, Vec<Lit>)> {
    let (sum, rest) = str::from_utf8(line).ok()?.strip_suffix('\n')?.split_once(' ')?;
    (u32::from_str_radix(sum, 16).ok()? == crc32fast::hash(rest.as_bytes())).then_some(())?;
    let event = match rest.get(..2)? {
        "s " => Event::Split,
        "r " => Event::Refuted,
        _ => return None,
    };
    let lits = rest.split(' ').skip(2).map(|word| Lit::try_from_dimacs(word.parse().ok()?));
    Some((event, lits.collect::<Option<_>>()?))
}

impl Journal {
    /// Reads the file if it is there, and otherwise starts it.
    pub fn open(path: &Path, cnf: &Cnf) -> Result<Self, Diagnostic> {
        let name = path.display().to_string();
        let refuse = |message: &str| Diagnostic::about_file(&name, message);
        let broken = |error: io::Error| refuse(&format!("cannot use the journal: {error}"));
        let mut file =
            File::options().read(true).append(true).create(true).open(path).map_err(broken)?;
        if let Err(std::fs::TryLockError::WouldBlock) = file.try_lock() {
            return Err(refuse("another job is using this journal"));
        }
        let (heading, mut content) = (heading(cnf), Vec::new());
        Read::by_ref(&mut file).take(1 << 32).read_to_end(&mut content).map_err(broken)?;
        let (mut journal, mut whole) = (Self::default(), 0);
        if let Some(records) = content.strip_prefix(heading.as_bytes()) {
            whole = heading.len() + journal.replay(records, &name)?;
        } else if !heading.as_bytes().starts_with(&content) {
            return Err(refuse(match content.strip_prefix(TITLE.as_bytes()) {
                Some(rest) if rest.starts_with(VERSION.as_bytes()) => {
                    "this is the journal of another formula"
                }
                Some(_) => "this journal is from a later release",
                None => "this is not a journal, and is left as it is",
            }));
        }
        file.set_len(whole as u64).map_err(broken)?;
        file.write_all(if whole == 0 { heading.as_bytes() } else { &[] }).map_err(broken)?;
        crate::util::disk::sync(&file).map_err(broken)?;
        crate::util::disk::sync_folder_of(path);
        Ok(Self { file: Some(file), ..journal })
    }

    /// Gives how many bytes are whole records.
    pub fn replay(&mut self, records: &[u8], name: &str) -> Result<usize, Diagnostic> {
        let (mut whole, mut clauses) = (0, Cnf::new());
        for (number, line) in (2..).zip(records.split_inclusive(|&byte| byte == b'\n')) {
            match parse(line) {
                Some((Event::Split, mut cube)) => {
                    self.splits.extend(cube.pop().map(|lit| (cube, lit)));
                }
                Some((Event::Refuted, cube)) => {
                    clauses.add_clause(&cube.iter().map(|&lit| !lit).collect::<Vec<_>>());
                    self.refuted.insert(cube);
                }
                None if whole + line.len() == records.len() => break,
                None => {
                    let text =
                        String::from_utf8_lossy(&line[..line.len().min(80)]).trim_end().to_owned();
                    return Err(Diagnostic::about_line(
                        name,
                        number,
                        text,
                        "this record is damaged".into(),
                    ));
                }
            }
            whole += line.len();
        }
        self.clauses = Arc::new(clauses);
        Ok(whole)
    }

    /// How many cubes earlier runs refuted.
    pub fn finished(&self) -> usize {
        self.refuted.len()
    }

    /// The leaves of the tree of splits that are not refuted.
    pub(super) fn open_cubes(&self) -> Vec<Vec<Lit>> {
        let (mut pending, mut open) = (vec![Vec::new()], Vec::new());
        while let Some(cube) = pending.pop() {
            match self.splits.get(&cube) {
                _ if self.refuted.contains(&cube) => {}
                Some(&lit) => pending.extend([lit, !lit].map(|lit| [&cube[..], &[lit]].concat())),
                None => open.push(cube),
            }
        }
        open
    }

    pub(super) fn sync_if_due(&mut self) -> io::Result<()> {
        let is_due = self.unsynced_since.is_some_and(|since| since.elapsed() >= SYNC_DELAY);
        if is_due { self.sync() } else { Ok(()) }
    }

    pub(super) fn sync(&mut self) -> io::Result<()> {
        self.unsynced_since.take().and(self.file.as_ref()).map_or(Ok(()), crate::util::disk::sync)
    }

    pub(super) fn record(&mut self, event: Event, millis: u32, lits: &[Lit]) -> io::Result<()> {
        let Some(file) = &mut self.file else { return Ok(()) };
        self.unsynced_since.get_or_insert_with(Instant::now);
        let mut rest = format!("{} {millis}", if event == Event::Split { 's' } else { 'r' });
        lits.iter().for_each(|lit| _ = write!(rest, " {lit}"));
        file.write_all(format!("{:08x} {rest}\n", crc32fast::hash(rest.as_bytes())).as_bytes())
    }
}
