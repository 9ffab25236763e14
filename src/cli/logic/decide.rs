//! The questions about propositional formulas.

use std::fmt::Write;

use serde_json::{Map, Value, json};

use super::{Session, source};
use crate::cli::failure::Failure;
use crate::cli::files;
use crate::cli::reply::{Listing, Reply};
use crate::logic::deduction::{self, Attempt, Proof, ProveError};
use crate::logic::{Form, Formula, Valuation};

/// With more variables than this, only the true ones are printed.
const MAX_SPELLED_OUT: usize = 30;
const LINE_WIDTH: usize = 96;

fn to_json(valuation: &Valuation) -> Value {
    valuation
        .iter()
        .map(|(name, value)| (name.to_owned(), value.into()))
        .collect::<Map<_, _>>()
        .into()
}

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

fn with_witness(reply: Reply, valuation: &Valuation) -> Reply {
    let text = if valuation.iter().len() <= MAX_SPELLED_OUT {
        in_full(valuation)
    } else {
        let trues = valuation.iter().filter(|&(_, value)| value).map(|(name, _)| name);
        format!("these are true, and all others false:\n{}", wrapped(trues))
    };
    reply.saying(text).with("witness", to_json(valuation))
}

const NOT_ENTAILED: &str =
    "it does not follow; here the premises are true and the conclusion false";

impl Session<'_> {
    /// Writes the clauses of `formula`, if they are wanted.
    pub(super) fn emit(&self, formula: Formula<'_>, form: Form) -> Result<(), Failure> {
        if !self.emit.is_wanted() {
            return Ok(());
        }
        let encoding = formula.tseitin(form).map_err(Failure::from_error)?;
        self.emit.write(|| super::convert::dimacs_text(&encoding))
    }

    fn model(&self, formula: Formula<'_>) -> Result<Option<Valuation>, Failure> {
        self.emit(formula, Form::Polarity)?;
        Ok(formula.model_seeded(self.context.common.seed, &self.context.limits)?)
    }

    /// Yes if `denial` has no model; otherwise no, with that model.
    fn refute(
        &self,
        denial: Formula<'_>,
        yes: &str,
        no: impl FnOnce(&Valuation) -> String,
    ) -> Result<Reply, Failure> {
        Ok(match self.model(denial)? {
            Some(model) => with_witness(Reply::answer(false, &no(&model)), &model),
            None => Reply::answer(true, yes),
        })
    }

    pub(super) fn sat(&self, operand: &str) -> Result<Reply, Failure> {
        Ok(match self.model(self.read(operand)?)? {
            Some(model) => with_witness(Reply::answer(true, "satisfiable"), &model),
            None => Reply::answer(false, "unsatisfiable"),
        })
    }

    pub(super) fn valid(&self, operand: &str) -> Result<Reply, Failure> {
        self.refute(!self.read(operand)?, "valid", |_| "not valid; here it is false".to_owned())
    }

    pub(super) fn equiv(&self, left: &str, right: &str) -> Result<Reply, Failure> {
        let (left, right) = (self.read(left)?, self.read(right)?);
        self.refute(left ^ right, "equivalent", |model| {
            let first = left.evaluate(|name| model.get(name) == Some(true));
            format!("not equivalent; here the first is {first} and the second {}", !first)
        })
    }

    pub(super) fn entails(&self, operands: &[String]) -> Result<Reply, Failure> {
        let (premises, conclusion) = self.sequent(operands)?;
        let denial = self.logic.all(premises.into_iter().chain([!conclusion]));
        self.refute(denial, "it follows", |_| NOT_ENTAILED.to_owned())
    }

    pub(super) fn eval(&self, operand: &str, trues: &[String]) -> Result<Reply, Failure> {
        let formula = self.read(operand)?;
        let variables = formula.variables();
        if let Some(unknown) = trues.iter().find(|name| !variables.contains(name)) {
            return Err(Failure::new(format!("the formula has no variable `{unknown}`")));
        }
        let value = formula.evaluate(|name| trues.iter().any(|other| other == name));
        Ok(Reply::answer(value, &format!("it is {value}")).with("engine", "evaluation"))
    }

    pub(super) fn backbone(&self, operand: &str) -> Result<Reply, Failure> {
        let formula = self.read(operand)?;
        self.emit(formula, Form::Polarity)?;
        let Some(backbone) = formula.backbone(&self.context.limits)? else {
            return Ok(Reply::answer(false, "unsatisfiable").with("backbone", Value::Null));
        };
        let shared =
            if backbone.iter().len() == 0 { "no value is forced" } else { "in every model" };
        let reply = Reply::answer(true, &format!("satisfiable, and {shared}"));
        Ok(reply.saying(in_full(&backbone)).with("backbone", to_json(&backbone)))
    }

    pub(super) fn core(&self, operands: &[String]) -> Result<Reply, Failure> {
        let mut statements = Vec::new();
        for operand in operands {
            statements.extend(self.logic.read(source(operand)?)?);
        }
        let formulas = || statements.iter().map(|statement| statement.formula);
        if let Some(model) = self.model(self.logic.all(formulas()))? {
            return Ok(
                with_witness(Reply::answer(true, "satisfiable"), &model).with("core", Value::Null)
            );
        }
        let core = self.logic.minimal_core(formulas(), &self.context.limits)?;
        let core = core.ok_or_else(|| Failure::internal("two calls disagree"))?;
        let quality = core.stopped.map_or("none can be left out".to_owned(), |stop| {
            format!("{stop}: some may be innocent")
        });
        let mut reply = Reply::answer(false, &format!("unsatisfiable; these clash, and {quality}"));
        let mut members = Vec::new();
        for statement in core.members.iter().map(|&index| &statements[index]) {
            let (line, label, formula) = (statement.line, &statement.label, statement.formula);
            let name = label.as_ref().map_or_else(|| format!("{formula:.70}"), String::clone);
            reply = reply.saying(format!("  line {line}: {name}\n"));
            members.push(
                json!({ "label": label, "line": line, "formula": format!("{formula:.1000}") }),
            );
        }
        Ok(reply.with("core", members).with("minimal", core.stopped.is_none()))
    }

    pub(super) fn count(&self, operand: &str, lists: bool) -> Result<Reply, Failure> {
        let (formula, limits) = (self.read(operand)?, &self.context.limits);
        self.emit(formula, Form::Full)?;
        if !lists {
            return Ok(Reply::counted(formula.count_models(limits)?));
        }
        let mut listing = Listing::new(&self.context.common);
        let stopped =
            formula.for_each_model(limits, |m| listing.push(|| format!("{m}\n"), || to_json(&m)));
        Ok(listing.finish("models", stopped))
    }

    pub(super) fn prove(&self, operands: &[String]) -> Result<Reply, Failure> {
        let (premises, conclusion) = self.sequent(operands)?;
        self.emit(self.logic.all(premises.iter().copied().chain([!conclusion])), Form::Polarity)?;
        let proof = match deduction::prove(&premises, conclusion, &self.context.limits) {
            Ok(Attempt::Proved(proof)) => proof,
            Ok(Attempt::Refuted(model)) => {
                return Ok(with_witness(Reply::answer(false, NOT_ENTAILED), &model).verifiable());
            }
            Err(ProveError::Stopped(stop)) => return Err(stop.into()),
            Err(error) => return Ok(Reply::undecided(&error.to_string())),
        };
        // The text is a proof file and nothing else, so that it can be saved and checked.
        let (text, lines) = (proof.to_string(), proof.line_count());
        let reply = Reply::answer(true, "").saying_only(&text).verifiable();
        Ok(reply.with("proof", text).with("lines", lines))
    }

    pub(super) fn check(&self, path: &str) -> Result<Reply, Failure> {
        let proof = Proof::read(self.logic, files::open(path.strip_prefix('@').unwrap_or(path))?)?;
        let premises: Vec<_> = proof.premises().map(|premise| format!("{premise:.200} ")).collect();
        let sequent =
            format!("{}|- {:.200}", premises.join(", ").replace(" ,", ","), proof.conclusion());
        let flaw = proof.first_flaw();
        let meaning = flaw
            .as_ref()
            .map_or_else(|| format!("a correct proof of {sequent}"), ToString::to_string);
        let reply = Reply::answer(flaw.is_none(), &meaning)
            .with("engine", "deduction")
            .with("sequent", sequent);
        Ok(reply
            .with("line", flaw.as_ref().map(|flaw| flaw.line))
            .with("reason", flaw.map(|flaw| flaw.reason)))
    }
}
