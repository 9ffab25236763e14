//! `clausal encode`: a classic problem as clauses, or solved.

use serde::Serialize;

use super::tally::{Items, List};
use super::{Clauses, Context, Error, Finding, Listing, Tally};
use crate::cnf::{Assignment, Var};
use crate::puzzles::{self, Chromatic, Graph, Optimisation, Puzzle};
use crate::query;
use crate::query::maxsat::{self, Solution, Status};
use crate::sat::{Options, Solver};

/// A puzzle's clauses, as a file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Encoded {
    /// How many variables they have.
    pub variables: usize,
    /// How many they are.
    pub clauses: usize,
    /// The file.
    pub dimacs: String,
}

/// What is known of a graph's chromatic number.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Colours {
    /// How many colours the witness has.
    pub colours: usize,
    /// No colouring has fewer.
    pub lower_bound: usize,
}

/// How good a solution is.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Objective {
    /// Its value, or its length.
    pub value: i64,
}

fn ensure_fits(puzzle: &dyn Puzzle) -> Result<(), Error> {
    match puzzle.size().excess() {
        Some((most, what)) => Err(Error::unsuited(format!("that would take over {most} {what}"))),
        None => Ok(()),
    }
}

fn clauses(puzzle: &dyn Puzzle) -> Result<Clauses, Error> {
    ensure_fits(puzzle)?;
    Ok(Clauses::new(puzzle.legend(), puzzle.encode()))
}

/// Writes the puzzle as DIMACS.
///
/// # Errors
/// If the [size](Puzzle::size) of the puzzle is over a limit.
pub fn encode(puzzle: &dyn Puzzle) -> Result<Encoded, Error> {
    let clauses = clauses(puzzle)?;
    let dimacs = clauses.to_string();
    Ok(Encoded { variables: clauses.cnf.var_count(), clauses: clauses.cnf.len(), dimacs })
}

/// Writes the search for a best solution as WCNF.
///
/// # Errors
/// If the puzzle is too large, or its numbers are too large to add up.
pub fn encode_weighted(puzzle: &dyn Optimisation) -> Result<Encoded, Error> {
    ensure_fits(puzzle)?;
    let (problem, mut file) = (
        puzzle.problem().map_err(Error::unsuited)?,
        format!("c {}\n", puzzle.legend()).into_bytes(),
    );
    maxsat::wcnf::write(&problem, &mut file).map_err(|error| Error::System(error.to_string()))?;
    let hard = problem.hard_clauses();
    let (variables, clauses) =
        (hard.var_count().max(puzzle.choices()), hard.len() + problem.soft_clauses().count());
    Ok(Encoded { variables, clauses, dimacs: String::from_utf8_lossy(&file).into_owned() })
}

/// Is a best solution known? The witness is the best that was found, and `on_better` is shown each step towards it.
///
/// # Errors
/// If the puzzle is too large, or its numbers are too large to add up.
pub fn optimum(
    puzzle: &dyn Optimisation,
    on_better: &mut dyn FnMut(Finding<Vec<i64>, Objective>),
    context: &Context,
) -> Result<Finding<Vec<i64>, Objective>, Error> {
    ensure_fits(puzzle)?;
    let problem = puzzle.problem().map_err(Error::unsuited)?;
    let finding = |best: &Solution, status| {
        let solution = checked_solution(puzzle, &best.model)?;
        let (name, value) = puzzle.objective(&solution);
        let stopped = if let Some(Status::Stopped(stop)) = status { Some(stop) } else { None };
        let finding = match status {
            Some(Status::Optimal) => Finding::decided(true, format!("{name} is {value}")),
            _ => Finding {
                stopped,
                ..Finding::undecided(format!("{name} that was found is {value}"))
            },
        };
        Ok::<_, Error>(finding.shown_by(solution).with(Objective { value }))
    };
    context.ask(|_| {
        let outcome = problem
            .minimize(&context.limits, |best| finding(best, None).map_or((), &mut *on_better));
        match (outcome.best, outcome.status) {
            (Some(best), status) => finding(&best, Some(status)),
            (None, Status::Stopped(stop)) => Err(stop.into()),
            (None, _) => Ok(Finding::decided(false, "there is no solution")),
        }
    })
}

fn solver_for(puzzle: &dyn Puzzle, context: &Context) -> Result<Solver, Error> {
    let mut solver = Solver::with_options(Options::default().seed(context.seed));
    solver.add_cnf(&clauses(puzzle)?.cnf);
    Ok(solver)
}

fn checked_solution(puzzle: &dyn Puzzle, model: &Assignment) -> Result<Vec<i64>, Error> {
    let solution = puzzle.decode(model);
    if puzzle.is_solution(&solution) {
        Ok(solution)
    } else {
        Err(Error::internal("a solution breaks the rules"))
    }
}

/// Has the puzzle a solution? The witness is one.
///
/// # Errors
/// If the [size](Puzzle::size) of the puzzle is over a limit.
pub fn solve(puzzle: &dyn Puzzle, context: &Context) -> Result<Finding<Vec<i64>>, Error> {
    let mut solver = solver_for(puzzle, context)?;
    solver.promise_last_call();
    context.ask(|limits| {
        solver.solve_within(&[], limits).decided()?;
        let finding = match solver.model() {
            Some(model) => Finding::decided(true, "there is a solution")
                .shown_by(checked_solution(puzzle, model)?),
            None => Finding::decided(false, "there is no solution"),
        };
        Ok(finding.verifiable())
    })
}

/// Finds every solution.
///
/// # Errors
/// If the [size](Puzzle::size) of the puzzle is over a limit.
pub fn solutions(
    puzzle: &dyn Puzzle,
    listing: Listing<'_, Vec<i64>>,
    context: &Context,
) -> Result<Tally<Vec<i64>>, Error> {
    let (mut solver, mut list) = (solver_for(puzzle, context)?, List::new(listing));
    context.count(|limits| {
        for model in query::models(&mut solver, (0..puzzle.choices()).map(Var::new), limits) {
            let solution = match model {
                Ok(model) => checked_solution(puzzle, &model)?,
                Err(stop) => return Ok(list.finish(Items::Solutions, Err(stop))),
            };
            if !list.push(solution) {
                break;
            }
        }
        Ok(list.finish(Items::Solutions, Ok(())))
    })
}

/// Are the fewest colours of the graph known? The witness is the best colouring, and `on_better` is
/// shown each step towards it.
///
/// # Errors
/// If the graph is directed.
pub fn chromatic_number(
    graph: &Graph,
    on_better: &mut dyn FnMut(Finding<Vec<i64>, Colours>),
    context: &Context,
) -> Result<Finding<Vec<i64>, Colours>, Error> {
    if graph.is_directed() {
        return Err(Error::unsuited("only an undirected graph is coloured"));
    }
    let finding = |known: &Chromatic| {
        let Chromatic { colours, lower_bound, stopped, .. } = *known;
        let finding = if lower_bound >= colours {
            Finding::decided(true, format!("the chromatic number is {colours}"))
        } else {
            let range = format!("the chromatic number is from {lower_bound} to {colours}");
            Finding { stopped, ..Finding::undecided(range) }
        };
        finding
            .shown_by(known.colouring.clone())
            .with(Colours { colours, lower_bound })
            .verifiable()
    };
    context.ask(|limits| {
        Ok(finding(&puzzles::chromatic_number(graph, limits, |known| on_better(finding(known)))))
    })
}
