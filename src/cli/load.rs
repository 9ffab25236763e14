//! Loads a command's clause file, and prints the reader's warnings.

use std::path::Path;

use super::failure::{self, Failure};
use super::files;
use crate::cnf::Lit;
use crate::formats::{self, ClauseFile, Format, Reading};
use crate::input::Diagnostic;
use crate::query::maxsat::Problem;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum FormatName {
    /// DIMACS CNF, iCNF, GCNF or KNF
    Cnf,
    /// MaxSAT, with a header or without
    Wcnf,
    /// Pseudo-Boolean constraints: OPB or WBO
    Opb,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Loading<'a> {
    pub format: Option<FormatName>,
    pub is_strict: bool,
    pub assumed: &'a [Lit],
    pub reading: Reading,
}

pub(super) enum Loaded {
    Clauses(ClauseFile),
    /// With the assumptions as hard clauses.
    Problem(ProblemFile),
}

pub(super) struct ProblemFile {
    pub name: String,
    pub format: Format,
    pub problem: Problem,
    pub warnings: Vec<Diagnostic>,
}

/// Prints a reader's warnings; if `is_strict`, the first is an error instead.
pub(super) fn heed(warnings: &[Diagnostic], is_strict: bool) -> Result<(), Diagnostic> {
    if let Some(first) = warnings.first().filter(|_| is_strict) {
        return Err(first.clone().into_error());
    }
    warnings.iter().for_each(failure::warn);
    Ok(())
}

impl Loading<'_> {
    pub fn strict(is_strict: bool) -> Self {
        Self { is_strict, ..Self::default() }
    }

    pub fn load(self, path: &Path) -> Result<Loaded, Failure> {
        let given = self.format.map(|name| match name {
            FormatName::Cnf => Format::Cnf,
            FormatName::Wcnf => Format::Wcnf,
            FormatName::Opb => Format::Opb,
        });
        let (format, scanner) = formats::recognise(files::open(path)?, given)?;
        if format == Format::Cnf {
            let reserved_vars =
                self.reading.reserved_vars.max(crate::cnf::vars_spanned(self.assumed));
            let file = ClauseFile::read(scanner, Reading { reserved_vars, ..self.reading })?;
            heed(&file.warnings, self.is_strict)?;
            return Ok(Loaded::Clauses(file));
        }
        let name = scanner.name().to_owned();
        let (problem, warnings) = formats::read_problem(format, scanner, self.assumed)?;
        heed(&warnings, self.is_strict)?;
        Ok(Loaded::Problem(ProblemFile { name, format, problem, warnings }))
    }

    /// For a `command` that takes neither costs nor cubes.
    pub fn load_plain(self, path: &Path, command: &str) -> Result<ClauseFile, Failure> {
        match self.load(path)? {
            Loaded::Clauses(file) => Ok(file.refuse_cubes().map(|()| file)?),
            Loaded::Problem(file) => Err(file.refuse(command)),
        }
    }
}

impl ProblemFile {
    pub fn refuse(&self, command: &str) -> Failure {
        let message = format!("this is {}, and `{command}` takes CNF", self.format);
        Diagnostic::about_file(&self.name, message).into()
    }
}
