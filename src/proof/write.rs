//! Writes DRAT and LRAT steps, as text or in the binary form.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use crate::cnf::Lit;
use crate::util::lock;

/// How a proof's numbers are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// Seven bits to a byte: a third of the size of text, and what checkers read fastest.
    Binary,
    /// Decimal, one step to a line.
    Text,
}

/// A proof in memory: a solver writes to one clone, and a checker reads another.
#[derive(Clone, Default)]
pub(crate) struct Spool(Arc<Mutex<Vec<u8>>>);

impl Spool {
    pub(crate) fn bytes(&self) -> Vec<u8> {
        lock(&self.0).clone()
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.0).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A buffer of proof steps before a writer. Steps cannot fail: the first error is kept for
/// [`flush`](Self::flush), and all that follows it is dropped.
pub(crate) struct StepWriter<W> {
    out: W,
    notation: Notation,
    buffer: Vec<u8>,
    error: Option<io::Error>,
}

impl<W: Write> StepWriter<W> {
    const BUFFER: usize = 1 << 16;

    pub(crate) fn new(out: W, notation: Notation) -> Self {
        Self { out, notation, buffer: Vec::new(), error: None }
    }

    pub(crate) fn notation(&self) -> Notation {
        self.notation
    }

    pub(crate) fn map(self, wrap: impl FnOnce(W) -> W) -> Self {
        Self { out: wrap(self.out), ..self }
    }

    /// DRAT: a lemma.
    pub(crate) fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.open(b'a');
        self.lits(clause);
        self.close();
    }

    /// DRAT: a deletion.
    pub(crate) fn delete(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.open(b'd');
        self.lits(clause);
        self.close();
    }

    /// LRAT: a lemma with its number and hints.
    pub(super) fn add_with_hints(&mut self, id: i64, clause: &[Lit], hints: &[i64]) {
        self.open(b'a');
        self.number(id);
        self.lits(clause.iter().copied());
        self.number(0);
        hints.iter().for_each(|&hint| self.number(hint));
        self.close();
    }

    /// LRAT: deletions. Text repeats the `latest` clause number before them.
    pub(super) fn delete_ids(&mut self, latest: i64, ids: &[i64]) {
        if self.notation == Notation::Text {
            self.number(latest);
        }
        self.open(b'd');
        ids.iter().for_each(|&id| self.number(id));
        self.close();
    }

    /// Writes out every step so far, or says why that failed.
    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.spill();
        match &self.error {
            Some(error) => Err(io::Error::new(error.kind(), error.to_string())),
            None => self.out.flush(),
        }
    }

    fn open(&mut self, kind: u8) {
        match (self.notation, kind) {
            (Notation::Binary, _) => self.buffer.push(kind),
            (Notation::Text, b'd') => self.buffer.extend(b"d "),
            (Notation::Text, _) => {}
        }
    }

    fn lits(&mut self, clause: impl IntoIterator<Item = Lit>) {
        clause.into_iter().for_each(|lit| self.number(lit.to_dimacs().into()));
    }

    #[inline]
    fn number(&mut self, number: i64) {
        if self.notation == Notation::Text {
            self.buffer.extend(itoa::Buffer::new().format(number).as_bytes());
            self.buffer.push(b' ');
            return;
        }
        let mut rest = number.unsigned_abs() << 1 | u64::from(number < 0);
        while rest > 0x7F {
            self.buffer.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        self.buffer.push(rest as u8);
    }

    fn close(&mut self) {
        match self.notation {
            Notation::Binary => self.buffer.push(0),
            Notation::Text => self.buffer.extend(b"0\n"),
        }
        if self.buffer.len() >= Self::BUFFER {
            self.spill();
        }
    }

    fn spill(&mut self) {
        if self.error.is_none() {
            self.error = self.out.write_all(&self.buffer).err();
        }
        self.buffer.clear();
    }
}
