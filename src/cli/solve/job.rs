//! The work of `solve`: load the file, have its questions answered, and finish the evidence.

use std::fs::File;
use std::io::{self, Seek};

use super::backend::{Backend, ProofTarget};
use super::inquiry::Inquiry;
use super::verdict::Verdict;
use super::{Arguments, Engine, ProofFormat};
use crate::cli::args::Common;
use crate::cli::check::separate;
use crate::cli::failure::Failure;
use crate::cli::files::{self, Writer};
use crate::cli::load::Loaded;
use crate::cli::progress::Display;
use crate::cli::reply::Fallback;
use crate::cli::supervise::Supervisor;
use crate::cnf::dimacs;
use crate::formats::ClauseFile;
use crate::input::{Diagnostic, Source};
use crate::limits::{Confirmations, Limits, Stop};
use crate::proof::{Checker, Evidence, Notation};
use crate::sat::Answer;

pub(super) struct Job {
    pub args: Arguments,
    pub common: Common,
    pub supervisor: Supervisor,
    /// The supervisor's, with the budgets of the search.
    pub limits: Limits,
    pub fallback: Fallback<Verdict>,
    pub proof: Option<Writer>,
}

impl Job {
    pub fn run(self) -> Result<Verdict, Failure> {
        let (args, assumed) = (&self.args, self.args.assumed());
        let file = match args.load()? {
            Loaded::Clauses(file) => file,
            Loaded::Problem(file) => return self.optimize(file),
        };
        self.ensure_engine_suits(&file)?;
        if let Some(output) = &args.emit_cnf {
            output.fill(|out| dimacs::write(&file.to_cnf(assumed), out))?;
        }
        // The many answers of iCNF are checked as they come. One answer is quicker checked backwards, which
        // is also how LRAT is made, and for that the proof waits in a scratch file.
        let confirms_each = args.verify && file.has_cubes();
        let checks_at_end = self.wants_lrat() || (args.verify && !confirms_each);
        let (scratch, writer) = checks_at_end.then(files::scratch).transpose()?.unzip();
        let notation = if self.wants_lrat() { Notation::Binary } else { args.notation() };
        let target = writer.or_else(|| self.proof.clone());
        let target = target.map(|out| -> ProofTarget { (Box::new(out), notation) });
        let mut limits = self.limits.clone();
        if confirms_each {
            limits = limits.verifying(&Confirmations::default());
        }
        let backend = Backend::new(args, &self.common, target, &file);
        let display = Display::new(&self.common, args.trace, self.supervisor.interrupt.clone());
        let mut inquiry = Inquiry::new(&file, assumed, limits, backend, display);

        let mut verdict = inquiry.decide(args.every_cube)?;
        if verdict.answer == Answer::Unsat && (self.proof.is_some() || checks_at_end) {
            _ = self.supervisor.overtime();
            let is_checked = !args.verify || confirms_each;
            self.fallback.set(if is_checked {
                verdict.clone()
            } else {
                Verdict::unknown(Stop::Interrupted)
            });
            verdict.has_proof = !file.has_cubes() || inquiry.refute_outside_cubes(&mut verdict)?;
            inquiry.backend.flush_proof().map_err(cannot_prove)?;
        }
        verdict.simplified = args.simplified.as_ref().and_then(|_| inquiry.backend.simplified());
        drop(inquiry);
        if let Some(drat) = scratch.filter(|_| verdict.has_proof)
            && let Err(stop) = self.check(&drat, &file, &verdict)?
        {
            verdict.has_proof = false;
            if args.verify && !confirms_each {
                verdict
                    .warn(&file.name, format!("a refutation was found, but not checked: {stop}"));
                (verdict.answer, verdict.failed) = (Answer::Unknown(stop), Vec::new());
            } else {
                verdict.warn(&file.name, format!("the LRAT proof is not written: {stop}"));
            }
        }
        Ok(verdict)
    }

    fn wants_lrat(&self) -> bool {
        self.proof.is_some() && self.args.proof_format == ProofFormat::Lrat
    }

    fn ensure_engine_suits(&self, file: &ClauseFile) -> Result<(), Diagnostic> {
        let engine = self.args.engine;
        let complaint = match file.constraints().next() {
            Some(stated) if matches!(engine, Engine::Horn | Engine::TwoSat) => {
                let what = stated.constraint.demand.name();
                format!("it has {what}, and --engine {} takes only clauses", engine.name())
            }
            _ if file.has_cubes()
                && engine != Engine::Cdcl
                && (self.proof.is_some() || self.args.verify) =>
            {
                "a proof for a file with cubes needs --engine cdcl".to_owned()
            }
            _ => return Ok(()),
        };
        Err(Diagnostic::about_file(&file.name, complaint))
    }

    /// Has the checker go through the scratch file, and writes from it the proof that is wanted.
    fn check(
        &self,
        mut drat: &File,
        file: &ClauseFile,
        verdict: &Verdict,
    ) -> Result<Result<(), Stop>, Failure> {
        // LRAT numbers its clauses by all the assumptions. Otherwise the failed ones are checked too.
        let cnf =
            file.to_cnf(if self.wants_lrat() { self.args.assumed() } else { &verdict.failed });
        let checker =
            Checker::new(&cnf).expecting(Evidence::Drat).limits(self.supervisor.overtime());
        drat.rewind().map_err(cannot_prove)?;
        let source = Source::new("the DRAT proof", drat);
        let report = match self.proof.clone().filter(|_| self.wants_lrat()) {
            Some(out) => checker.elaborate(source, out, self.args.notation()),
            None => checker.check(source),
        };
        match separate(report)?.map(|report| report.flaw) {
            Ok(Some(flaw)) => return Err(Failure::internal(flaw)),
            Ok(None) => {}
            Err(stop) => return Ok(Err(stop)),
        }
        if let Some(mut out) = self.proof.clone().filter(|_| !self.wants_lrat()) {
            drat.rewind().and_then(|()| io::copy(&mut drat, &mut out)).map_err(cannot_prove)?;
        }
        Ok(Ok(()))
    }
}

#[expect(clippy::needless_pass_by_value, reason = "it is used with `map_err`")]
fn cannot_prove(error: io::Error) -> Failure {
    Failure::new(format!("cannot write the proof: {error}"))
}
