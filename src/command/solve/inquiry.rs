//! Puts a clause file's questions to an engine, and checks each model that comes back.
//!
//! In iCNF each cube is a question about the clauses above it. The cubes after the last clause
//! decide the file: it is satisfiable if one of them is.

use super::backend::{Backend, Call};
use super::report::{Model, Report};
use crate::cnf::{Assignment, Lit, Spaced, vars_spanned};
use crate::command::{Error, Format};
use crate::formats::ClauseFile;
use crate::input::Diagnostic;
use crate::limits::{Limits, Stop};
use crate::sat::Answer;
use crate::sat::classic::Unsuited;
use crate::sat::observe::Observer;

/// Cubes that leave no case out are joined into one refutation within about a conflict each.
const JOINING_CONFLICTS_PER_CUBE: u64 = 10;

/// An engine at work on a file.
pub(super) struct Inquiry<'a> {
    file: &'a ClauseFile,
    assumed: &'a [Lit],
    limits: Limits,
    pub backend: Backend,
    observer: &'a mut dyn Observer,
    /// How many sections the engine has.
    added: usize,
}

impl<'a> Inquiry<'a> {
    pub fn new(
        file: &'a ClauseFile,
        assumed: &'a [Lit],
        limits: Limits,
        backend: Backend,
        observer: &'a mut dyn Observer,
    ) -> Self {
        Self { file, assumed, limits, backend, observer, added: 0 }
    }

    /// With `asks_all`, it goes on after a cube has decided the file, and keeps that one's model.
    pub fn decide(&mut self, asks_all: bool) -> Result<Report, Error> {
        let (mut answers, mut deciding) = (Vec::new(), None::<Call>);
        for section in &self.file.sections {
            self.backend.add(&section.clauses);
            self.backend.add(&section.encoding());
            self.added += 1;
            let decides = self.added == self.file.sections.len();
            for cube in &section.cubes {
                let call = Call { failed: Vec::new(), ..self.ask(cube, false)? };
                answers.push(call.answer);
                let is_stopped = matches!(call.answer, Answer::Unknown(_));
                match &mut deciding {
                    Some(first) if first.answer == Answer::Sat => {
                        first.statistics = call.statistics;
                    }
                    _ => deciding = (decides || is_stopped).then_some(call),
                }
                let ends =
                    |kept: &mut Call| is_stopped || (kept.answer == Answer::Sat && !asks_all);
                if let Some(call) = deciding.take_if(ends) {
                    return Ok(self.report(call, &answers));
                }
            }
        }
        let call = deciding.map_or_else(|| self.ask(&[], !self.file.has_cubes()), Ok)?;
        Ok(self.report(call, &answers))
    }

    /// With every cube refuted, completes the proof; or says why not, as when the cubes leave a case
    /// out. Joining so many `cubes` is no search, and is done whatever the time.
    pub fn refute_outside_cubes(&mut self, cubes: usize) -> Result<Option<String>, Error> {
        let conflicts = JOINING_CONFLICTS_PER_CUBE * (cubes as u64 + 1);
        let untimed = self.limits.clone().without_deadline().conflicts(conflicts);
        let timed = std::mem::replace(&mut self.limits, untimed);
        let mut answer = self.ask(&[], false)?.answer;
        self.limits = timed;
        if answer == Answer::Unknown(Stop::Conflicts) {
            answer = self.ask(&[], true)?.answer;
        } else if answer == Answer::Unsat {
            self.backend.conclude_proof();
        }
        Ok(match answer {
            Answer::Unsat => None,
            Answer::Sat => Some("the clauses have a model outside the cubes".to_owned()),
            Answer::Unknown(stop) => Some(stop.to_string()),
        })
    }

    fn ask(&mut self, cube: &[Lit], is_last: bool) -> Result<Call, Error> {
        let assumptions = [self.assumed, cube].concat();
        let call = self.backend.solve(&assumptions, is_last, &self.limits, self.observer);
        let call = call.map_err(|unsuited| self.locate(&unsuited))?;
        if call.answer == Answer::Sat && !self.is_model(call.model.as_ref(), &assumptions) {
            return Err(Error::internal("the model does not satisfy the input"));
        }
        Ok(call)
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

    fn report(&self, call: Call, cubes: &[Answer]) -> Report {
        let Call { answer, model, failed, statistics, picture } = call;
        let variables = self.file.var_count.max(vars_spanned(self.assumed));
        Report {
            model: model.map(|model| Model::new(model, variables, Format::Cnf)),
            failed_assumptions: crate::util::sorted(failed),
            cubes: cubes.iter().map(|&answer| answer.into()).collect(),
            variables: Some(variables),
            clauses: Some(self.file.clause_count()),
            warnings: self.file.warnings.clone(),
            statistics,
            memory: crate::limits::resident_bytes(),
            picture,
            ..Report::new(answer)
        }
    }
}
