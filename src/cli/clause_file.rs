//! A DIMACS or iCNF file, loaded: its clauses, and the cubes in between them.

use std::path::Path;

use super::failure;
use crate::cnf::dimacs::{Item, Reader};
use crate::cnf::{ClauseSink, Cnf, Lit, PackedCnf};
use crate::input::{Diagnostic, Source};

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
    pub warnings: Vec<Diagnostic>,
}

impl ClauseFile {
    /// Reads the file and prints its warnings; if `is_strict`, the first is an error instead.
    pub fn load(path: &Path, is_strict: bool, keeps_lines: bool) -> Result<Self, Diagnostic> {
        let scanner = Source::open(path)?.scan()?;
        let name = scanner.name().to_owned();
        let mut reader = Reader::from_scanner(scanner)?;
        let (mut sections, mut last, mut lines) = (Vec::new(), Section::default(), Vec::new());
        while let Some(item) = reader.next_item()? {
            match item {
                Item::Cube(cube) => last.cubes.push(cube.to_vec()),
                Item::Clause(clause) => {
                    if !last.cubes.is_empty() {
                        sections.push(std::mem::take(&mut last));
                    }
                    last.clauses.push(clause);
                    lines.extend(keeps_lines.then(|| reader.line()));
                }
            }
        }
        sections.push(last);
        let warnings = reader.warnings().to_vec();
        if let Some(first) = warnings.first().filter(|_| is_strict) {
            return Err(first.clone().into_error());
        }
        warnings.iter().for_each(failure::warn);
        Ok(Self { name, sections, var_count: reader.var_count(), lines, warnings })
    }

    pub fn clause_count(&self) -> usize {
        self.sections.iter().map(|section| section.clauses.len()).sum()
    }

    pub fn has_cubes(&self) -> bool {
        !self.sections[0].cubes.is_empty()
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
