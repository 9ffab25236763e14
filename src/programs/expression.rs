//! Numbers and conditions as postfix code. They are parsed as the formulas of `logic` are, and then checked for
//! their sorts.

use std::ops::Range;

use indexmap::{IndexMap, IndexSet};

use super::natural::Natural;
use crate::input::{Diagnostic, Text};
use crate::limits::Stop;
use crate::logic::lexer::{Infix, Span, Token, keyword};
use crate::logic::parser::{self, Domain, Parser};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Op {
    Number(u64),
    Variable(usize),
    /// True or false, as a machine chooses.
    Choice,
    Not,
    Infix(Infix),
    /// Of the function of this index.
    Call(usize),
    /// Starts `mu`, with this variable at 0.
    Search(usize),
    /// Ends it with the variable's value if the body is 0, or else goes back so many operations with the next.
    Found(usize, usize),
}

pub(super) type Expression = Vec<Op>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Number,
    Condition,
}

/// What names can mean.
pub(super) struct Scope<'a> {
    pub variables: &'a mut IndexSet<String>,
    /// What to say of any other name; without it, that becomes a variable.
    pub unknown: Option<&'a str>,
    /// In equations: the number of each function's arguments.
    pub functions: Option<&'a IndexMap<String, usize>>,
}

/// Of the words of `logic`, only its operators and constants.
pub(super) fn operator_word(word: &str) -> Option<Token> {
    keyword(word).filter(|token| matches!(token, Token::Infix(_) | Token::Not | Token::Const(_)))
}

/// A parser for a part of the text. Where `//` looks like Python's division, it is not taken for a comment.
pub(super) fn parser(
    text: &Text,
    range: Range<usize>,
    words: fn(&str) -> Option<Token>,
) -> Result<Parser<'_>, Diagnostic> {
    for line in text.content[range.clone()].lines() {
        let Some((before, after)) = line.split('#').next().and_then(|line| line.split_once("//"))
        else {
            continue;
        };
        let first = after.split_whitespace().next().unwrap_or_default();
        let is_operand =
            first.starts_with(|c: char| c.is_ascii_digit() || c == '(') || first == after.trim();
        if is_operand && !first.is_empty() && !before.trim().is_empty() {
            return Err(text.error_in(
                &line[before.len()..][..2],
                "write `/` to divide, and `#` to start this comment",
            ));
        }
    }
    Parser::with_words(text, range, words)
}

/// A whole text as one condition.
pub(super) fn condition(
    name: &str,
    content: &str,
    scope: &mut Scope<'_>,
) -> Result<Expression, Diagnostic> {
    let text = &Text { name: name.to_owned(), content: content.to_owned() };
    let mut parser = parser(text, 0..content.len(), operator_word)?;
    parser.formula()?;
    parser.expect(Token::End, "the end")?;
    lower(text, &parser.code, Sort::Condition, scope)
}

struct Lowering<'a> {
    text: &'a Text,
    ops: Expression,
    /// Each operand's sort and place; 0 and 1 have either sort.
    stack: Vec<(Option<Sort>, Span)>,
    marks: Vec<usize>,
    /// For each open `mu`, its name and where its body starts.
    binders: Vec<(&'a str, usize)>,
}

/// Turns the parser's code for one formula into an expression.
pub(super) fn lower(
    text: &Text,
    code: &[(parser::Op, Span)],
    sort: Sort,
    scope: &mut Scope<'_>,
) -> Result<Expression, Diagnostic> {
    let (ops, stack, marks, binders) = Default::default();
    let mut lowering = Lowering { text, ops, stack, marks, binders };
    code.iter().try_for_each(|&(op, span)| lowering.lower(op, span, scope))?;
    lowering.take(1, sort).map(|()| lowering.ops)
}

impl Lowering<'_> {
    fn take(&mut self, count: usize, sort: Sort) -> Result<(), Diagnostic> {
        let mut operands = self.stack.drain(self.stack.len() - count..);
        let Some((_, span)) = operands.find(|(own, _)| own.is_some_and(|own| own != sort)) else {
            return Ok(());
        };
        Err(self.text.error(
            span.range(),
            match sort {
                Sort::Number => {
                    "a number is needed here, not a condition; write `0 < x & x < 8` for a range"
                }
                Sort::Condition => {
                    "a condition is needed here, as `x > 0`, not a number; `^` is exclusive or"
                }
            },
        ))
    }

    fn lower(
        &mut self,
        op: parser::Op,
        span: Span,
        scope: &mut Scope<'_>,
    ) -> Result<(), Diagnostic> {
        let (text, name) = (self.text, span.name(self.text));
        let (op, sort) = match op {
            parser::Op::Number(value) => {
                (Op::Number(value.unsigned_abs()), (value > 1).then_some(Sort::Number))
            }
            parser::Op::Const(truth) => (Op::Number(truth.into()), Some(Sort::Condition)),
            parser::Op::Name => (
                self.name(name, scope).map_err(|fault| text.error(span.range(), fault))?,
                Some(Sort::Number),
            ),
            parser::Op::Not => {
                (self.take(1, Sort::Condition).map(|()| Op::Not)?, Some(Sort::Condition))
            }
            parser::Op::Infix(infix) if infix != Infix::Range => {
                let (operands, result) = match infix {
                    Infix::Logical(_) => (Sort::Condition, Sort::Condition),
                    Infix::Compare(_) => (Sort::Number, Sort::Condition),
                    _ => (Sort::Number, Sort::Number),
                };
                (self.take(2, operands).map(|()| Op::Infix(infix))?, Some(result))
            }
            parser::Op::Mark if !["∀", "∃"].contains(&name) => {
                self.marks.push(self.stack.len());
                return Ok(());
            }
            parser::Op::Call => (self.call(span, scope)?, Some(Sort::Number)),
            parser::Op::Bind(_, Domain::Unbounded, _) => {
                self.ops.push(Op::Search(scope.variables.len() + self.binders.len()));
                self.binders.push((name, self.ops.len()));
                return Ok(());
            }
            parser::Op::Next => {
                // A condition is met where it is true, and a number where it is 0.
                self.ops.extend(
                    self.stack.pop().filter(|own| own.0 == Some(Sort::Condition)).map(|_| Op::Not),
                );
                let (_, start) = self.binders.pop().expect("the parser pairs them");
                (
                    Op::Found(scope.variables.len() + self.binders.len(), self.ops.len() - start),
                    Some(Sort::Number),
                )
            }
            parser::Op::Gather(_) => {
                self.marks.pop();
                return Ok(());
            }
            parser::Op::Minus => {
                return Err(text.error(span.range(), "there are no negative numbers"));
            }
            _ => {
                return Err(text
                    .error(span.range(), "a program has no quantifiers, ranges, sets or indices"));
            }
        };
        self.ops.push(op);
        self.stack.push((sort, span));
        Ok(())
    }

    fn name(&self, name: &str, scope: &mut Scope<'_>) -> Result<Op, String> {
        let bound = self
            .binders
            .iter()
            .rposition(|binder| binder.0 == name)
            .map(|depth| scope.variables.len() + depth);
        if let Some(variable) = bound.or_else(|| scope.variables.get_index_of(name)) {
            return Ok(Op::Variable(variable));
        }
        match (scope.functions.and_then(|functions| functions.get_full(name)), scope.unknown) {
            (Some((function, _, 0)), _) => Ok(Op::Call(function)),
            (_, Some(complaint)) => Err(format!("`{name}` is {complaint}")),
            (_, None) => Ok(Op::Variable(scope.variables.insert_full(name.to_owned()).0)),
        }
    }

    fn call(&mut self, span: Span, scope: &Scope<'_>) -> Result<Op, Diagnostic> {
        let (name, count) =
            (span.name(self.text), self.stack.len() - self.marks.pop().unwrap_or(0));
        self.take(count, Sort::Number)?;
        let complaint = match scope.functions.and_then(|functions| functions.get_full(name)) {
            Some((function, _, &arity)) if arity == count => return Ok(Op::Call(function)),
            Some((_, _, &arity)) => {
                format!("`{name}` takes {}", crate::util::counted(arity, "argument"))
            }
            None if name == "S" && count == 1 => {
                self.ops.push(Op::Number(1));
                return Ok(Op::Infix(Infix::Add));
            }
            None => format!("there is no function `{name}`"),
        };
        Err(self.text.error(span.range(), complaint))
    }
}

/// The operands of a run, and its work so far.
#[derive(Default)]
pub(super) struct Stack {
    pub values: Vec<Natural>,
    pub ticks: u64,
}

impl Stack {
    pub fn pop(&mut self) -> Natural {
        self.values.pop().expect("an operator follows its operands")
    }

    /// Carries out any operation that only computes.
    #[inline]
    pub fn compute(&mut self, op: Op, variables: &[Natural]) -> Result<(), Stop> {
        self.ticks += 1;
        let value = match op {
            Op::Number(value) => Natural::Small(value),
            Op::Variable(variable) => variables[variable].clone(),
            Op::Not => self.pop().is_zero().into(),
            Op::Infix(operator) => {
                let (right, left) = (self.pop(), self.pop());
                left.apply(operator, &right, &mut self.ticks)?
            }
            Op::Choice | Op::Call(_) | Op::Search(_) | Op::Found(..) => {
                unreachable!("the caller deals with it")
            }
        };
        self.values.push(value);
        Ok(())
    }
}
