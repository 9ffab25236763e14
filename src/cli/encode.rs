//! `clausal encode`: writes a classic problem as DIMACS, or solves it.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};

use super::args::{Common, Verify};
use super::failure::Failure;
use super::files;
use super::load::heed;
use super::output::Emit;
use super::reply::{Context, Listing, Reply, respond_verifying};
use crate::cnf::{Cnf, Var, dimacs};
use crate::input::Source;
use crate::puzzles::{
    self, Chromatic, Colouring, Graph, Hamilton, MAX_CHOICES, Pigeonhole, Puzzle, Queens,
    SubsetSum, Sudoku,
};
use crate::query;
use crate::sat::{Options, Solver};

/// Write a classic problem as DIMACS, or solve it
///
/// Exit status: 0 written or decided, 2 error, 3 a limit came first.
#[derive(Args)]
#[command(after_help = "Example:\n  clausal encode queens 8 --solve")]
#[group(skip)]
pub(super) struct Arguments {
    #[command(subcommand)]
    kind: Kind,
    /// Solve it, and print the checked solution in the problem's terms
    #[arg(long, global = true)]
    solve: bool,
    /// Print every solution
    #[arg(long, global = true)]
    all: bool,
    #[command(flatten)]
    emit: Emit,
    #[command(flatten)]
    verify: Verify,
}

#[derive(Subcommand)]
enum Kind {
    /// Colour a graph so that neighbours differ; with --solve alone, find the fewest colours
    #[command(
        alias = "coloring",
        after_help = "Example:\n  clausal encode colouring graph.col --solve"
    )]
    Colouring {
        /// The graph, in DIMACS .col format
        file: PathBuf,
        /// How many colours there are
        #[arg(value_name = "COLOURS", conflicts_with = "colours")]
        count: Option<usize>,
        /// The same as COLOURS
        #[arg(long, short = 'k', alias = "colors")]
        colours: Option<usize>,
    },
    /// Find numbers, at least one, that add up to a target
    #[command(allow_negative_numbers = true)]
    #[command(after_help = "Example:\n  clausal encode subset-sum 3 -2 8 -5 4 --target 0 --solve")]
    SubsetSum {
        /// The numbers; each can be taken once
        #[arg(required = true, value_delimiter = ',')]
        numbers: Vec<i64>,
        /// The sum to reach
        #[arg(long)]
        target: i64,
    },
    /// Find a cycle through every vertex of a graph
    #[command(after_help = "Example:\n  clausal encode hamilton graph.col --solve")]
    Hamilton {
        /// The graph, in DIMACS .col format
        file: PathBuf,
        /// Take each edge one way only
        #[arg(long)]
        directed: bool,
    },
    /// Fill in a sudoku of side 4, 9, 16, 25 or 36
    #[command(after_help = "Example:\n  clausal encode sudoku 1..4..1..1..4..1 --solve")]
    Sudoku {
        /// A file, or the cells themselves, with `.` or `0` for a blank
        grid: String,
    },
    /// Place queens on a board so that none attacks another
    #[command(after_help = "Example:\n  clausal encode queens 6 --all")]
    Queens {
        /// The number of queens, and the side of the board
        size: usize,
    },
    /// Put pigeons in holes, no two in one
    #[command(after_help = "Example:\n  clausal encode pigeonhole 10 > hard.cnf")]
    Pigeonhole {
        /// The number of holes
        holes: usize,
        /// The number of pigeons [default: one more]
        #[arg(long)]
        pigeons: Option<usize>,
    },
}

pub(super) fn run(args: Arguments, common: &Common) -> Result<u8, Failure> {
    respond_verifying(common, args.verify.is_wanted, Reply::unknown, move |context| {
        match &args.kind {
            Kind::Colouring { file, count, colours } => {
                let graph = read_graph(file, false)?;
                match count.or(*colours) {
                    Some(colours) => args.tackle(&Colouring::new(&graph, colours), context),
                    None if args.solve && !args.all && !args.emit.is_wanted() => {
                        Ok(chromatic(&graph, context))
                    }
                    None => Err(Failure::new(
                        "say how many --colours, or ask for the fewest with --solve alone",
                    )),
                }
            }
            Kind::SubsetSum { numbers, target } => {
                let puzzle =
                    SubsetSum::new(numbers.clone(), *target).map_err(Failure::from_error)?;
                args.tackle(&puzzle, context)
            }
            &Kind::Hamilton { ref file, directed } => {
                args.tackle(&Hamilton::new(read_graph(file, directed)?), context)
            }
            Kind::Sudoku { grid } => {
                let is_inline = grid.len() >= 16 && grid.matches(char::is_alphabetic).count() == 0;
                let source = if is_inline {
                    Source::new("<grid>", grid.as_bytes())
                } else {
                    files::open(grid)?
                };
                args.tackle(&Sudoku::read(source)?, context)
            }
            &Kind::Queens { size } => args.tackle(&Queens::new(size), context),
            &Kind::Pigeonhole { holes, pigeons } => {
                let puzzle = Pigeonhole::new(pigeons.unwrap_or(holes.saturating_add(1)), holes);
                args.tackle(
                    &puzzle.ok_or(Failure::new("that would take over 100000000 clauses"))?,
                    context,
                )
            }
        }
    })
}

fn read_graph(path: &Path, is_directed: bool) -> Result<Graph, Failure> {
    let (graph, warnings) = Graph::read(files::open(path)?, is_directed)?;
    heed(&warnings, false)?;
    Ok(graph)
}

fn chromatic(graph: &Graph, context: &Context) -> Reply {
    let reply = |known: &Chromatic| {
        let Chromatic { colours, lower_bound, .. } = *known;
        let reply = if lower_bound >= colours {
            Reply::answer(true, &format!("the chromatic number is {colours}"))
        } else {
            Reply::undecided(&format!("the chromatic number is from {lower_bound} to {colours}"))
        };
        let reply =
            reply.with("witness", known.colouring.clone()).with("colours", colours).verifiable();
        reply.with("lower_bound", lower_bound).saying(Colouring::show_classes(&known.colouring))
    };
    reply(&puzzles::chromatic_number(graph, &context.limits, |known| {
        context.fallback.set(reply(known));
    }))
}

impl Arguments {
    fn tackle(&self, puzzle: &impl Puzzle, context: &Context) -> Result<Reply, Failure> {
        if puzzle.choices() > MAX_CHOICES {
            return Err(Failure::new(format!("that would take over {MAX_CHOICES} variables")));
        }
        let cnf = puzzle.encode();
        let text = || format!("c {}\n{}", puzzle.legend(), dimacs::to_text(&cnf));
        self.emit.write(text)?;
        if self.solve || self.all {
            return self.solve(puzzle, &cnf, context);
        }
        let text = if self.emit.is_wanted() { String::new() } else { text() };
        let reply =
            Reply::plain(&text).with("variables", cnf.var_count()).with("clauses", cnf.len());
        Ok(reply.with("dimacs", text))
    }

    fn solve(&self, puzzle: &impl Puzzle, cnf: &Cnf, context: &Context) -> Result<Reply, Failure> {
        let mut solver = Solver::with_options(Options::default().seed(context.common.seed));
        solver.add_cnf(cnf);
        let checked = |model: &_| {
            let solution =
                Some(puzzle.decode(model)).filter(|solution| puzzle.is_solution(solution));
            solution.ok_or_else(|| Failure::internal("a solution breaks the rules"))
        };
        if !self.all {
            solver.promise_last_call();
            solver.solve_within(&[], &context.limits).decided()?;
            let Some(solution) = solver.model().map(checked).transpose()? else {
                return Ok(Reply::answer(false, "there is no solution").exit(0).verifiable());
            };
            let reply = Reply::answer(true, "there is a solution").saying(puzzle.show(&solution));
            return Ok(reply.with("witness", solution).verifiable());
        }
        let (mut listing, mut stopped) = (Listing::new(&context.common), Ok(()));
        for model in
            query::models(&mut solver, (0..puzzle.choices()).map(Var::new), &context.limits)
        {
            let Ok(model) = model.inspect_err(|&stop| stopped = Err(stop)) else { break };
            let solution = checked(&model)?;
            if !listing.push(|| puzzle.show(&solution) + "\n", || solution.clone().into()) {
                break;
            }
        }
        Ok(listing.finish("solutions", stopped))
    }
}
