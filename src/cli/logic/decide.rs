//! The questions about propositional formulas.

use std::fmt::Write;

use serde::Serialize;

use super::{Session, source};
use crate::cli::failure::Failure;
use crate::cli::files;
use crate::cli::output::print_item;
use crate::cli::reply::Reply;
use crate::command::Finding;
use crate::command::logic::{self, Question};
use crate::logic::deduction::Proof;
use crate::logic::{Form, Formula, Valuation};

/// With more variables than this, only the true ones are printed.
const MAX_SPELLED_OUT: usize = 30;
const LINE_WIDTH: usize = 96;

/// The names on indented lines.
fn wrapped<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let mut lines: Vec<String> = Vec::new();
    for name in names {
        match lines.last_mut().filter(|line| line.len() + name.len() < LINE_WIDTH) {
            Some(line) => line.extend([" ", name]),
            None => lines.push(format!("  {name}")),
        }
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

fn in_full(valuation: &Valuation) -> String {
    valuation.iter().fold(String::new(), |mut text, (name, value)| {
        _ = writeln!(text, "  {name} = {value}");
        text
    })
}

fn with_witness<D: Serialize>(finding: &Finding<Valuation, D>) -> Reply {
    let reply = Reply::finding(finding);
    match &finding.witness {
        Some(values) if values.iter().len() <= MAX_SPELLED_OUT => reply.saying(in_full(values)),
        Some(values) => {
            let trues = values.iter().filter(|&(_, value)| value).map(|(name, _)| name);
            reply.saying("these are true, and all others false:\n").saying(wrapped(trues))
        }
        None => reply,
    }
}

impl Session<'_> {
    /// Writes the clauses of `formula`, if they are wanted.
    pub(super) fn emit(&self, formula: Formula<'_>, form: Form) -> Result<(), Failure> {
        self.emit.write(|| logic::clauses(formula, form))
    }

    pub(super) fn ask(&self, question: &Question<'_>) -> Result<Reply, Failure> {
        self.emit(question.formula(), Form::Polarity)?;
        let trace = self.traced.map(|method| question.steps(method, self.context)).transpose()?;
        Ok(with_witness(&question.ask(self.context)?).after(trace, false))
    }

    pub(super) fn eval(&self, operand: &str, trues: &[String]) -> Result<Reply, Failure> {
        let trues: Vec<_> = trues.iter().map(String::as_str).collect();
        Ok(Reply::finding(&logic::evaluate(self.read(operand)?, &trues, self.context)?))
    }

    pub(super) fn backbone(&self, operand: &str) -> Result<Reply, Failure> {
        let formula = self.read(operand)?;
        self.emit(formula, Form::Polarity)?;
        let finding = logic::backbone(formula, self.context)?;
        let values = finding.details.as_ref().and_then(|shared| shared.backbone.as_ref());
        Ok(Reply::finding(&finding).saying(values.map(in_full).unwrap_or_default()))
    }

    pub(super) fn core(&self, operands: &[String]) -> Result<Reply, Failure> {
        let mut statements = Vec::new();
        for operand in operands {
            statements.extend(self.logic.read(source(operand)?)?);
        }
        self.emit(
            self.logic.all(statements.iter().map(|statement| statement.formula)),
            Form::Polarity,
        )?;
        let finding = logic::core(self.logic, &statements, self.context)?;
        let culprits = finding.details.iter().flat_map(|clash| clash.core.iter().flatten());
        Ok(with_witness(&finding).lines(culprits.map(|culprit| {
            let name = culprit
                .label
                .clone()
                .unwrap_or_else(|| format!("{:.70}", statements[culprit.index].formula));
            format!("  line {}: {name}", culprit.line)
        })))
    }

    pub(super) fn count(&self, operand: &str, lists: bool) -> Result<Reply, Failure> {
        let formula = self.read(operand)?;
        self.emit(formula, Form::Full)?;
        let mut print = |model: &Valuation| print_item(&format!("{model}\n"));
        let listing = lists.then_some(self.task.listing(&mut print));
        Ok(Reply::tally(&logic::count(formula, listing, self.context)?))
    }

    pub(super) fn prove(&self, operands: &[String]) -> Result<Reply, Failure> {
        let (premises, conclusion) = self.sequent(operands)?;
        self.emit(Question::Entails(premises.clone(), conclusion).formula(), Form::Polarity)?;
        let finding = logic::prove(&premises, conclusion, self.context)?;
        let reply = with_witness(&finding);
        // The text is a proof file and nothing else, so that it can be saved and checked.
        Ok(match finding.details {
            Some(proved) => reply.saying_only(proved.proof),
            None => reply,
        })
    }

    pub(super) fn check(&self, path: &str) -> Result<Reply, Failure> {
        let proof = Proof::read(self.logic, files::open(path.strip_prefix('@').unwrap_or(path))?)?;
        Ok(Reply::finding(&logic::check(&proof, self.context)?))
    }
}
