//! `clausal core` and `clausal backbone`: why a formula has no model, and what its models share.

use std::collections::BTreeSet;
use std::fmt;

use serde::Serialize;

use super::input::Loaded;
use super::{Context, Error, Format, Input};
use crate::cnf::{Cnf, Demand, Lit, Spaced, vars_spanned};
use crate::formats::{self, FileCore, Reading, Unit};
use crate::limits::Stop;
use crate::query;
use crate::sat::Solver;

/// What the models of a formula share.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "status", rename_all = "lowercase")]
#[must_use]
pub enum Backbone {
    /// It has a model.
    #[non_exhaustive]
    Satisfiable {
        /// The literals that are true in every one.
        backbone: Vec<Lit>,
    },
    /// It has none.
    #[non_exhaustive]
    Unsatisfiable {
        /// There is no such thing.
        backbone: (),
    },
    /// A limit came first.
    #[non_exhaustive]
    Unknown {
        /// That limit.
        reason: Stop,
    },
}

/// Why a formula has no model.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "status", rename_all = "lowercase")]
#[must_use]
pub enum Explanation {
    /// It has one.
    #[non_exhaustive]
    Satisfiable {
        /// There is no such thing.
        core: (),
    },
    /// This part of it has none.
    Unsatisfiable(Core),
    /// A limit came first.
    #[non_exhaustive]
    Unknown {
        /// That limit.
        reason: Stop,
    },
}

/// A member of a core.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Member {
    /// A clause or constraint, numbered from 1 as they come.
    Line(u64),
    /// A soft clause, numbered from 1 among those.
    SoftClause(u64),
    /// A group, by its name.
    Group(String),
}

/// A part of a formula that has no model. It prints as a clause file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Core {
    /// What it is made of.
    #[serde(rename = "core")]
    pub members: Vec<Member>,
    /// The clauses of the members, after those that always hold.
    pub clauses: Cnf,
    /// Whether it is known to have a model without any one member.
    pub minimal: bool,
    /// The XOR and cardinality lines among the members.
    pub constraints: Vec<String>,
    /// The comments and the header of its file.
    #[serde(skip)]
    head: String,
}

/// Finds the literals that are true in every model.
///
/// # Errors
/// If the formula cannot be read, or has costs or cubes.
pub fn backbone<'a>(formula: impl Into<Input<'a>>, context: &Context) -> Result<Backbone, Error> {
    let file = formula.into().load_plain("backbone", Reading::default(), context)?;
    let (cnf, mut solver) = (file.to_cnf(&[]), Solver::new());
    solver.add_cnf(&cnf);
    let vars = cnf.clauses().flatten().map(|lit| lit.var());
    let vars: BTreeSet<_> = vars.filter(|var| var.index() < file.var_count).collect();
    Ok(match query::backbone(&solver, vars, &context.limits) {
        Ok(Some(backbone)) => Backbone::Satisfiable { backbone },
        Ok(None) => Backbone::Unsatisfiable { backbone: () },
        Err(reason) => Backbone::Unknown { reason },
    })
}

/// Finds a minimal unsatisfiable subset of the clauses, of the groups of GCNF, or of the soft clauses
/// of WCNF.
///
/// # Errors
/// If the formula cannot be read, has cubes, or is OPB.
pub fn core<'a>(formula: impl Into<Input<'a>>, context: &Context) -> Result<Explanation, Error> {
    let found = match formula.into().load(&[], Reading::default(), context)? {
        Loaded::Clauses(file) => {
            file.refuse_cubes()?;
            file.minimal_core(&context.limits)
        }
        Loaded::Problem(file) if file.format == Format::Wcnf => {
            formats::soft_core(&file.problem, &context.limits)
        }
        Loaded::Problem(file) => return Err(file.refuse("core")),
    };
    Ok(match found {
        Ok(Some(core)) => Explanation::Unsatisfiable(Core::of(core)),
        Ok(None) => Explanation::Satisfiable { core: () },
        Err(reason) => Explanation::Unknown { reason },
    })
}

impl Core {
    fn of(FileCore { unit, members, clauses, constraints, stopped }: FileCore) -> Self {
        let quality = match stopped {
            Some(stop) => format!("a core, perhaps not minimal ({stop})"),
            None => "a minimal core".to_owned(),
        };
        let kind = match unit {
            Unit::Line => "clauses",
            Unit::SoftClause => "soft clauses",
            Unit::Group => "groups",
        };
        let is_knf = constraints.iter().any(|constraint| constraint.demand != Demand::Odd);
        let spans = constraints.iter().map(|constraint| vars_spanned(&constraint.lits));
        let (vars, lines) =
            (spans.fold(clauses.var_count(), usize::max), clauses.len() + constraints.len());
        let format = if is_knf { "knf" } else { "cnf" };
        let head =
            format!("c {quality}\nc {kind}: {}\np {format} {vars} {lines}", members.join(" "));
        let member = |name: String| match (unit, name.parse()) {
            (Unit::Line, Ok(number)) => Member::Line(number),
            (Unit::SoftClause, Ok(number)) => Member::SoftClause(number),
            _ => Member::Group(name),
        };
        Self {
            members: members.into_iter().map(member).collect(),
            clauses,
            minimal: stopped.is_none(),
            constraints: constraints.iter().map(ToString::to_string).collect(),
            head,
        }
    }
}

impl fmt::Display for Core {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.head)?;
        for clause in self.clauses.clauses() {
            writeln!(f, "{}{}0", Spaced(clause), if clause.is_empty() { "" } else { " " })?;
        }
        self.constraints.iter().try_for_each(|line| writeln!(f, "{line}"))
    }
}
