//! A DIMACS file of any kind, loaded: its clauses and constraints, and the cubes in between them.
//!
//! XOR and cardinality lines are kept as they were written, to check models by, and as clauses over
//! helper variables. The helpers come after all of the user's variables, and their clauses after those
//! of their section, so the same file always gives the same clauses, for any checker of its proofs.

use indexmap::IndexSet;

use crate::cnf::dimacs::{Directives, Entry, Reader};
use crate::cnf::{Assignment, ClauseSink, Cnf, Constraint, Demand, Lit, PackedCnf, Var};
use crate::input::{Diagnostic, Scanner};

/// With constraints, the user's variables must leave this room for helpers.
const MAX_VARS_BELOW_HELPERS: usize = Var::LIMIT / 2;

/// An XOR or cardinality line.
pub(crate) struct Stated {
    pub constraint: Constraint,
    /// How many clauses and constraints of the file come before it.
    pub position: usize,
    pub encoding: Cnf,
}

/// Clauses and constraints, and the cubes that follow them before any more of them do.
#[derive(Default)]
pub(crate) struct Section {
    pub clauses: PackedCnf,
    pub constraints: Vec<Stated>,
    pub cubes: Vec<Vec<Lit>>,
}

/// The groups of a `p gcnf` file.
#[derive(Default)]
pub(crate) struct Grouping {
    pub names: IndexSet<String>,
    /// For each clause, the index of its group's name.
    pub of_clauses: Vec<u32>,
}

#[derive(Default)]
pub(crate) struct ClauseFile {
    pub name: String,
    /// There is at least one, and all but the last have a cube.
    pub sections: Vec<Section>,
    /// The user's variables; helpers are not counted.
    pub var_count: usize,
    /// The line of each clause, if asked for.
    pub lines: Vec<u64>,
    /// What its comments say of its count, if asked for.
    pub directives: Directives,
    pub grouping: Option<Grouping>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Reading {
    pub keeps_lines: bool,
    pub keeps_directives: bool,
    /// The variables that assumptions or a projection name, which helpers must stay above too.
    pub reserved_vars: usize,
}

impl Section {
    /// The clauses of its constraints.
    pub fn encoding(&self) -> PackedCnf {
        let mut packed = PackedCnf::default();
        let clauses = self.constraints.iter().flat_map(|stated| stated.encoding.clauses());
        clauses.for_each(|clause| packed.push(clause));
        packed
    }

    /// By what the file states, and not by the encoding.
    pub fn is_satisfied_by(&self, model: &Assignment) -> bool {
        let mut holds = self.constraints.iter().all(|stated| stated.constraint.holds(model));
        self.clauses.for_each(|clause| holds &= model.satisfies_clause(clause));
        holds
    }
}

impl ClauseFile {
    pub fn read(scanner: Scanner<'_>, reading: Reading) -> Result<Self, Diagnostic> {
        let mut file = Self { name: scanner.name().to_owned(), ..Self::default() };
        let mut reader =
            Reader::from_scanner(scanner, reading.keeps_directives.then(Directives::default))?;
        file.grouping = reader.has_groups().then(Grouping::default);
        let (mut last, mut position) = (Section::default(), 0);
        while let Some(entry) = reader.next_entry()? {
            if entry == Entry::Cube {
                last.cubes.push(reader.lits().to_vec());
                continue;
            }
            if !last.cubes.is_empty() {
                file.sections.push(std::mem::take(&mut last));
            }
            if let Entry::Constraint(demand) = entry {
                let constraint = Constraint { demand, lits: reader.lits().to_vec() };
                last.constraints.push(Stated { constraint, position, encoding: Cnf::new() });
            } else {
                last.clauses.push(reader.lits());
                file.lines.extend(reading.keeps_lines.then(|| reader.line()));
            }
            if let Some(Grouping { names, of_clauses }) = &mut file.grouping {
                of_clauses.push(names.insert_full(reader.group().to_owned()).0 as u32);
            }
            position += 1;
        }
        file.sections.push(last);
        file.warnings = reader.warnings().to_vec();
        file.var_count = reader.var_count();
        file.directives = reader.directives.take().unwrap_or_default();
        file.encode_constraints(reading.reserved_vars)?;
        Ok(file)
    }

    /// A file with just these clauses, each on the line of its number.
    pub fn of_cnf(name: &str, cnf: &Cnf, reading: Reading) -> Self {
        let mut section = Section::default();
        cnf.clauses().for_each(|clause| section.clauses.push(clause));
        Self {
            name: name.to_owned(),
            sections: vec![section],
            var_count: cnf.var_count(),
            lines: (1..).take(if reading.keeps_lines { cnf.len() } else { 0 }).collect(),
            ..Self::default()
        }
    }

    fn encode_constraints(&mut self, reserved_vars: usize) -> Result<(), Diagnostic> {
        let shown = self.directives.shown.iter().flatten().map(|var| var.index() + 1);
        let mut taken = shown.fold(self.var_count.max(reserved_vars), usize::max);
        if self.constraints().next().is_some() && taken > MAX_VARS_BELOW_HELPERS {
            let message = format!(
                "beside XOR and cardinality lines, variables may be numbered up to {MAX_VARS_BELOW_HELPERS}"
            );
            return Err(Diagnostic::about_file(&self.name, message));
        }
        for stated in self.sections.iter_mut().flat_map(|section| &mut section.constraints) {
            stated.encoding.reserve_vars(taken);
            stated.constraint.encode(&mut stated.encoding);
            taken = stated.encoding.var_count();
        }
        Ok(())
    }

    pub fn constraints(&self) -> impl DoubleEndedIterator<Item = &Stated> {
        self.sections.iter().flat_map(|section| &section.constraints)
    }

    /// With the helpers, which may also have skipped some reserved ones.
    pub fn var_count_with_helpers(&self) -> usize {
        self.constraints().next_back().map_or(self.var_count, |last| last.encoding.var_count())
    }

    /// Whether every model of the file is just one model of its clauses. A cardinality line's helpers
    /// may be left open.
    pub fn determines_helpers(&self) -> bool {
        self.constraints().all(|stated| stated.constraint.demand == Demand::Odd)
    }

    /// Constraints count as one each.
    pub fn clause_count(&self) -> usize {
        self.sections.iter().map(|section| section.clauses.len() + section.constraints.len()).sum()
    }

    pub fn has_cubes(&self) -> bool {
        !self.sections[0].cubes.is_empty()
    }

    pub fn refuse_cubes(&self) -> Result<(), Diagnostic> {
        if self.has_cubes() {
            return Err(Diagnostic::about_file(&self.name, "only `solve` takes iCNF cubes"));
        }
        Ok(())
    }

    /// All clauses, those of the constraints too, and then `units`.
    pub fn to_cnf(&self, units: &[Lit]) -> Cnf {
        self.collect(units, Section::encoding)
    }

    /// The same without those of the constraints.
    pub fn written_clauses(&self, units: &[Lit]) -> Cnf {
        self.collect(units, |_| PackedCnf::default())
    }

    fn collect(&self, units: &[Lit], encoding: impl Fn(&Section) -> PackedCnf) -> Cnf {
        let mut cnf = Cnf::new();
        cnf.reserve_vars(self.var_count);
        for section in &self.sections {
            section.clauses.for_each(|clause| cnf.add_clause(clause));
            encoding(section).for_each(|clause| cnf.add_clause(clause));
        }
        units.chunks(1).for_each(|unit| cnf.add_clause(unit));
        cnf
    }
}
