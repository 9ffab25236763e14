//! Puts a clause file's questions to an engine, and checks each model that comes back.
//!
//! In iCNF each cube is a question about the clauses above it. The cubes after the last clause
//! decide the file: it is satisfiable if one of them is.

use super::backend::{Backend, Finding};
use super::verdict::Verdict;
use crate::cli::failure::Failure;
use crate::cli::progress::Display;
use crate::cnf::{Assignment, Lit, Spaced, vars_spanned};
use crate::formats::ClauseFile;
use crate::input::Diagnostic;
use crate::limits::{Limits, Stop};
use crate::sat::Answer;
use crate::sat::classic::Unsuited;

/// Cubes that leave no case out are joined into one refutation within about a conflict each.
const JOINING_CONFLICTS_PER_CUBE: u64 = 10;

/// An engine at work on a file.
pub(super) struct Inquiry<'a> {
    file: &'a ClauseFile,
    assumed: &'a [Lit],
    limits: Limits,
    pub backend: Backend,
    display: Display,
    /// How many sections the engine has.
    added: usize,
}

impl<'a> Inquiry<'a> {
    pub fn new(
        file: &'a ClauseFile,
        assumed: &'a [Lit],
        limits: Limits,
        backend: Backend,
        display: Display,
    ) -> Self {
        Self { file, assumed, limits, backend, display, added: 0 }
    }

    /// With `asks_all`, it goes on after a cube has decided the file, and keeps that one's model.
    pub fn decide(&mut self, asks_all: bool) -> Result<Verdict, Failure> {
        let (mut answers, mut deciding) = (Vec::new(), None::<Finding>);
        for section in &self.file.sections {
            self.backend.add(&section.clauses);
            self.backend.add(&section.encoding());
            self.added += 1;
            let decides = self.added == self.file.sections.len();
            for cube in &section.cubes {
                let finding = Finding { failed: Vec::new(), ..self.ask(cube, false)? };
                answers.push(finding.answer);
                let is_stopped = matches!(finding.answer, Answer::Unknown(_));
                match &mut deciding {
                    Some(first) if first.answer == Answer::Sat => {
                        first.statistics = finding.statistics;
                    }
                    _ => deciding = (decides || is_stopped).then_some(finding),
                }
                let ends =
                    |kept: &mut Finding| is_stopped || (kept.answer == Answer::Sat && !asks_all);
                if let Some(finding) = deciding.take_if(ends) {
                    return Ok(self.verdict(finding, answers));
                }
            }
        }
        let finding = deciding.map_or_else(|| self.ask(&[], !self.file.has_cubes()), Ok)?;
        Ok(self.verdict(finding, answers))
    }

    /// With every cube refuted, completes the proof; false if the cubes leave a case out. Joining them
    /// is no search, and is done whatever the time.
    pub fn refute_outside_cubes(&mut self, verdict: &mut Verdict) -> Result<bool, Failure> {
        let conflicts = JOINING_CONFLICTS_PER_CUBE * (verdict.cubes.len() as u64 + 1);
        let untimed = self.limits.clone().without_deadline().conflicts(conflicts);
        let timed = std::mem::replace(&mut self.limits, untimed);
        let mut answer = self.ask(&[], false)?.answer;
        self.limits = timed;
        if answer == Answer::Unknown(Stop::Conflicts) {
            answer = self.ask(&[], true)?.answer;
        } else if answer == Answer::Unsat {
            self.backend.conclude_proof();
        }
        let why_not = match answer {
            Answer::Unsat => return Ok(true),
            Answer::Sat => "the clauses have a model outside the cubes".to_owned(),
            Answer::Unknown(stop) => stop.to_string(),
        };
        verdict.warn(&self.file.name, format!("the proof is not written: {why_not}"));
        Ok(false)
    }

    fn ask(&mut self, cube: &[Lit], is_last: bool) -> Result<Finding, Failure> {
        let assumptions = [self.assumed, cube].concat();
        let finding = self.backend.solve(&assumptions, is_last, &self.limits, &mut self.display);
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
        let Finding { answer, model, failed, statistics, picture } = finding;
        Verdict {
            answer,
            model,
            failed: crate::util::sorted(failed),
            statistics,
            picture,
            cubes,
            size: Some((
                self.file.var_count.max(vars_spanned(self.assumed)),
                self.file.clause_count(),
            )),
            warnings: self.file.warnings.clone(),
            memory: crate::limits::resident_bytes(),
            ..Verdict::unknown(Stop::Interrupted)
        }
    }
}
