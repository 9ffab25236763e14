//! The work of `solve`: load the file, put its questions to the engine, and check what comes back.
//!
//! In iCNF each cube is a question about the clauses above it. The cubes after the last clause
//! decide the file: it is satisfiable if one of them is.

use std::fs::File;
use std::io::Seek;

use super::backend::{Backend, Finding};
use super::verdict::Verdict;
use super::{Arguments, Engine, ProofFormat};
use crate::cli::args::Common;
use crate::cli::check::{notation, separate};
use crate::cli::failure::Failure;
use crate::cli::files::{self, Writer};
use crate::cli::load::Loaded;
use crate::cli::progress::Display;
use crate::cli::reply::Fallback;
use crate::cnf::{Assignment, Lit, Spaced, dimacs};
use crate::formats::ClauseFile;
use crate::input::{Diagnostic, Source};
use crate::limits::{Interrupt, Limits, Stop};
use crate::proof::{Checker, Evidence, Notation};
use crate::sat::Answer;
use crate::sat::classic::Unsuited;

pub(super) struct Job {
    pub args: Arguments,
    pub common: Common,
    pub limits: Limits,
    pub interrupt: Interrupt,
    pub fallback: Fallback<Verdict>,
    pub proof: Option<Writer>,
}

/// An engine at work on a file.
struct Inquiry<'a> {
    file: &'a ClauseFile,
    assumed: &'a [Lit],
    limits: &'a Limits,
    backend: Backend,
    display: Display,
    /// How many sections the engine has.
    added: usize,
}

impl Job {
    pub fn run(mut self) -> Result<Verdict, Failure> {
        let file = match self.args.load()? {
            Loaded::Clauses(file) => file,
            Loaded::Problem(file) => return self.optimize(file),
        };
        let (args, assumed) = (&self.args, self.args.assumed().to_vec());
        if let Some(stated) = file
            .constraints()
            .next()
            .filter(|_| matches!(args.engine, Engine::Horn | Engine::TwoSat))
        {
            let (engine, what) = (args.engine.name(), stated.constraint.demand.name());
            return Err(Failure::new(format!(
                "--engine {engine} takes only clauses, and {} has {what}",
                file.name
            )));
        }
        if let Some(output) = &args.emit_cnf {
            output.fill(|out| dimacs::write(&file.to_cnf(&assumed), out))?;
        }
        let wants_proof = self.proof.is_some();
        if wants_proof && file.has_cubes() && args.engine != Engine::Cdcl {
            return Err(Failure::new("a proof for a file with cubes needs --engine cdcl"));
        }
        // LRAT is made by checking a DRAT proof, which waits in a scratch file.
        let wants_lrat = wants_proof && args.proof_format == ProofFormat::Lrat;
        let (scratch, writer) = wants_lrat.then(files::scratch).transpose()?.unzip();
        let target = match writer {
            Some(writer) => Some((Box::new(writer) as _, Notation::Binary)),
            None => self.proof.take().map(|out| (Box::new(out) as _, notation(args.proof_text))),
        };
        let mut inquiry = Inquiry {
            file: &file,
            assumed: &assumed,
            limits: &self.limits,
            backend: Backend::new(args, &self.common, target),
            display: Display::new(&self.common, args.trace, self.interrupt.clone()),
            added: 0,
        };
        let mut verdict = inquiry.decide()?;
        if wants_proof && verdict.answer == Answer::Unsat {
            verdict.has_proof = !file.has_cubes() || inquiry.refute_outside_cubes(&mut verdict)?;
            inquiry.backend.flush_proof().map_err(cannot_prove)?;
        }
        verdict.simplified = args.simplified.as_ref().and_then(|_| inquiry.backend.simplified());
        drop(inquiry);
        if let Some(drat) = scratch.filter(|_| verdict.has_proof) {
            self.elaborate(&drat, &file, &assumed, &mut verdict)?;
        }
        Ok(verdict)
    }

    fn elaborate(
        self,
        mut drat: &File,
        file: &ClauseFile,
        assumed: &[Lit],
        verdict: &mut Verdict,
    ) -> Result<(), Failure> {
        let Some(out) = self.proof else { return Ok(()) };
        drat.rewind().map_err(cannot_prove)?;
        let cnf = file.to_cnf(assumed);
        let checker = Checker::new(&cnf).expecting(Evidence::Drat).limits(self.limits);
        let source = Source::new("the DRAT proof", drat);
        match separate(checker.elaborate(source, out, notation(self.args.proof_text)))? {
            Ok(report) => report.flaw.map_or(Ok(()), |flaw| Err(Failure::internal(flaw))),
            Err(stop) => {
                verdict.has_proof = false;
                verdict.warn(&file.name, format!("the LRAT proof is not written: {stop}"));
                Ok(())
            }
        }
    }
}

#[expect(clippy::needless_pass_by_value, reason = "it is used with `map_err`")]
fn cannot_prove(error: std::io::Error) -> Failure {
    Failure::new(format!("cannot write the proof: {error}"))
}

impl Inquiry<'_> {
    fn decide(&mut self) -> Result<Verdict, Failure> {
        let mut answers = Vec::new();
        let mut last = None;
        self.backend.reserve_all_vars(self.file);
        for section in &self.file.sections {
            self.backend.add(&section.clauses);
            self.backend.add(&section.encoding());
            self.added += 1;
            let decides = self.added == self.file.sections.len();
            for cube in &section.cubes {
                let finding = self.ask(cube, false)?;
                answers.push(finding.answer);
                match finding.answer {
                    Answer::Unknown(_) => return Ok(self.verdict(finding, answers)),
                    Answer::Sat if decides => return Ok(self.verdict(finding, answers)),
                    _ => last = decides.then_some(Finding { failed: Vec::new(), ..finding }),
                }
            }
        }
        let finding = last.map_or_else(|| self.ask(&[], !self.file.has_cubes()), Ok)?;
        Ok(self.verdict(finding, answers))
    }

    /// With every cube refuted, completes the proof; false if the cubes leave a case out.
    fn refute_outside_cubes(&mut self, verdict: &mut Verdict) -> Result<bool, Failure> {
        let why_not = match self.ask(&[], true)?.answer {
            Answer::Unsat => return Ok(true),
            Answer::Sat => "the clauses have a model outside the cubes".to_owned(),
            Answer::Unknown(stop) => stop.to_string(),
        };
        verdict.warn(&self.file.name, format!("the proof is not written: {why_not}"));
        Ok(false)
    }

    fn ask(&mut self, cube: &[Lit], is_last: bool) -> Result<Finding, Failure> {
        let assumptions = [self.assumed, cube].concat();
        let finding = self.backend.solve(&assumptions, is_last, self.limits, &mut self.display);
        let finding = finding.map_err(|unsuited| self.locate(&unsuited))?;
        if finding.answer == Answer::Sat && !self.is_model(finding.model.as_ref(), &assumptions) {
            return Err(Failure::internal("the model does not satisfy the input"));
        }
        Ok(finding)
    }

    /// Holds the model to our own copy of the input, which no engine has touched.
    fn is_model(&self, model: Option<&Assignment>, assumptions: &[Lit]) -> bool {
        let Some(model) = model else { return false };
        assumptions.iter().all(|&lit| model.is_true(lit))
            && self.file.sections[..self.added].iter().all(|section| section.is_satisfied_by(model))
    }

    fn locate(&self, unsuited: &Unsuited) -> Diagnostic {
        let text = format!("{:.12} 0", Spaced(&self.file.to_cnf(&[])[unsuited.index]));
        let line = self.file.lines[unsuited.index];
        Diagnostic::about_line(&self.file.name, line, text, unsuited.to_string())
    }

    fn verdict(&self, finding: Finding, cubes: Vec<Answer>) -> Verdict {
        let Finding { answer, model, mut failed, statistics, picture } = finding;
        failed.sort_unstable();
        failed.dedup();
        let assumed = self.assumed.iter().map(|lit| lit.var().index() + 1);
        Verdict {
            answer,
            model,
            failed,
            statistics,
            picture,
            cubes,
            size: Some((assumed.fold(self.file.var_count, usize::max), self.file.clause_count())),
            warnings: self.file.warnings.clone(),
            memory: crate::limits::resident_bytes(),
            ..Verdict::unknown(Stop::Interrupted)
        }
    }
}
