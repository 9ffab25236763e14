//! `clausal cube`: splits a formula into cubes by look-ahead.

use std::io::{self, Write};

use serde::Serialize;

use super::{Context, Error, Input};
use crate::cnf::{Cnf, Lit};
use crate::formats::Reading;
use crate::parallel::worker;

/// A formula, and cubes such that every assignment is in exactly one.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Split {
    /// The formula.
    #[serde(skip)]
    pub cnf: Cnf,
    /// It is satisfiable if it is under one of these.
    pub cubes: Vec<Vec<Lit>>,
}

/// Makes `count` cubes; an easy formula, or a limit, gives fewer.
///
/// # Errors
/// If the formula cannot be read, or has costs or cubes.
pub fn split<'a>(
    formula: impl Into<Input<'a>>,
    count: usize,
    context: &Context,
) -> Result<Split, Error> {
    let cnf = formula.into().load_plain("cube", Reading::default(), context)?.to_cnf(&[]);
    let cubes = worker::cubes(&cnf, count, context.seed, &context.limits);
    Ok(Split { cnf, cubes })
}

impl Split {
    /// Writes both as iCNF.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "p inccnf")?;
        let clauses = self.cnf.clauses().map(|clause| ("", clause));
        for (mark, lits) in clauses.chain(self.cubes.iter().map(|cube| ("a ", &cube[..]))) {
            write!(out, "{mark}")?;
            lits.iter().try_for_each(|lit| write!(out, "{lit} "))?;
            writeln!(out, "0")?;
        }
        Ok(())
    }
}
