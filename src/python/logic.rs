//! `clausal.logic`, and the formulas that Python's operators build.

use std::io::Cursor;
use std::path::PathBuf;

use serde::Deserialize;

use super::arguments::{Arguments, unsuited};
use super::no_such;
use super::reply::Reply;
use crate::command::logic::{self, Question, Target};
use crate::command::{Context, Error, Listing};
use crate::input::Source;
use crate::logic::deduction::Proof;
use crate::logic::first_order::{Sentence, Term};
use crate::logic::{Form, Formula, Logic, Statement};
use crate::sat::classic::Method;

const METHODS: [(&str, Method); 4] = [
    ("dpll", Method::Dpll),
    ("horn", Method::Horn),
    ("2sat", Method::TwoSat),
    ("resolution", Method::Resolution),
];
const MAX_LITERALS: usize = 1_000_000;

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Operand {
    Text(String),
    Path(PathBuf),
    /// Each after its parts, which it names by their places; the last is the whole.
    Nodes(Vec<Node>),
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Node {
    Var(String),
    Text(String),
    Constant(bool),
    Not([usize; 1]),
    And(Vec<usize>),
    Or(Vec<usize>),
    Xor([usize; 2]),
    Implies([usize; 2]),
    Iff([usize; 2]),
    AtMost(usize, Vec<usize>),
    AtLeast(usize, Vec<usize>),
    Exactly(usize, Vec<usize>),
}

fn build(logic: &Logic, nodes: Vec<Node>) -> Result<Formula<'_>, Error> {
    let mut built: Vec<Formula<'_>> = Vec::with_capacity(nodes.len());
    for node in nodes {
        let all = |places: Vec<usize>| places.into_iter().map(|place| built[place]);
        let formula = match node {
            Node::Var(name) => logic.var(&name),
            Node::Text(text) => logic.parse(&text)?,
            Node::Constant(value) => logic.constant(value),
            Node::Not([part]) => !built[part],
            Node::And(parts) => logic.all(all(parts)),
            Node::Or(parts) => logic.any(all(parts)),
            Node::Xor([left, right]) => built[left] ^ built[right],
            Node::Implies([left, right]) => built[left].implies(built[right]),
            Node::Iff([left, right]) => built[left].iff(built[right]),
            Node::AtMost(count, parts) => logic.at_most(count, all(parts)),
            Node::AtLeast(count, parts) => logic.at_least(count, all(parts)),
            Node::Exactly(count, parts) => logic.exactly(count, all(parts)),
        };
        built.push(formula);
    }
    Ok(built.pop().expect("a formula has a node"))
}

impl Operand {
    fn open(self) -> Result<Source<'static>, Error> {
        Ok(match self {
            Self::Text(text) => Source::new("<formula>", Cursor::new(text)),
            Self::Path(path) => Source::open(path)?,
            Self::Nodes(nodes) => {
                return Self::Text(build(&Logic::new(), nodes)?.to_string()).open();
            }
        })
    }
}

/// The statements of each operand, in turn.
fn statements(logic: &Logic, operands: Vec<Operand>) -> Result<Vec<Statement<'_>>, Error> {
    let mut all = Vec::new();
    for (place, operand) in (1..).zip(operands) {
        match operand {
            Operand::Nodes(nodes) => all.push(Statement::new(build(logic, nodes)?, place)),
            written => all.extend(logic.read(written.open()?)?),
        }
    }
    Ok(all)
}

/// The conjunction of its statements.
pub(super) fn read(logic: &Logic, operand: Operand) -> Result<Formula<'_>, Error> {
    Ok(logic.all(statements(logic, vec![operand])?.iter().map(|own| own.formula)))
}

/// The last operand is the conclusion, or itself a sequent.
fn sequent(
    logic: &Logic,
    mut operands: Vec<Operand>,
) -> Result<(Vec<Formula<'_>>, Formula<'_>), Error> {
    let last = operands.pop().ok_or_else(|| unsuited("there is no conclusion"))?;
    let mut premises: Vec<_> = statements(logic, operands)?.iter().map(|own| own.formula).collect();
    let (more, conclusion) = match last {
        Operand::Nodes(nodes) => (Vec::new(), build(logic, nodes)?),
        written => logic.read_sequent(written.open()?)?,
    };
    premises.extend(more);
    Ok((premises, conclusion))
}

fn ask(question: &Question<'_>, args: &Arguments, context: &Context) -> Result<Reply, Error> {
    let method = args.choice("engine", &METHODS)?.unwrap_or(Method::Dpll);
    let trace = args.flag("trace")?.then(|| question.steps(method, context)).transpose()?;
    Ok(Reply::finding(&question.ask(context)?).with_trace(trace))
}

fn convert(formula: Formula<'_>, args: &Arguments) -> Result<Reply, Error> {
    let most = args.or("max_literals", MAX_LITERALS)?;
    let form = if args.flag("polarity")? { Form::Polarity } else { Form::Full };
    let targets = [
        ("nnf", Target::Nnf),
        ("cnf", Target::Cnf(most)),
        ("dnf", Target::Dnf(most)),
        ("tseitin", Target::Tseitin(form)),
        ("dot", Target::Dot),
    ];
    let target = args.choice("to", &targets)?.ok_or_else(|| unsuited("to: a form is needed"))?;
    Ok(Reply::of(&logic::convert(formula, target)?))
}

fn first_order(command: &str, args: &Arguments, context: &Context) -> Result<Reply, Error> {
    let constants: Vec<String> = args.get("constants")?;
    let constants: Vec<_> = constants.iter().map(String::as_str).collect();
    let sentence = Sentence::read(args.get::<Operand>("formula")?.open()?, &constants)?;
    Ok(match command {
        "symbols" => Reply::of(&logic::symbols(&sentence)),
        "model" => {
            Reply::finding(&logic::smallest_model(&sentence, args.get("max_size")?, context)?)
        }
        "count-models" => {
            Reply::of(&logic::count_structures(&sentence, args.get("max_size")?, context))
        }
        "substitute" => {
            let term = Term::parse(&args.get::<String>("term")?, &constants)?;
            Reply::finding(&logic::substitute(
                &sentence,
                &args.get::<String>("variable")?,
                &term,
                context,
            )?)
        }
        _ => return Err(no_such(command)),
    })
}

pub(super) fn run(command: &str, args: &Arguments, context: &Context) -> Result<Reply, Error> {
    let logic = &Logic::new();
    let formula = |name| read(logic, args.get(name)?);
    Ok(match command {
        "read" => formula("formula").map(|_| Reply::of(&()))?,
        "show" => Reply::of(&()).with("text", formula("formula")?.to_string()),
        "sat" => ask(&Question::Satisfiable(formula("formula")?), args, context)?,
        "equiv" => ask(&Question::Equivalent(formula("left")?, formula("right")?), args, context)?,
        "entails" => match sequent(logic, args.get("formulas")?)? {
            (premises, claim) if premises.is_empty() => {
                ask(&Question::Valid(claim), args, context)?
            }
            (premises, claim) => ask(&Question::Entails(premises, claim), args, context)?,
        },
        "eval" => {
            let trues: Vec<String> = args.get("variables")?;
            let trues: Vec<_> = trues.iter().map(String::as_str).collect();
            Reply::finding(&logic::evaluate(formula("formula")?, &trues, context)?)
        }
        "core" => Reply::finding(&logic::core(
            logic,
            &statements(logic, args.get("formulas")?)?,
            context,
        )?),
        "backbone" => Reply::finding(&logic::backbone(formula("formula")?, context)?),
        "count" => {
            let listing = args.flag("list")?.then_some(Listing::Keep);
            Reply::of(&logic::count(formula("formula")?, listing, context)?)
        }
        "table" => {
            let formulas = args.get::<Vec<_>>("formulas")?.into_iter().map(|own| read(logic, own));
            Reply::of(&logic::table(logic, &formulas.collect::<Result<Vec<_>, _>>()?)?)
        }
        "convert" => convert(formula("formula")?, args)?,
        "prove" => {
            let (premises, conclusion) = sequent(logic, args.get("formulas")?)?;
            Reply::finding(&logic::prove(&premises, conclusion, context)?)
        }
        "check" => {
            Reply::finding(&logic::check(&Proof::read(logic, args.file("proof")?)?, context)?)
        }
        _ => first_order(command, args, context)?,
    })
}
