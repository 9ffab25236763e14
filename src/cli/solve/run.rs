//! Turns the arguments of `solve` into a request, runs it, and writes the files that come of it.

use std::io::{self, BufRead, IsTerminal};
use std::path::Path;
use std::time::Instant;

use super::{Arguments, Engine, FormatName, ProofFormat, print};
use crate::cli::failure::{self, Failure};
use crate::cli::files::{self, Draft, Output, Writer};
use crate::cli::options::{self, Common};
use crate::cli::output;
use crate::cli::progress::Display;
use crate::cli::reply::Fallback;
use crate::cli::supervise::Supervisor;
use crate::cnf::dimacs;
use crate::command::solve::{self, Conquer, Proof, Report, Solve};
use crate::command::{Format, Input};
use crate::input::Diagnostic;
use crate::limits::Stop;
use crate::sat::Options;
use crate::sat::classic::Method;

impl From<Engine> for solve::Engine {
    fn from(engine: Engine) -> Self {
        match engine {
            Engine::Cdcl => Self::Cdcl,
            Engine::Dpll => Self::Classic(Method::Dpll),
            Engine::Horn => Self::Classic(Method::Horn),
            Engine::TwoSat => Self::Classic(Method::TwoSat),
            Engine::Resolution => Self::Classic(Method::Resolution),
            Engine::Varisat => Self::Classic(Method::Varisat),
        }
    }
}

impl Arguments {
    fn file(&self) -> &Path {
        self.file.as_deref().unwrap_or(Path::new("-"))
    }

    fn input<'a>(&self) -> Result<Input<'a>, Failure> {
        // A script whose file name has gone missing must not be told that nothing has a model.
        let is_empty = || io::stdin().lock().fill_buf().is_ok_and(<[u8]>::is_empty);
        if self.file.is_none() && (io::stdin().is_terminal() || is_empty()) {
            return Err(Failure::new(
                "no formula is named, and none comes on standard input; see --help",
            ));
        }
        let input = options::input(self.file(), self.strict)?;
        Ok(match self.format {
            Some(FormatName::Cnf) => input.format(Format::Cnf),
            Some(FormatName::Wcnf) => input.format(Format::Wcnf),
            Some(FormatName::Opb) => input.format(Format::Opb),
            None => input,
        })
    }

    fn options(&self) -> Options {
        let mut options = self.without.iter().copied().fold(Options::default(), Options::without);
        for (name, value) in &self.set {
            options = options.set(name, *value).expect("the parser has tried it");
        }
        if self.peers.sat { options.stable_only() } else { options }
    }

    fn conquer(&self) -> Result<Conquer, Failure> {
        self.journal.iter().try_for_each(|journal| journal.reserve().map(drop))?;
        Ok(Conquer {
            options: self.options(),
            journal: self.journal.as_deref().map(Path::to_owned),
        })
    }

    fn validate(&self) -> Result<(), Failure> {
        let is_formula = |output: &Output| output.replaces() && crate::formats::is_formula(output);
        let complaint = if self.proof_operand.as_ref().is_some_and(is_formula) {
            "the second file would be overwritten by a proof; solve one formula at a time"
        } else if self.dot.is_some() && !matches!(self.engine, Engine::Dpll | Engine::Resolution) {
            "--dot needs --engine dpll or --engine resolution"
        } else if self.engine != Engine::Cdcl
            && (self.simplified.is_some()
                || !self.without.is_empty()
                || self.decision_limit.is_some())
        {
            "--simplified, --without and --decision-limit need --engine cdcl"
        } else if self.engine != Engine::Cdcl && !self.set.is_empty() {
            "--set needs --engine cdcl"
        } else if self.engine == Engine::Varisat && (self.trace || self.conflict_limit.is_some()) {
            "varisat can neither be traced nor limited in conflicts"
        } else {
            return Ok(());
        };
        Err(Failure::new(complaint))
    }
}

/// What the work of `solve` is given.
struct Task {
    args: Arguments,
    common: Common,
    supervisor: Supervisor,
    fallback: Fallback<Report>,
    proof: Option<Writer>,
}

impl Task {
    fn solve(self) -> Result<Report, Failure> {
        let Self { args, common, supervisor, fallback, proof } = self;
        if args.cubes {
            return Ok(args.conquer()?.run(args.input()?, &supervisor.context)?);
        }
        let notation = options::notation(args.proof_text);
        let request = Solve {
            engine: args.engine.into(),
            options: args.options(),
            assumptions: args.assume.clone().unwrap_or_default().0,
            proof: proof.map(|out| match args.proof_format {
                ProofFormat::Drat => Proof::drat(out, notation),
                ProofFormat::Lrat => Proof::lrat(out, notation),
            }),
            every_cube: args.every_cube,
            is_plain: args.trace,
            wants_simplified: args.simplified.is_some(),
            wants_picture: args.dot.is_some(),
        };
        let [conflicts, decisions] =
            [args.conflict_limit, args.decision_limit].map(|n| n.unwrap_or(u64::MAX));
        let context =
            supervisor.context_within(|limits| limits.conflicts(conflicts).decisions(decisions));
        let job = request.load(args.input()?, &context)?;
        args.emit_cnf.iter().try_for_each(|output| output.fill(|out| job.write_clauses(out)))?;
        let so_far = |report: Report| {
            let cost = report.cost.filter(|_| !common.json);
            fallback.set(report);
            if let Some(cost) = cost {
                _ = output::print(|out| writeln!(out, "o {cost}"));
            }
        };
        Ok(job.run(&mut Display::new(&common, args.trace, supervisor.interrupt), &so_far)?)
    }
}

pub(in crate::cli) fn run(mut args: Arguments, mut common: Common) -> Result<u8, Failure> {
    args.adopt_peer_flags(&mut common);
    if args.mpi {
        return run_as_rank(&args, &common);
    }
    answer(&args, &common, |task| task.supervisor.clone().run(move || task.solve()))
}

/// Takes this process's part in an MPI job. Only rank 0 reads, writes and answers.
#[cfg(feature = "mpi")]
fn run_as_rank(args: &Arguments, common: &Common) -> Result<u8, Failure> {
    let mut rank = solve::Rank::join().map_err(Failure::from_error)?;
    let outcome = if rank.is_leader() {
        answer(args, common, |task| {
            Ok(Ok(args.conquer()?.lead(&mut rank, args.input()?, &task.supervisor.context)?))
        })
    } else {
        Supervisor::new(common, false).and_then(|supervisor| {
            Conquer { options: args.options(), journal: None }
                .follow(&mut rank, &supervisor.context)?;
            Ok(0)
        })
    };
    let code = crate::cli::conclude(outcome);
    rank.leave(code);
    Ok(code)
}

#[cfg(not(feature = "mpi"))]
fn run_as_rank(_: &Arguments, _: &Common) -> Result<u8, Failure> {
    Err(Failure::new("this build has no MPI; install it with `--features mpi`"))
}

/// Sets up the task, has `work` do it or give up, and writes and prints what comes of it.
fn answer(
    args: &Arguments,
    common: &Common,
    work: impl FnOnce(Task) -> Result<Result<Report, Stop>, Failure>,
) -> Result<u8, Failure> {
    let start = Instant::now();
    files::protect(args.file())?;
    args.validate()?;
    let supervisor = Supervisor::new(common, args.verify)?;
    let context = supervisor.context.clone();
    let proof_output = args.proof.as_ref().or(args.proof_operand.as_ref());
    let proof = proof_output.map(Output::begin).transpose()?;
    let (fallback, best) = Fallback::pair();
    let task = Task {
        args: args.clone(),
        common: common.clone(),
        supervisor,
        fallback,
        proof: proof.as_ref().map(Draft::writer),
    };
    let outcome = work(task).inspect_err(|failure| {
        // The pseudo-Boolean competitions ask for this line of a solver that cannot take a file.
        if matches!(failure, Failure::Input(error) if error.is_unsupported()) && !common.json {
            _ = output::print(|out| writeln!(out, "s UNSUPPORTED"));
        }
    });
    let mut report = outcome?.unwrap_or_else(|stop| {
        Report::left_behind(best.take(), stop, args.engine.into(), start, &context)
    });

    let mut warn =
        |warning: Option<Diagnostic>| report.warnings.extend(warning.inspect(failure::warn));
    match proof.filter(|_| report.has_proof) {
        Some(proof) => proof.commit()?,
        None => warn(proof_output.and_then(|output| output.stale_warning("proof"))),
    }
    match (&args.simplified, &report.simplified) {
        (Some(output), Some(cnf)) => output.fill(|out| dimacs::write(cnf, out))?,
        (Some(output), None) => warn(output.stale_warning("simplified formula")),
        (None, _) => {}
    }
    match (&args.dot, &report.picture) {
        (Some(output), Some(picture)) => output.save(picture)?,
        (Some(_), None) => {
            let why = "nothing is written: there is no refutation to draw";
            warn(Some(Diagnostic::about_file("--dot", why).into_warning()));
        }
        (None, _) => {}
    }
    if let Some(output) = &args.result {
        output.fill(|out| print::write_result(&report, out))?;
    }
    if let Some(output) = &args.peers.witness {
        output.fill(|out| print::write_answer(&report, out))?;
    }
    report.model.take_if(|_| args.no_model);
    report.seconds = start.elapsed().as_secs_f64();
    if common.json {
        output::print_json(&report)?;
    } else {
        output::print(|out| print::write_report(&report, common.quiet, out))?;
    }
    Ok(print::exit_code(report.status))
}
