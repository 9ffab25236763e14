//! `clausal encode`: writes a classic problem as DIMACS, or solves it.

use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};

use super::failure::{self, Failure};
use super::files;
use super::options::{Common, Emit, Verify};
use super::output::print_item;
use super::reply::{Reply, Task, respond};
use crate::command::Finding;
use crate::command::encode::{self, Colours, Encoded};
use crate::input::Source;
use crate::puzzles::{
    Colouring, Graph, Hamilton, Knapsack, Optimisation, Pigeonhole, Puzzle, Queens, Salesman,
    SubsetSum, Sudoku,
};
use crate::verdict::Verdict;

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
    /// Print every solution, and their number
    #[arg(long, global = true, alias = "all")]
    list: bool,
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
    /// Take the most valuable items that fit; it is written as WCNF, or with --target as CNF
    #[command(
        after_help = "Example:\n  clausal encode knapsack 12:24 7:13 11:23 8:15 --capacity 26 --solve"
    )]
    Knapsack {
        /// The items; each can be taken once
        #[arg(required = true, value_name = "WEIGHT:VALUE", value_delimiter = ',', value_parser = parse_item)]
        items: Vec<[u64; 2]>,
        /// The most that they may weigh together
        #[arg(long)]
        capacity: u64,
        /// Ask only for items of at least this value
        #[arg(long)]
        target: Option<u64>,
    },
    /// Find a shortest tour through all cities; it is written as WCNF, or with --target as CNF
    #[command(after_help = "Example:\n  clausal encode tsp towns.tsp --solve")]
    Tsp {
        /// The cities, in the format of TSPLIB
        file: PathBuf,
        /// Ask only for a tour of at most this length
        #[arg(long)]
        target: Option<u64>,
    },
    /// Fill in a sudoku of side 4, 9, 16, 25 or 36
    #[command(after_help = "Example:\n  clausal encode sudoku 1..4..1..1..4..1 --solve")]
    Sudoku {
        /// A file, or the cells themselves, with `.` or `0` for a blank
        grid: String,
    },
    /// Place queens on a board so that none attacks another
    #[command(after_help = "Example:\n  clausal encode queens 6 --list")]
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
    respond(common, args.verify.is_wanted, Reply::unknown, move |task| match &args.kind {
        Kind::Colouring { file, count, colours } => {
            let graph = read_graph(file, false)?;
            match count.or(*colours) {
                Some(colours) => args.reply(&Colouring::new(&graph, colours), task),
                None if args.solve && !args.list && !args.emit.is_wanted() => {
                    chromatic(&graph, task)
                }
                None => Err(Failure::new(
                    "say how many --colours, or ask for the fewest with --solve alone",
                )),
            }
        }
        Kind::SubsetSum { numbers, target } => {
            let puzzle = SubsetSum::new(numbers.clone(), *target).map_err(Failure::from_error)?;
            args.reply(&puzzle, task)
        }
        &Kind::Hamilton { ref file, directed } => {
            args.reply(&Hamilton::new(read_graph(file, directed)?), task)
        }
        &Kind::Knapsack { ref items, capacity, target } => {
            let puzzle =
                Knapsack::new(items, capacity, target.unwrap_or(0)).map_err(Failure::from_error)?;
            if target.is_some() { args.reply(&puzzle, task) } else { args.optimise(&puzzle, task) }
        }
        Kind::Tsp { file, target } => {
            let puzzle = Salesman::read(files::open(file)?)?;
            match *target {
                Some(length) => args.reply(&puzzle.within(length), task),
                None => args.optimise(&puzzle, task),
            }
        }
        Kind::Sudoku { grid } => {
            let is_inline = grid.len() >= 16 && grid.matches(char::is_alphabetic).count() == 0;
            let source =
                if is_inline { Source::new("<grid>", grid.as_bytes()) } else { files::open(grid)? };
            args.reply(&Sudoku::read(source)?, task)
        }
        &Kind::Queens { size } => args.reply(&Queens::new(size), task),
        &Kind::Pigeonhole { holes, pigeons } => {
            let puzzle = Pigeonhole::new(pigeons.unwrap_or(holes.saturating_add(1)), holes);
            args.reply(&puzzle.ok_or(Failure::new("that would take over 100000000 clauses"))?, task)
        }
    })
}

fn parse_item(text: &str) -> Result<[u64; 2], &'static str> {
    let numbers = text
        .split_once(':')
        .and_then(|(weight, value)| Some([weight.parse().ok()?, value.parse().ok()?]));
    numbers.ok_or("expected two natural numbers, as 12:24")
}

fn read_graph(path: &Path, is_directed: bool) -> Result<Graph, Failure> {
    let (graph, warnings) = Graph::read(files::open(path)?, is_directed)?;
    warnings.iter().for_each(failure::warn);
    Ok(graph)
}

fn chromatic(graph: &Graph, task: &Task) -> Result<Reply, Failure> {
    let reply = |finding: &Finding<Vec<i64>, Colours>| {
        let classes = finding.witness.as_deref().map(Colouring::show_classes);
        Reply::finding(finding).saying(classes.unwrap_or_default())
    };
    let mut on_better = |finding| task.fallback.set(reply(&finding));
    Ok(reply(&encode::chromatic_number(graph, &mut on_better, &task.supervisor.context)?))
}

impl Arguments {
    fn write(&self, mut encoded: Encoded) -> Result<Reply, Failure> {
        self.emit.write(|| Ok(std::mem::take(&mut encoded.dimacs)))?;
        Ok(Reply::of(&encoded).saying(encoded.dimacs))
    }

    fn optimise(&self, puzzle: &dyn Optimisation, task: &Task) -> Result<Reply, Failure> {
        if self.list {
            return Err(Failure::new("--list lists the solutions that meet a --target"));
        } else if !self.solve {
            return self.write(encode::encode_weighted(puzzle)?);
        }
        self.emit.write(|| encode::encode_weighted(puzzle).map(|encoded| encoded.dimacs))?;
        let reply = |finding: &Finding<Vec<i64>, _>| {
            Reply::finding(finding).saying(
                finding.witness.as_deref().map(|best| puzzle.show(best)).unwrap_or_default(),
            )
        };
        let mut on_better = |finding| task.fallback.set(reply(&finding));
        Ok(reply(&encode::optimum(puzzle, &mut on_better, &task.supervisor.context)?))
    }

    fn reply(&self, puzzle: &dyn Puzzle, task: &Task) -> Result<Reply, Failure> {
        let context = &task.supervisor.context;
        if !self.solve && !self.list {
            return self.write(encode::encode(puzzle)?);
        }
        self.emit.write(|| encode::encode(puzzle).map(|Encoded { dimacs, .. }| dimacs))?;
        if self.list {
            let mut print = |solution: &Vec<i64>| print_item(&(puzzle.show(solution) + "\n"));
            return Ok(Reply::tally(&encode::solutions(
                puzzle,
                task.listing(&mut print),
                context,
            )?));
        }
        let finding = encode::solve(puzzle, context)?;
        let shown = finding.witness.as_deref().map(|solution| puzzle.show(solution));
        let reply = Reply::finding(&finding).saying(shown.unwrap_or_default());
        Ok(if finding.answer == Verdict::No { reply.exit(0) } else { reply })
    }
}
