//! Times Clausal beside Kissat and varisat on a folder of DIMACS files, and checks the answers.
//!
//! ```text
//! cargo bench --bench compare -- FOLDER --kissat PATH [--limit 30] [--shuffle SEED]
//! ```

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, ensure};
use clap::Parser;
use clausal::cnf::{Cnf, dimacs};
use clausal::input::Source;
use clausal::proof::{Checker, Evidence};
use wait4::Wait4;

/// Added to both times of a ratio, so that runs too short to time do not decide it.
const SHIFT_SECONDS: f64 = 0.5;

#[derive(Parser)]
struct Arguments {
    /// Every file in it with `.cnf` in its name is solved; they may be compressed
    #[arg(default_value = "cnf-samples")]
    folder: PathBuf,
    /// The Kissat binary
    #[arg(long, default_value = "kissat")]
    kissat: PathBuf,
    /// Seconds for each run; an unsolved file counts twice that
    #[arg(long, default_value_t = 30.0)]
    limit: f64,
    /// Reorder the clauses, to tell a gain from luck
    #[arg(long, value_name = "SEED")]
    shuffle: Option<u64>,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
    /// Only run this solver, on the file that stands in the folder's place
    #[arg(last = true, hide = true)]
    watched: Vec<OsString>,
}

#[derive(serde::Serialize, serde::Deserialize)]
struct Measurement {
    /// 10 or 20, if it was solved.
    code: Option<i32>,
    seconds: f64,
    megabytes: f64,
}

/// A child's peak memory starts at that of its parent, which here has held whole formulas. So a fresh
/// copy of this program stands in between, and [watches](watch) the solver.
fn measure(solver: &[&OsStr], file: &Path, limit: f64) -> anyhow::Result<Measurement> {
    let mut watcher = Command::new(std::env::current_exe()?);
    watcher.arg(file).arg(format!("--limit={limit}")).arg("--").args(solver);
    let report = watcher.stderr(Stdio::inherit()).output()?;
    ensure!(report.status.success(), "cannot measure {solver:?}");
    Ok(serde_json::from_slice(&report.stdout)?)
}

fn watch(mut command: Command, file: &Path, limit: f64) -> anyhow::Result<Measurement> {
    command.arg(file).stdout(File::create(file.with_extension("out"))?);
    let mut child = command.spawn().with_context(|| format!("cannot run {command:?}"))?;
    let start = Instant::now();
    let usage = loop {
        if let Some(usage) = child.try_wait4()? {
            break usage;
        }
        if start.elapsed().as_secs_f64() > limit {
            child.kill()?;
        }
        std::thread::sleep(Duration::from_millis(10));
    };
    let code = usage.status.code().filter(|code| [10, 20].contains(code));
    let cpu = (usage.rusage.utime + usage.rusage.stime).as_secs_f64();
    let seconds = if code.is_some() { cpu } else { 2.0 * limit };
    Ok(Measurement { code, seconds, megabytes: usage.rusage.maxrss as f64 / f64::from(1 << 20) })
}

fn read(path: &Path) -> anyhow::Result<Cnf> {
    Ok(dimacs::read(Source::open(path)?)?.0)
}

/// Gives every solver the same plain file, and checks each model against it.
fn race(path: &Path, args: &Arguments) -> anyhow::Result<Vec<Measurement>> {
    let scratch = tempfile::tempdir()?;
    let plain = scratch.path().join("formula.cnf");
    let original = read(path)?;
    let mut clauses: Vec<_> = original.clauses().collect();
    if let Some(seed) = args.shuffle {
        fastrand::Rng::with_seed(seed).shuffle(&mut clauses);
    }
    dimacs::write(&clauses.into_iter().collect(), File::create(&plain)?)?;
    drop(original);

    let ours = OsStr::new(env!("CARGO_BIN_EXE_clausal"));
    let mut row = Vec::new();
    for solver in [&[ours][..], &[args.kissat.as_os_str()], &[ours, OsStr::new("--engine=varisat")]]
    {
        let measurement = measure(solver, &plain, args.limit)?;
        if measurement.code == Some(10) {
            let (cnf, output) = (read(&plain)?, Source::open(plain.with_extension("out"))?);
            let report = Checker::new(&cnf).expecting(Evidence::Model).check(output)?;
            ensure!(report.is_verified(), "a wrong model for {}", path.display());
        }
        row.push(measurement);
    }
    let says = |code| row.iter().any(|measurement| measurement.code == Some(code));
    ensure!(!(says(10) && says(20)), "the solvers disagree on {}", path.display());
    Ok(row)
}

fn main() -> anyhow::Result<()> {
    const NAMES: [&str; 3] = ["clausal", "kissat", "varisat"];
    let args = Arguments::parse();
    if let [program, arguments @ ..] = &args.watched[..] {
        let mut command = Command::new(program);
        command.args(arguments);
        let measurement = watch(command, &args.folder, args.limit)?;
        return Ok(serde_json::to_writer(std::io::stdout(), &measurement)?);
    }
    let mut paths: Vec<_> = args.folder.read_dir()?.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.file_name().is_some_and(|n| n.to_string_lossy().contains(".cnf")));
    paths.sort();
    ensure!(!paths.is_empty(), "there is no .cnf file in {}", args.folder.display());

    println!("{:50}{}", "", NAMES.map(|name| format!("{name:>18}")).concat());
    let mut rows = Vec::new();
    for path in &paths {
        let row = race(path, &args)?;
        print!("{:50.50}", path.file_name().unwrap_or_default().to_string_lossy());
        for Measurement { code, seconds, megabytes } in &row {
            let time = code.map_or("-".to_owned(), |_| format!("{seconds:.2} s"));
            print!("{time:>10}{megabytes:5.0} MB");
        }
        println!();
        rows.push(row);
    }
    println!("\nsolver   solved  PAR-2  clausal's time and memory over its own");
    for (column, name) in NAMES.iter().enumerate() {
        let mean = |of: &dyn Fn(&[Measurement]) -> f64| {
            rows.iter().map(|row| of(row)).sum::<f64>() / rows.len() as f64
        };
        let ratio =
            |of: fn(&Measurement) -> f64| mean(&|r| (of(&r[0]) / of(&r[column])).ln()).exp();
        let solved = rows.iter().filter(|row| row[column].code.is_some()).count();
        let (time, memory) = (ratio(|m| m.seconds + SHIFT_SECONDS), ratio(|m| m.megabytes));
        println!(
            "{name:8} {solved:6} {:6.2} {time:8.2} {memory:8.2}",
            mean(&|r| r[column].seconds)
        );
    }
    Ok(())
}
