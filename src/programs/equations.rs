//! Recursive functions as equations, and their evaluation. The first equation that matches applies, and arguments
//! are evaluated first.
//!
//! A call is compared with the one that it is within at the last power of two of its depth, which notices a
//! function that needs its own value.

use std::ops::Range;

use indexmap::{IndexMap, IndexSet};

use super::expression::{self, Expression, Op, Scope, Sort, Stack};
use super::natural::Natural;
use super::{Ending, Run, Values};
use crate::input::{Diagnostic, Text};
use crate::limits::{Limits, Monitor, Stop};
use crate::logic::lexer::{EQUAL, Infix, Quantifier, Span, Token};
use crate::logic::parser;
use crate::query::Count;

/// A value takes about as much memory as an edge of an automaton, and a call as so many.
const EDGES_PER_CALL: usize = 2;

/// Just this number, or with a variable any from it on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pattern {
    pub least: u64,
    pub has_variable: bool,
}

/// Variable i is what argument i has above its pattern's least.
#[derive(Clone, Debug)]
pub(super) struct Equation {
    pub patterns: Vec<Pattern>,
    pub body: Expression,
}

#[derive(Clone, Debug)]
pub(super) struct Equations {
    /// With the number of arguments of each.
    pub functions: IndexMap<String, usize>,
    /// The equations of each function.
    pub definitions: Vec<Vec<Equation>>,
    pub main: usize,
    /// Names for its arguments.
    pub inputs: Vec<String>,
}

fn word(word: &str) -> Option<Token> {
    let is_mu = word.eq_ignore_ascii_case("mu") || word == "μ";
    is_mu
        .then_some(Token::Quantifier(Quantifier::Exists))
        .or_else(|| expression::operator_word(word))
}

/// The left side of an equation.
struct Head {
    name: Span,
    patterns: Vec<Pattern>,
    /// One for each pattern; where it has none, a name that no user can write.
    variables: IndexSet<String>,
    /// Where the right side is in the parser's code.
    body: Range<usize>,
}

impl Head {
    fn read(text: &Text, code: &[(parser::Op, Span)]) -> Result<Self, Diagnostic> {
        let fault = |span: Span| {
            text.error(span.range(), "expected an equation, as `f(x + 1, 0) = f(x, 1)`")
        };
        let [(first, name), .., (parser::Op::Infix(EQUAL), _)] = *code else {
            return Err(fault(code[0].1));
        };
        let (mut stack, mut ops) =
            (Vec::<(u64, Option<Span>)>::new(), code.iter().enumerate().skip(1));
        let mut start = 1;
        while let Some((place, &(op, span))) =
            ops.next().filter(|_| matches!(first, parser::Op::Mark))
        {
            match (op, &mut stack[..]) {
                (parser::Op::Call, _) if span.range() == name.range() => {
                    start = place + 1;
                    break;
                }
                (parser::Op::Number(value), _) => stack.push((value.unsigned_abs(), None)),
                (parser::Op::Name, _) => stack.push((0, Some(span))),
                (parser::Op::Mark, _) if span.name(text) == "S" => {}
                (parser::Op::Call, [.., (least, _)]) => *least = least.saturating_add(1),
                (parser::Op::Infix(Infix::Add), [.., a, b]) if a.1.is_none() || b.1.is_none() => {
                    *a = (a.0.saturating_add(b.0), a.1.or(b.1));
                    stack.pop();
                }
                _ => {
                    return Err(text.error(
                        span.range(),
                        "an argument on the left is a number, `x`, `x + 1` or `S(x)`",
                    ));
                }
            }
        }
        // The two sides are all that the sign has as operands only if the rest is one term.
        if !matches!(first, parser::Op::Mark | parser::Op::Name)
            || !is_one_term(&code[start..code.len() - 1])
        {
            return Err(fault(name));
        }
        let mut variables = IndexSet::new();
        for (place, &(_, span)) in stack.iter().enumerate() {
            let own = span.map(|span| span.name(text)).filter(|&own| own != "_");
            if !variables.insert(own.map_or(format!("\n{place}"), str::to_owned)) {
                return Err(text.error(
                    span.unwrap_or(name).range(),
                    "a variable stands only once on the left",
                ));
            }
        }
        let patterns = stack
            .iter()
            .map(|&(least, span)| Pattern { least, has_variable: span.is_some() })
            .collect();
        Ok(Self { name, patterns, variables, body: start..code.len() - 1 })
    }
}

fn is_one_term(code: &[(parser::Op, Span)]) -> bool {
    let (mut depth, mut marks) = (0, Vec::new());
    for (op, _) in code {
        match op {
            parser::Op::Number(_) | parser::Op::Const(_) | parser::Op::Name => depth += 1,
            parser::Op::Infix(_) if depth >= 2 => depth -= 1,
            parser::Op::Infix(_) | parser::Op::Not | parser::Op::Minus if depth == 0 => {
                return false;
            }
            parser::Op::Infix(_) => return false,
            parser::Op::Mark => marks.push(depth),
            parser::Op::Call | parser::Op::Index | parser::Op::Set | parser::Op::Gather(_) => {
                depth = marks.pop().unwrap_or(0) + 1;
            }
            _ => {}
        }
    }
    depth == 1
}

/// A call that has not yet returned.
struct Frame<'a> {
    function: usize,
    equation: &'a Equation,
    /// Where its variables start, and its next operation.
    base: usize,
    place: usize,
}

impl Equations {
    pub fn read(text: &Text, range: Range<usize>) -> Result<Self, Diagnostic> {
        let (mut parser, mut functions, mut read) =
            (expression::parser(text, range, word)?, IndexMap::new(), Vec::new());
        loop {
            while parser.take(Token::Semicolon)? {}
            if parser.peek().token == Token::End && !read.is_empty() {
                break;
            }
            parser.formula()?;
            let head = Head::read(text, &parser.code)?;
            let entry = functions.entry(head.name.name(text).to_owned());
            let function = entry.index();
            if *entry.or_insert(head.patterns.len()) != head.patterns.len() {
                return Err(text.error(
                    head.name.range(),
                    "an earlier equation gives it another number of arguments",
                ));
            }
            read.push((function, head, std::mem::take(&mut parser.code)));
        }
        let main = read[read.len() - 1].0;
        let (mut equations, mut inputs) =
            (vec![Vec::new(); functions.len()], vec![String::new(); functions[main]]);
        for (function, Head { patterns, mut variables, body, .. }, code) in read {
            for (place, name) in variables.iter().enumerate().filter(|_| function == main) {
                if inputs[place].is_empty()
                    && !name.starts_with('\n')
                    && !inputs.contains(name)
                    && !functions.contains_key(name)
                {
                    inputs[place].clone_from(name);
                }
            }
            let (unknown, functions) = (Some("not on the left of this equation"), Some(&functions));
            let body = expression::lower(
                text,
                &code[body],
                Sort::Number,
                &mut Scope { variables: &mut variables, unknown, functions },
            )?;
            equations[function].push(Equation { patterns, body });
        }
        (1..)
            .zip(&mut inputs)
            .filter(|(_, name)| name.is_empty())
            .for_each(|(place, name)| *name = format!("_{place}"));
        Ok(Self { functions, definitions: equations, main, inputs })
    }

    /// Moves the arguments from the stack to the variables; `None` if no equation matches them.
    fn enter(
        &self,
        function: usize,
        stack: &mut Stack,
        variables: &mut Vec<Natural>,
    ) -> Result<Option<Frame<'_>>, Stop> {
        let (start, base) = (stack.values.len() - self.functions[function], variables.len());
        let matches = |(pattern, value): (&Pattern, &Natural)| {
            let least = &Natural::Small(pattern.least);
            value == least || (pattern.has_variable && value > least)
        };
        let mut equations = self.definitions[function].iter();
        let Some(equation) =
            equations.find(|own| own.patterns.iter().zip(&stack.values[start..]).all(matches))
        else {
            return Ok(None);
        };
        for (pattern, value) in equation.patterns.iter().zip(stack.values.drain(start..)) {
            variables.push(value.apply(
                Infix::Subtract,
                &Natural::Small(pattern.least),
                &mut stack.ticks,
            )?);
        }
        Ok(Some(Frame { function, equation, base, place: 0 }))
    }

    pub fn evaluate(&self, inputs: &[Count], steps: u64, limits: &Limits) -> Result<Run, Stop> {
        let mut stack =
            Stack { values: inputs.iter().map(|value| value.0.clone().into()).collect(), ticks: 0 };
        let (mut frames, mut variables, mut monitor) =
            (Vec::<Frame<'_>>::new(), Vec::new(), Monitor::new(limits));
        let (mut next, mut done) = (Op::Call(self.main), 0);
        let ending = 'run: loop {
            let base = frames.last().map_or(0, |frame| frame.base);
            if matches!(next, Op::Call(_) | Op::Found(..)) {
                if done == steps {
                    break Ending::Running;
                }
                done += 1;
                limits.admit_edges(
                    stack.values.len() + variables.len() + EDGES_PER_CALL * frames.len(),
                )?;
                monitor.check(stack.ticks + done)?;
            }
            match next {
                Op::Call(function) => {
                    let Some(frame) = self.enter(function, &mut stack, &mut variables)? else {
                        break Ending::Stuck;
                    };
                    let outer = frames.len().checked_ilog2().map(|log| &frames[(1 << log) - 1]);
                    let arguments = |frame: &Frame<'_>| {
                        &variables[frame.base..][..self.functions[frame.function]]
                    };
                    if outer.is_some_and(|outer| {
                        std::ptr::eq(outer.equation, frame.equation)
                            && arguments(outer) == arguments(&frame)
                    }) {
                        break Ending::Repeats;
                    }
                    frames.push(frame);
                }
                Op::Search(_) => variables.push(Natural::ZERO),
                Op::Found(..) if stack.pop().is_zero() => stack.values.extend(variables.pop()),
                Op::Found(variable, back) => {
                    let tried = &mut variables[base + variable];
                    *tried = tried.apply(Infix::Add, &Natural::Small(1), &mut stack.ticks)?;
                    frames.last_mut().expect("a search is within a call").place -= back + 1;
                }
                op => stack.compute(op, &variables[base..])?,
            }
            next = loop {
                let Some(frame) = frames.last_mut() else { break 'run Ending::Halts };
                if let Some(&op) = frame.equation.body.get(frame.place) {
                    frame.place += 1;
                    break op;
                }
                variables.truncate(frame.base);
                frames.pop();
            };
        };
        let result = (ending == Ending::Halts)
            .then(|| (self.functions.keys()[self.main].clone(), stack.pop().to_count()));
        let variables =
            self.inputs.iter().cloned().zip(inputs.iter().cloned()).chain(result.clone());
        Ok(Run {
            ending,
            steps: done,
            outputs: Values(result.into_iter().collect()),
            variables: Values(variables.collect()),
        })
    }
}
