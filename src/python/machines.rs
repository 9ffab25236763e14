//! The models of computation beside languages: `clausal.tm`, `reach`, `prog` and `term`.

use super::arguments::{Arguments, Operand, unsuited};
use super::lang::{ENGINES, load};
use super::no_such;
use super::reply::Reply;
use super::work::Common;
use crate::command::lang::Lang;
use crate::command::prog::{Prog, Question};
use crate::command::reach::Reach;
use crate::command::term::{Decoding, Terms};
use crate::command::{Context, Error, tm};
use crate::programs::Count;
use crate::reach::Engine;
use crate::reduce::Target;
use crate::terms::Strategy;

/// Adds to the run what is asked for, and gives its picture if that is.
fn complete(
    last: Option<&mut tm::Last>,
    args: &Arguments,
    common: &Common,
) -> Result<Option<String>, Error> {
    let Some(last) = last else { return Ok(None) };
    if args.flag("trace")? {
        last.keep_trace();
    }
    if args.flag("history")? {
        last.keep_history(&common.limits)?;
    }
    Ok(args.flag("draw")?.then(|| last.to_svg()).flatten())
}

pub(super) fn tm(command: &str, args: &Arguments, common: &Common) -> Result<Reply, Error> {
    let (context, mut lang) = (&common.context, Lang::new(&common.context));
    lang.accepts_by_halting = true;
    let machine = load(&lang, args.get("machine")?)?;
    if command == "run" {
        let mut request = tm::Accepts::of(&machine, &args.get::<String>("word")?)?;
        if args.flag("universal")? {
            request = request.coded(context)?;
        }
        request.steps = args.get("steps")?;
        request.engine = args.variant("engine", &ENGINES)?.unwrap_or(request.engine);
        let mut finding = request.ask(context)?;
        let picture = complete(finding.details.as_mut().map(|ran| &mut ran.last), args, common)?;
        return Ok(Reply::finding(&finding).with("svg", picture));
    }
    let mut request = tm::Find::of(&machine, args.get("bound")?)?;
    request.steps = args.get("steps")?;
    request.from =
        args.get::<Option<_>>("from_")?.map(|own| load(&Lang::new(context), own)).transpose()?;
    args.alphabet()?.inspect(|alphabet| request.keep_to(alphabet));
    if let Some(state) = args.text("reaches")? {
        request.target = Target::State(state);
    }
    args.text("leaves")?.inspect(|word| request.aim_to_leave(word));
    args.get::<Option<_>>("exceeds")?.inspect(|&steps| request.aim_to_exceed(steps));
    let mut finding = request.ask(context)?;
    let picture = complete(finding.details.as_mut(), args, common)?;
    Ok(Reply::finding(&finding).with("svg", picture))
}

pub(super) fn reach(command: &str, args: &Arguments, context: &Context) -> Result<Reply, Error> {
    let mut request = Reach::read(args.file("circuit")?, context)?;
    if command == "check" {
        return Ok(Reply::finding(&request.check(args.file("evidence")?, context)?));
    }
    request.bound = args.get("bound")?;
    request.engine = args
        .variant("engine", &[Engine::Auto, Engine::Ic3, Engine::Bmc, Engine::Induction])?
        .unwrap_or_default();
    let finding = request.ask(context)?;
    let certificate = finding.details.as_ref().and_then(|own| own.certificate.as_ref());
    let evidence =
        certificate.map(ToString::to_string).or(finding.witness.as_ref().map(ToString::to_string));
    Ok(Reply::finding(&finding).with("evidence", evidence))
}

pub(super) fn prog(command: &str, args: &Arguments, context: &Context) -> Result<Reply, Error> {
    let mut prog = Prog::new(context);
    (prog.steps, prog.bits) = (args.or("steps", prog.steps)?, args.or("bits", prog.bits)?);
    (prog.given, prog.bound) = (args.text("given")?, args.get("bound")?);
    let program = prog.read(args.file("program")?)?;
    Ok(Reply::finding(&match command {
        "run" => {
            let inputs: Vec<String> = args.get("inputs")?;
            let inputs = inputs.iter().map(|digits| digits.parse::<Count>().map_err(unsuited));
            return Ok(Reply::finding(
                &prog.run(&program, &inputs.collect::<Result<Vec<_>, _>>()?)?,
            ));
        }
        "find" => prog.decide(Question::Find(&program, &args.get::<String>("where")?))?,
        "safe" => prog.decide(Question::Safe(&program))?,
        "equiv" => prog.decide(Question::Equivalent(&program, &prog.read(args.file("other")?)?))?,
        _ => return Err(no_such(command)),
    }))
}

pub(super) fn term(command: &str, args: &Arguments, context: &Context) -> Result<Reply, Error> {
    let mut terms = Terms::new(context);
    terms.steps = args.or("steps", terms.steps)?;
    terms.strategy = args
        .variant("strategy", &[Strategy::Normal, Strategy::Applicative])?
        .unwrap_or(terms.strategy);
    for definitions in args.or::<Vec<Operand>>("with_", Vec::new())? {
        terms.define(definitions.open()?)?;
    }
    let term = terms.load(&args.get::<String>("term")?)?;
    Ok(match command {
        "reduce" => {
            let trace = args.flag("trace")?.then(|| terms.trace(&term)).transpose()?;
            let decoding = args.variant("as_", &[Decoding::Number, Decoding::Boolean])?;
            Reply::finding(&terms.reduce(&term, decoding)?).with_trace(trace)
        }
        "equiv" => {
            Reply::finding(&terms.equivalent(&term, &terms.load(&args.get::<String>("other")?)?)?)
        }
        "convert" if args.choice("to", &[("ski", true), ("lambda", false)])? == Some(true) => {
            Reply::of(&terms.to_combinators(&term)?)
        }
        "convert" => Reply::of(&terms.to_lambda(&term)?),
        _ => return Err(no_such(command)),
    })
}
