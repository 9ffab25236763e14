//! Reads the parser's code as first-order logic. Whether a name is a function or a predicate shows
//! in what takes it as an operand.

use rustc_hash::FxHashMap;

use super::{Name, Part};
use crate::input::{Diagnostic, Source, Text};
use crate::logic::lexer::{EQUAL, Infix, Quantifier, Span, UNEQUAL};
use crate::logic::parser::{Domain, Head, Op, Parser};
use crate::logic::store::Connective;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Term,
    Formula,
}

struct Lowering<'a> {
    text: &'a Text,
    constants: &'a [&'a str],
    parts: Vec<Part>,
    spans: Vec<Span>,
    /// The last part of each operand that waits for its operator.
    stack: Vec<usize>,
    marks: Vec<usize>,
    binders: Vec<(Quantifier, Name)>,
    /// How many of the binders have each name.
    scopes: FxHashMap<Name, u32>,
}

pub(super) fn read(
    source: Source<'_>,
    constants: &[&str],
    sort: Sort,
) -> Result<Vec<Part>, Diagnostic> {
    let text = &source.read_text()?;
    let mut parser = Parser::new(text, 0..text.content.len())?;
    let (parts, spans, stack, marks, binders, scopes) = Default::default();
    let mut lowering = Lowering { text, constants, parts, spans, stack, marks, binders, scopes };
    while let Some((head, start)) = parser.statement()? {
        let is_first = lowering.parts.is_empty();
        if matches!(head, Head::Let(_)) || (sort == Sort::Term && !is_first) {
            return Err(text.error(start.range(), "this has no place in first-order logic"));
        }
        parser.code.iter().try_for_each(|&(op, span)| lowering.lower(op, span))?;
        lowering.take(1, sort)?;
        if !is_first {
            lowering.emit(Part::Binary(Connective::And), start);
        }
    }
    if lowering.parts.is_empty() {
        return Err(parser.expected("a formula"));
    }
    if let Some((index, name)) = first_clash(&lowering.parts) {
        let message =
            format!("`{name}` was used before as another kind of symbol, or with other arguments");
        return Err(text.error(lowering.spans[index].range(), message));
    }
    Ok(lowering.parts)
}

/// The first use of a symbol that differs from an earlier one.
pub(super) fn first_clash(parts: &[Part]) -> Option<(usize, &str)> {
    let mut firsts = FxHashMap::default();
    parts.iter().enumerate().find_map(|(index, part)| {
        let (name, _) = part.symbol()?;
        (*firsts.entry(name).or_insert(part) != part).then_some((index, name))
    })
}

impl Lowering<'_> {
    fn emit(&mut self, part: Part, span: Span) {
        self.parts.push(part);
        self.spans.push(span);
    }

    fn lower(&mut self, op: Op, span: Span) -> Result<(), Diagnostic> {
        let name = || Name::from(span.name(self.text));
        let part = match op {
            Op::Const(value) => Part::Const(value),
            Op::Number(_) => Part::Function(name(), 0),
            Op::Name => self.lone_name(name()),
            Op::Call => {
                let (name, arity) = (name(), self.stack.len() - self.marks.pop().unwrap_or(0));
                self.take(arity, Sort::Term).map(|()| Part::Function(name, arity))?
            }
            Op::Not => self.take(1, Sort::Formula).map(|()| Part::Not)?,
            Op::Infix(Infix::Logical(op)) => {
                self.take(2, Sort::Formula).map(|()| Part::Binary(op))?
            }
            Op::Infix(EQUAL) => self.take(2, Sort::Term).map(|()| Part::Equal)?,
            Op::Infix(UNEQUAL) => {
                self.take(2, Sort::Term)?;
                self.emit(Part::Equal, span);
                Part::Not
            }
            Op::Minus => {
                self.take(1, Sort::Term).map(|()| Part::Function(super::NEGATION.into(), 1))?
            }
            Op::Infix(Infix::Compare([is_less, is_equal, _])) => {
                let operands = [2, 1].map(|back| self.stack[self.stack.len() - back]);
                self.take(2, Sort::Term)?;
                if !is_less {
                    self.swap_terms(operands);
                }
                Part::Predicate(if is_equal { "<=" } else { "<" }.into(), 2)
            }
            Op::Infix(infix) if infix != Infix::Range => {
                let sign = if infix == Infix::Subtract { "-".into() } else { name() };
                self.take(2, Sort::Term).map(|()| Part::Function(sign, 2))?
            }
            Op::Next => {
                self.take(1, Sort::Formula)?;
                let (quantifier, name) = self.binders.pop().expect("the parser pairs them");
                self.scopes.entry(name.clone()).and_modify(|count| *count -= 1);
                Part::Close(quantifier, name)
            }
            Op::Bind(quantifier, Domain::Unbounded, _) if quantifier != Quantifier::For => {
                let name = name();
                *self.scopes.entry(name.clone()).or_default() += 1;
                self.binders.push((quantifier, name.clone()));
                self.emit(Part::Open(name), span);
                return Ok(());
            }
            Op::Mark => {
                self.marks.push(self.stack.len());
                return Ok(());
            }
            Op::Gather(_) => {
                self.marks.pop();
                return Ok(());
            }
            _ => {
                let message =
                    "first-order formulas have no ranges, sets or indices; write `f(x, y)`";
                return Err(self.text.error(span.range(), message));
            }
        };
        self.stack.push(self.parts.len());
        self.emit(part, span);
        Ok(())
    }

    /// Exchanges the last two terms, which end at these parts.
    fn swap_terms(&mut self, [first, second]: [usize; 2]) {
        let (mut start, mut missing) = (first + 1, 1);
        while missing > 0 {
            start -= 1;
            missing = missing - 1 + self.parts[start].symbol().map_or(0, |(_, arity)| arity);
        }
        self.parts[start..].rotate_right(second - first);
        self.spans[start..].rotate_right(second - first);
    }

    fn lone_name(&self, name: Name) -> Part {
        if self.scopes.get(&name).is_some_and(|&count| count > 0) {
            Part::Bound(name)
        } else if self.constants.contains(&&*name) {
            Part::Function(name, 0)
        } else {
            Part::Free(name)
        }
    }

    /// Takes `count` operands, which must be of `sort` or are now made so.
    fn take(&mut self, count: usize, sort: Sort) -> Result<(), Diagnostic> {
        for index in self.stack.split_off(self.stack.len() - count) {
            let complaint = match (sort, &self.parts[index]) {
                (Sort::Term, Part::Bound(_) | Part::Free(_) | Part::Function(..)) => continue,
                (Sort::Term, _) => {
                    "a term is needed here, not a formula; between formulas, `=` is `<->`"
                }
                (Sort::Formula, Part::Bound(_) | Part::Function(_, 0)) => {
                    "a formula is needed here, not a term"
                }
                (Sort::Formula, Part::Function(..))
                    if self.text.content[self.spans[index].range()]
                        .starts_with(['+', '-', '−', '*', '/', '%']) =>
                {
                    "a formula is needed here, not a term"
                }
                (Sort::Formula, part) => {
                    if let Some((name, arity)) = part.symbol() {
                        self.parts[index] = Part::Predicate(name.into(), arity);
                    }
                    continue;
                }
            };
            return Err(self.text.error(self.spans[index].range(), complaint));
        }
        Ok(())
    }
}
