//! The commands on clauses: `solve`, `check`, `count`, `core`, `backbone` and `cube`.

#![expect(clippy::field_reassign_with_default, reason = "the only way that other crates have")]

use std::io::Cursor;

use super::arguments::{Arguments, unsuited};
use super::literals::Formula;
use super::no_such;
use super::reply::Reply;
use crate::cnf::dimacs;
use crate::command::check::Check;
use crate::command::count::{Count, Sample};
use crate::command::solve::{Conquer, Engine, Proof, Solve};
use crate::command::{Context, Error, Format, Input, Listing, cube, explain};
use crate::input::Source;
use crate::proof::{Evidence, Notation};
use crate::query::Tolerance;
use crate::sat::Setting;
use crate::sat::classic::Method;

const ENGINES: [(&str, Engine); 6] = [
    ("cdcl", Engine::Cdcl),
    ("dpll", Engine::Classic(Method::Dpll)),
    ("horn", Engine::Classic(Method::Horn)),
    ("2sat", Engine::Classic(Method::TwoSat)),
    ("resolution", Engine::Classic(Method::Resolution)),
    ("varisat", Engine::Classic(Method::Varisat)),
];

pub(super) fn notation(args: &Arguments) -> Result<Notation, Error> {
    Ok(if args.flag("proof_text")? { Notation::Text } else { Notation::Binary })
}

fn input<'a>(args: &Arguments, data: Option<&'a Formula>) -> Result<Input<'a>, Error> {
    let input = match data {
        Some(formula) => formula.into(),
        None => Input::from(args.file("formula")?),
    };
    Ok(if args.flag("strict")? { input.strict() } else { input })
}

fn solve(args: &Arguments, input: Input<'_>, context: &Context) -> Result<Reply, Error> {
    let format = args.variant("format", &[Format::Cnf, Format::Wcnf, Format::Opb])?;
    let input = format.into_iter().fold(input, Input::format);
    if args.flag("cubes")? {
        let mut request = Conquer::default();
        (request.options, request.journal) = (args.options()?, args.get("journal")?);
        return Ok(Reply::of(&request.run(input, context)?));
    }
    let mut request = Solve::default();
    request.engine = args.choice("engine", &ENGINES)?.unwrap_or_default();
    (request.options, request.assumptions) = (args.options()?, args.lits("assume")?);
    request.every_cube = args.flag("every_cube")?;
    let is_lrat = args.choice("proof_format", &[("drat", false), ("lrat", true)])? == Some(true);
    let (form, notation) = (if is_lrat { Proof::lrat } else { Proof::drat }, notation(args)?);
    request.proof = args.create("proof")?.map(|file| form(file, notation));
    let report = request.run(input, context)?;
    Ok(Reply::of(&report).with("has_proof", report.has_proof))
}

fn check(args: &Arguments, input: Input<'_>, context: &Context) -> Result<Reply, Error> {
    let mut request = Check::default();
    request.evidence =
        args.variant("format", &[Evidence::Drat, Evidence::Lrat, Evidence::Model])?;
    (request.assumptions, request.every_lemma) = (args.lits("assume")?, args.flag("every_lemma")?);
    Ok(Reply::of(&request.run(input, args.file("evidence")?, context)?))
}

fn count(args: &Arguments, input: Input<'_>, context: &Context) -> Result<Reply, Error> {
    let usual = Tolerance::default();
    let tolerance =
        Tolerance::new(args.or("epsilon", usual.epsilon())?, args.or("delta", usual.delta())?)
            .ok_or_else(|| {
                unsuited("epsilon must be from 0.01 to 100, and delta from 1e-9 to below 1")
            })?;
    let mut request = Count::default();
    request.projection = args.projection()?;
    request.listing = args.flag("list")?.then_some(Listing::Keep);
    request.tolerance = args.flag("approximate")?.then_some(tolerance);
    Ok(Reply::of(&request.run(input, context)?))
}

fn sample(args: &Arguments, input: Input<'_>, context: &Context) -> Result<Reply, Error> {
    let mut request = Sample::new(args.get("size")?);
    (request.projection, request.is_approximate) = (args.projection()?, args.flag("approximate")?);
    Ok(Reply::of(&request.run(input, context)?))
}

fn cube(args: &Arguments, data: Option<&Formula>, context: &Context) -> Result<Reply, Error> {
    let source = match data {
        None => args.file("formula")?,
        Some(Formula::Clauses(cnf)) => {
            let mut text = Vec::new();
            dimacs::write(cnf, &mut text).expect("a vector takes all");
            Source::new("<formula>", Cursor::new(text))
        }
        Some(Formula::Weighted(_)) => return Err(unsuited("only hard clauses can be split")),
    };
    Ok(Reply::of(&cube::split(source, args.get("count")?, context)?))
}

pub(super) fn run(
    command: &str,
    args: &Arguments,
    data: Option<&Formula>,
    context: &Context,
) -> Result<Reply, Error> {
    let input = || input(args, data);
    match command {
        "solve" => solve(args, input()?, context),
        "check" => check(args, input()?, context),
        "count" => count(args, input()?, context),
        "sample" => sample(args, input()?, context),
        "core" => Ok(Reply::of(&explain::core(input()?, context)?)),
        "backbone" => Ok(Reply::of(&explain::backbone(input()?, context)?)),
        "cube" => cube(args, data, context),
        "settings" => Ok(Reply::of(&()).with("settings", Setting::all())),
        _ => Err(no_such(command)),
    }
}
