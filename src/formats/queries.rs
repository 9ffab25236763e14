//! Projections and cores of a clause file, in the file's own terms: helpers are not counted, and an XOR or
//! cardinality line is in a core or out of it as a whole.

use super::ClauseFile;
use super::clause_file::Stated;
use crate::cnf::{Cnf, Constraint, Var};
use crate::limits::{Limits, Stop};
use crate::query::Groups;
use crate::query::maxsat::Problem;
use crate::sat::Solver;

/// What the members of a core are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unit {
    /// Clauses and constraints, numbered from 1 as they come.
    Line,
    /// Numbered from 1 among themselves.
    SoftClause,
    /// By name.
    Group,
}

/// A part of a file that has no model.
pub(crate) struct FileCore {
    pub unit: Unit,
    pub members: Vec<String>,
    /// What the members state, after whatever always holds.
    pub clauses: Cnf,
    pub constraints: Vec<Constraint>,
    /// The limit that came before it was known to be minimal.
    pub stopped: Option<Stop>,
}

enum Member<'a> {
    Clauses(Vec<&'a [crate::cnf::Lit]>),
    Constraint(&'a Stated),
}

impl ClauseFile {
    /// All of the user's variables.
    pub fn vars(&self) -> Vec<Var> {
        (0..self.var_count).map(Var::new).collect()
    }

    /// What to project its clauses on, so that each model of the file counts once.
    pub fn own_projection(&self) -> Option<Vec<Var>> {
        (!self.determines_helpers()).then(|| self.vars())
    }

    /// Of its groups if it has any, and else of its lines; `None` if the file has a model.
    pub fn minimal_core(&self, limits: &Limits) -> Result<Option<FileCore>, Stop> {
        let cnf = self.written_clauses(&[]);
        if let Some(grouping) = &self.grouping {
            let mut groups = vec![Vec::new(); grouping.names.len()];
            cnf.clauses().zip(&grouping.of_clauses).for_each(|(c, &g)| groups[g as usize].push(c));
            let background = grouping.names.get_index_of("0").map(|at| groups[at].clone());
            let named = grouping.names.iter().cloned().zip(groups.into_iter().map(Member::Clauses));
            let members = named.filter(|(name, _)| name != "0").collect();
            return core(Unit::Group, &background.into_iter().flatten().collect(), members, limits);
        }
        let (mut clauses, mut constraints) = (cnf.clauses(), self.constraints().peekable());
        let line = |position: usize| {
            let member = match constraints.next_if(|stated| stated.position == position) {
                Some(stated) => Member::Constraint(stated),
                None => Member::Clauses(clauses.next().into_iter().collect()),
            };
            ((position + 1).to_string(), member)
        };
        core(Unit::Line, &Cnf::new(), (0..self.clause_count()).map(line).collect(), limits)
    }
}

/// Soft clauses that cannot all hold with the hard ones; `None` if all can.
pub(crate) fn soft_core(problem: &Problem, limits: &Limits) -> Result<Option<FileCore>, Stop> {
    let member =
        |(number, (_, clause)): (usize, _)| (number.to_string(), Member::Clauses(vec![clause]));
    let members = (1..).zip(problem.soft_clauses()).map(member).collect();
    core(Unit::SoftClause, &problem.hard_clauses(), members, limits)
}

/// # Panics
/// If a fresh solver finds a model of the core, which would be a fault of ours.
fn core(
    unit: Unit,
    background: &Cnf,
    members: Vec<(String, Member<'_>)>,
    limits: &Limits,
) -> Result<Option<FileCore>, Stop> {
    let mut groups = Groups::new();
    background.clauses().for_each(|clause| groups.add_background(clause));
    for (index, (_, member)) in members.iter().enumerate() {
        match member {
            Member::Clauses(clauses) => groups.add(index, clauses),
            Member::Constraint(stated) => groups.add(index, stated.encoding.clauses()),
        }
    }
    let Some(found) = groups.minimal_core(limits)? else { return Ok(None) };
    let mut members: Vec<_> = members.into_iter().map(Some).collect();
    let (mut names, mut constraints) = (Vec::new(), Vec::new());
    let (mut clauses, mut solver): (Cnf, _) = (background.clauses().collect(), Solver::new());
    for (name, member) in found.members.iter().filter_map(|&&index| members[index].take()) {
        names.push(name);
        match member {
            Member::Clauses(own) => own.iter().for_each(|clause| clauses.add_clause(clause)),
            Member::Constraint(stated) => {
                solver.add_cnf(&stated.encoding);
                constraints.push(stated.constraint.clone());
            }
        }
    }
    solver.add_cnf(&clauses);
    assert_ne!(solver.solve_within(&[], limits).decided(), Ok(true), "the core has a model");
    Ok(Some(FileCore { unit, members: names, clauses, constraints, stopped: found.stopped }))
}
