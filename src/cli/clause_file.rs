//! A DIMACS or iCNF file, loaded: its clauses, and the cubes in between them.

use std::path::Path;

use super::failure;
use super::files;
use crate::cnf::dimacs::{Item, Reader, Shown};
use crate::cnf::{ClauseSink, Cnf, Lit, PackedCnf, Var};
use crate::input::{Diagnostic, Scanner};

/// Clauses, and the cubes that follow them before any other clause does.
#[derive(Default)]
pub(super) struct Section {
    pub clauses: PackedCnf,
    pub cubes: Vec<Vec<Lit>>,
}

pub(super) struct ClauseFile {
    pub name: String,
    /// There is at least one, and all but the last have a cube.
    pub sections: Vec<Section>,
    pub var_count: usize,
    /// The line of each clause, if asked for.
    pub lines: Vec<u64>,
    /// The variables that its comments project on, if asked for.
    pub shown: Option<Vec<Var>>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Reading {
    pub is_strict: bool,
    pub keeps_lines: bool,
    pub keeps_shown: bool,
}

/// Prints a reader's warnings; if `is_strict`, the first is an error instead.
pub(super) fn heed(warnings: &[Diagnostic], is_strict: bool) -> Result<(), Diagnostic> {
    if let Some(first) = warnings.first().filter(|_| is_strict) {
        return Err(first.clone().into_error());
    }
    warnings.iter().for_each(failure::warn);
    Ok(())
}

impl ClauseFile {
    pub fn load(path: &Path, reading: Reading) -> Result<Self, failure::Failure> {
        Ok(Self::read(files::open(path)?.scan()?, reading)?)
    }

    pub fn read(scanner: Scanner<'_>, reading: Reading) -> Result<Self, Diagnostic> {
        let name = scanner.name().to_owned();
        let mut reader = Reader::from_scanner(scanner, reading.keeps_shown.then(Shown::default))?;
        let (mut sections, mut last, mut lines) = (Vec::new(), Section::default(), Vec::new());
        while let Some(item) = reader.next_item()? {
            match item {
                Item::Cube(cube) => last.cubes.push(cube.to_vec()),
                Item::Clause(clause) => {
                    if !last.cubes.is_empty() {
                        sections.push(std::mem::take(&mut last));
                    }
                    last.clauses.push(clause);
                    lines.extend(reading.keeps_lines.then(|| reader.line()));
                }
            }
        }
        sections.push(last);
        let warnings = reader.warnings().to_vec();
        heed(&warnings, reading.is_strict)?;
        let shown = reader.shown.take().and_then(|shown| shown.0);
        Ok(Self { name, sections, var_count: reader.var_count(), lines, shown, warnings })
    }

    pub fn clause_count(&self) -> usize {
        self.sections.iter().map(|section| section.clauses.len()).sum()
    }

    pub fn has_cubes(&self) -> bool {
        !self.sections[0].cubes.is_empty()
    }

    /// The clauses of a file that must have no cubes.
    pub fn plain_cnf(&self) -> Result<Cnf, Diagnostic> {
        if self.has_cubes() {
            return Err(Diagnostic::about_file(&self.name, "only `solve` takes iCNF cubes"));
        }
        Ok(self.to_cnf(&[]))
    }

    /// All clauses, and then `units`.
    pub fn to_cnf(&self, units: &[Lit]) -> Cnf {
        let mut cnf = Cnf::new();
        cnf.reserve_vars(self.var_count);
        self.sections.iter().for_each(|section| section.clauses.for_each(|c| cnf.add_clause(c)));
        units.chunks(1).for_each(|unit| cnf.add_clause(unit));
        cnf
    }
}
