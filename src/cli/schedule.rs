//! `clausal schedule`.

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};

use super::failure::{Failure, warn};
use super::files::{self, Output};
use super::options::{Common, Emit};
use super::reply::{Reply, Task, respond};
use crate::command::Error;
use crate::limits::Stop;
use crate::schedule::{self, Format, Outcome, Problem, Request, Status, Template, View};

const DEFAULT_TIME: Duration = Duration::from_mins(1);
/// From then on, each better timetable is written out at once.
const FIRST_SAVE: Duration = Duration::from_secs(1);
const SUITS: &str = "the view has been held to the problem";

/// Make a timetable, or name the rules that clash
///
/// The search ends when the timetable is proved optimal, at --time-limit (60 s by default), or on
/// Ctrl-C. Exit status: 0 a timetable, 1 there is none, 2 error, 3 unknown.
#[derive(Args)]
#[command(
    after_help = "Example:\n  clausal schedule --init school.xlsx\n  clausal schedule school.xlsx -o week.html"
)]
#[group(skip)]
pub(super) struct Arguments {
    /// The problem: TOML, a workbook, a folder of CSV files, a .fet file, or an ITC-2007 .ctt or .ectt file
    file: PathBuf,
    /// Write a template to FILE instead: .toml, .xlsx, or else a folder of CSV files
    #[arg(long, conflicts_with_all = ["output", "from", "check"])]
    init: bool,
    /// Write the problem to this .xlsx file, or folder of CSV files, and search for no timetable
    #[arg(long, value_name = "TABLES", conflicts_with_all = ["init", "output", "from", "check"])]
    convert: Option<PathBuf>,
    /// Write the timetable as .html, .xlsx, .csv, .ics, .json, .fet, .sol (ITC lines) or .txt; may be repeated
    #[arg(long, short, value_name = "FILE")]
    output: Vec<Output>,
    /// Move as few meetings of this timetable as possible
    #[arg(long, value_name = "OLD")]
    from: Option<PathBuf>,
    /// Score this timetable rule by rule, and search for none
    #[arg(long, value_name = "TIMETABLE", conflicts_with = "from")]
    check: Option<PathBuf>,
    /// Stop at the first timetable, whatever it costs
    #[arg(long, conflicts_with = "check")]
    first: bool,
    /// Which grids to print [default: by group, or if there is none, one with all]
    #[arg(long, value_enum, value_name = "KIND")]
    by: Option<By>,
    /// Give only the meetings of this group, teacher or room; may be repeated
    #[arg(long, value_name = "NAME", conflicts_with = "by")]
    only: Vec<String>,
    /// The dates for a calendar, as 2027-01-11..2027-03-26
    #[arg(long, value_name = "FIRST..LAST")]
    term: Option<String>,
    #[command(flatten)]
    emit: Emit,
}

#[derive(Clone, Copy, ValueEnum)]
enum By {
    Group,
    Teacher,
    Room,
    All,
}

fn stopped(stop: Stop) -> Reply {
    let summary = format!("unknown: {stop}");
    Reply::of(&schedule::Report::unknown(summary.clone())).saying(summary + "\n").exit(3)
}

pub(super) fn run(args: Arguments, common: &Common) -> Result<u8, Failure> {
    let common = Common { time_limit: common.time_limit.or(Some(DEFAULT_TIME)), ..common.clone() };
    respond(&common, false, stopped, move |task| {
        if args.init { init(&args.file) } else { schedule(&args, task) }
    })
}

/// Where `--init` or `--convert` has put the problem.
#[derive(serde::Serialize)]
#[serde(rename_all = "lowercase")]
enum Initialised<'a> {
    Template(&'a str),
    File(&'a str),
}

fn init(path: &Path) -> Result<Reply, Failure> {
    if path == Path::new("-") {
        return Ok(Reply::of(&Initialised::Template(Template::TOML)).saying(Template::TOML));
    }
    create(path, &Template::files(path).map_err(Failure::from_error)?, "fill it in")
}

/// Writes the files of a problem, unless one is there already.
fn create(path: &Path, files: &[(PathBuf, Vec<u8>)], advice: &str) -> Result<Reply, Failure> {
    if path.extension().is_none() {
        let cannot = |error| Failure::new(format!("cannot make {}: {error}", path.display()));
        std::fs::create_dir_all(path).map_err(cannot)?;
    }
    if let Some((taken, _)) = files.iter().find(|file| file.0.symlink_metadata().is_ok()) {
        return Err(Failure::new(format!("{} is already there", taken.display())));
    }
    for (path, bytes) in files {
        Output::new(path).save(bytes)?;
    }
    let name = path.display().to_string();
    let advice = format!("wrote {name}; {advice}, and run `clausal schedule {name}`\n");
    Ok(Reply::of(&Initialised::File(&name)).saying(advice))
}

fn schedule(args: &Arguments, task: &Task) -> Result<Reply, Failure> {
    let (common, start) = (&task.common, Instant::now());
    let timetables = args.from.iter().chain(&args.check).cloned();
    let mut inputs = Problem::files_at(&args.file).into_iter().chain(timetables);
    inputs.try_for_each(|input| files::protect(&input))?;
    let mut problem = Problem::open(&args.file)?;
    problem.warnings().iter().for_each(warn);
    if let Some(path) = &args.convert {
        return create(
            path,
            &problem.to_tables(path).map_err(Failure::from_error)?,
            "change it as you like",
        );
    }
    args.term.iter().try_for_each(|term| problem.set_term(term)).map_err(Failure::from_error)?;
    let view = match args.by {
        Some(By::Group) => View::by(schedule::By::Group),
        Some(By::Teacher) => View::by(schedule::By::Teacher),
        Some(By::Room) => View::by(schedule::By::Room),
        Some(By::All) => View::by(schedule::By::All),
        None => View::only(&args.only),
    };
    view.ensure_suits(&problem).map_err(Failure::from_error)?;
    let mut files = Vec::new();
    for path in &args.output {
        files.push((Format::for_file(path, &problem).map_err(Failure::from_error)?, path));
    }
    let mut request = Request::new(&problem).seed(common.seed).threads(common.threads as usize);
    if args.first {
        request = request.first();
    }
    if let Some(old) = &args.from {
        request.keep_close_to(files::open(old)?)?.iter().for_each(warn);
    }
    let unwritten = |stop| Error::Unsuited(format!("the clauses were not written: {stop}"));
    args.emit.write(|| request.clauses(&task.supervisor.limits).map_err(unwritten))?;
    let shows_progress = !common.quiet && std::io::stderr().is_terminal();
    let reply = |outcome: &Outcome<'_>, has_grids: bool| {
        let text = if has_grids {
            outcome.render(Format::Text, &view).expect(SUITS)
        } else {
            outcome.summary()
        };
        let code = match outcome.status() {
            Status::Infeasible => 1,
            Status::Unknown => 3,
            _ => 0,
        };
        Reply::of(&outcome.report(&view).expect(SUITS)).saying(text).exit(code)
    };
    let is_asked_for = args.by.is_some() || !args.only.is_empty();
    let is_news = args.check.is_none() && !common.quiet;
    let is_shown = |outcome: &Outcome<'_>| {
        files.is_empty() && (is_asked_for || is_news && outcome.cost().is_some())
    };
    let fallback = &task.fallback;
    let outcome = match &args.check {
        Some(path) => problem.check(files::open(path)?)?,
        None => request.solve(&task.supervisor.limits, &|outcome| {
            let elapsed = start.elapsed();
            if shows_progress {
                _ = writeln!(
                    std::io::stderr(),
                    "{:6.1} s  {}",
                    elapsed.as_secs_f64(),
                    outcome.headline()
                );
            }
            // A search that is killed, or too slow to stop, has still left its best. A failure to
            // write ends the search.
            let is_saved = outcome.cost().is_some()
                && elapsed >= FIRST_SAVE
                && save(&outcome, &view, &files, false).is_ok();
            fallback.set(reply(&outcome, is_shown(&outcome) || !is_saved && !files.is_empty()));
        }),
    };
    let is_partial = outcome.cost().is_none() && args.check.is_none();
    let notes = save(&outcome, &view, &files, is_partial)
        .inspect_err(|_| fallback.set(reply(&outcome, true)))?;
    Ok(reply(&outcome, is_shown(&outcome)).saying(notes))
}

/// A partial plan never takes the place of a timetable. Gives the lines that say where it went.
fn save(
    outcome: &Outcome<'_>,
    view: &View,
    files: &[(Format, &Output)],
    is_partial: bool,
) -> Result<String, Failure> {
    let mut notes = String::new();
    for &(format, path) in files {
        let content = outcome.to_bytes(format, view).map_err(Failure::from_error)?;
        if is_partial {
            let extension = format!("partial.{}", path.extension().unwrap_or_default().display());
            let partial = Output::new(path.with_extension(extension));
            partial.save(content)?;
            notes = format!("{notes}the partial plan is in {}\n", partial.display());
        } else {
            path.save(content)?;
        }
    }
    Ok(notes)
}
