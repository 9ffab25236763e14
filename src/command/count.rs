//! `clausal count`: counts or lists the models of a formula.

use super::tally::{Items, List};
use super::{Context, Error, Input, Listing, Tally};
use crate::cnf::dimacs::Directives;
use crate::cnf::{Lit, Var};
use crate::formats::{ClauseFile, Reading};
use crate::input::Diagnostic;
use crate::limits::Limits;
use crate::query;
use crate::sat::Solver;

/// How many variables may be in no clause, unless there is a projection.
const MAX_UNUSED_VARS: usize = 1 << 24;

/// How to count models.
#[derive(Default)]
#[non_exhaustive]
pub struct Count<'a> {
    /// Count only the assignments of these variables; by default the file's `c p show` lines, or all.
    pub projection: Option<Vec<Var>>,
    /// Find the models one by one, each as its literals.
    pub listing: Option<Listing<'a, Vec<Lit>>>,
}

impl Count<'_> {
    /// Counts exactly.
    ///
    /// # Errors
    /// If the formula cannot be read, or has costs or cubes.
    pub fn run<'a>(
        self,
        formula: impl Into<Input<'a>>,
        context: &Context,
    ) -> Result<Tally<Vec<Lit>>, Error> {
        let projected = self.projection.iter().flatten();
        let reserved_vars = projected.map(|var| var.index() + 1).max().unwrap_or(0);
        let reading = Reading { keeps_directives: true, reserved_vars, ..Reading::default() };
        self.run_on(formula.into().load_plain("count", reading, context)?, context)
    }

    fn run_on(self, mut file: ClauseFile, context: &Context) -> Result<Tally<Vec<Lit>>, Error> {
        let Directives { shown, mut multiplier } = std::mem::take(&mut file.directives);
        if (self.listing.is_some() || self.projection.is_some()) && multiplier.take().is_some() {
            let message = "its `MUST MULTIPLY BY` line is not applied with --list or --project";
            context.warn(&Diagnostic::about_file(&file.name, message).into_warning());
        }
        let projection = self.projection.or(shown);
        let occurrences = || file.to_cnf(&[]).clauses().flatten().count();
        if projection.is_none()
            && file.var_count > MAX_UNUSED_VARS
            && file.var_count > MAX_UNUSED_VARS + occurrences()
        {
            let message =
                format!("over {MAX_UNUSED_VARS} variables are in no clause; use --project");
            return Err(Error::unsuited(message));
        }
        context.count(|limits| {
            if let Some(listing) = self.listing {
                return list(&file, projection.unwrap_or_else(|| file.vars()), listing, limits);
            }
            let query::Count(count) = file.count(projection.as_deref(), &context.limits)?;
            Ok(Tally::counted(query::Count(multiplier.into_iter().fold(count, std::ops::Mul::mul))))
        })
    }
}

fn list(
    file: &ClauseFile,
    vars: Vec<Var>,
    listing: Listing<'_, Vec<Lit>>,
    limits: &Limits,
) -> Result<Tally<Vec<Lit>>, Error> {
    let (mut solver, mut list) = (Solver::new(), List::new(listing));
    solver.add_cnf(&file.to_cnf(&[]));
    let mut models = query::models(&mut solver, vars, limits);
    let ending = loop {
        let lits = match models.next().transpose() {
            Ok(Some(model)) => model.lits().collect(),
            end => break end.map(drop),
        };
        if !models.witness().is_some_and(|model| file.sections[0].is_satisfied_by(model)) {
            return Err(Error::internal("a model does not satisfy the input"));
        }
        if !list.push(lits) {
            break Ok(());
        }
    };
    Ok(list.finish(Items::Models, ending))
}
