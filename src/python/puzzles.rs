//! `clausal.encode`.

use super::arguments::{Arguments, unsuited};
use super::no_such;
use super::reply::Reply;
use crate::command::{Context, Error, Listing, encode};
use crate::puzzles::{
    Colouring, Graph, Hamilton, Knapsack, Optimisation, Pigeonhole, Puzzle, Queens, Salesman,
    SubsetSum, Sudoku,
};

/// What is wanted of a puzzle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Task {
    Write,
    Solve,
    List,
}

impl Task {
    fn on(self, puzzle: &dyn Puzzle, context: &Context) -> Result<Reply, Error> {
        Ok(match self {
            Self::Write => Reply::of(&encode::encode(puzzle)?),
            Self::Solve => Reply::finding(&encode::solve(puzzle, context)?),
            Self::List => Reply::of(&encode::solutions(puzzle, Listing::Keep, context)?),
        })
    }

    fn on_best(self, puzzle: &dyn Optimisation, context: &Context) -> Result<Reply, Error> {
        match self {
            Self::Write => Ok(Reply::of(&encode::encode_weighted(puzzle)?)),
            Self::Solve => Ok(Reply::finding(&encode::optimum(puzzle, &mut |_| {}, context)?)),
            Self::List => Err(unsuited("list() gives the solutions that meet a target")),
        }
    }
}

pub(super) fn run(command: &str, args: &Arguments, context: &Context) -> Result<Reply, Error> {
    let task =
        args.variant("task", &[Task::Write, Task::Solve, Task::List])?.unwrap_or(Task::Write);
    let graph =
        || Ok::<_, Error>(context.heed(Graph::read(args.file("graph")?, args.flag("directed")?)?));
    match command {
        "colouring" => match args.get("colours")? {
            Some(colours) => task.on(&Colouring::new(&graph()?, colours), context),
            None if task == Task::Solve => {
                Ok(Reply::finding(&encode::chromatic_number(&graph()?, &mut |_| {}, context)?))
            }
            None => Err(unsuited("say how many colours, or ask for the fewest with solve()")),
        },
        "hamilton" => task.on(&Hamilton::new(graph()?), context),
        "subset-sum" => task.on(
            &SubsetSum::new(args.get("numbers")?, args.get("target")?).map_err(unsuited)?,
            context,
        ),
        "sudoku" => task.on(&Sudoku::read(args.file("grid")?)?, context),
        "queens" => task.on(&Queens::new(args.get("size")?), context),
        "pigeonhole" => {
            let puzzle = Pigeonhole::new(args.get("pigeons")?, args.get("holes")?);
            task.on(&puzzle.ok_or_else(|| unsuited("that would take too many clauses"))?, context)
        }
        "knapsack" => {
            let (items, target): (Vec<_>, Option<_>) = (args.get("items")?, args.get("target")?);
            let puzzle = Knapsack::new(&items, args.get("capacity")?, target.unwrap_or(0))
                .map_err(unsuited)?;
            if target.is_some() {
                task.on(&puzzle, context)
            } else {
                task.on_best(&puzzle, context)
            }
        }
        "tsp" => match (Salesman::read(args.file("cities")?)?, args.get("target")?) {
            (puzzle, Some(length)) => task.on(&puzzle.within(length), context),
            (puzzle, None) => task.on_best(&puzzle, context),
        },
        _ => Err(no_such(command)),
    }
}
