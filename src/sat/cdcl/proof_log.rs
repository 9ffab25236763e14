//! Where the steps of a proof go: to a writer, to a checker that follows the solver, or to a list.

use std::io::{self, Write};

use crate::cnf;
use crate::proof::{Entry, ForwardChecker, StepWriter};

/// Where the DRAT proof goes, if one is wanted.
#[derive(Default)]
pub struct ProofLog {
    pub writer: Option<StepWriter<Box<dyn Write + Send>>>,
    /// Where a solver that works for another keeps its lemmas.
    lemmas: Option<cnf::Cnf>,
    /// Is shown every step too, if refutations are to be confirmed.
    pub checker: Option<Box<ForwardChecker>>,
}

/// A copy of a solver writes no proof: two cannot share one file.
impl Clone for ProofLog {
    fn clone(&self) -> Self {
        Self { checker: self.checker.clone(), ..Self::default() }
    }
}

impl ProofLog {
    pub fn is_on(&self) -> bool {
        self.writer.is_some() || self.checker.is_some()
    }

    pub fn keeps_lemmas(&mut self, keeps: bool) {
        self.lemmas = keeps.then(cnf::Cnf::new);
    }

    pub fn take_lemmas(&mut self) -> cnf::Cnf {
        self.lemmas.take().unwrap_or_default()
    }

    #[inline]
    pub fn add(&mut self, clause: impl IntoIterator<Item = cnf::Lit>) {
        if self.checker.is_some() {
            self.record(Entry::Lemma, &Vec::from_iter(clause));
        } else if let Some(writer) = &mut self.writer {
            writer.add(clause);
        } else if let Some(lemmas) = &mut self.lemmas {
            lemmas.add_clause(&Vec::from_iter(clause));
        }
    }

    #[inline]
    pub fn delete(&mut self, clause: impl IntoIterator<Item = cnf::Lit>) {
        if self.checker.is_some() {
            self.record(Entry::Deletion, &Vec::from_iter(clause));
        } else if let Some(writer) = &mut self.writer {
            writer.delete(clause);
        }
    }

    /// Gives a step to the checker, and to the writer too unless it is a premise.
    #[cold]
    pub fn record(&mut self, entry: Entry, clause: &[cnf::Lit]) {
        self.checker.iter_mut().for_each(|checker| checker.record(entry, clause));
        match (&mut self.writer, entry) {
            (Some(writer), Entry::Lemma) => writer.add(clause.iter().copied()),
            (Some(writer), Entry::Deletion) => writer.delete(clause.iter().copied()),
            _ => {}
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.writer.as_mut().map_or(Ok(()), StepWriter::flush)
    }
}
