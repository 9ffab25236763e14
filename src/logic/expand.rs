//! Runs the parser's code: does the index arithmetic, writes quantifiers out, and builds formulas.

use std::fmt::Write;
use std::ops::Range;
use std::rc::Rc;

use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::lexer::{Infix, Quantifier, Span};
use super::parser::{Domain, Head, Op, Parser};
use super::store::{Bound, Connective, Id, Node, Store};
use super::{Formula, Logic};
use crate::input::{Diagnostic, Text};

/// The instructions that the quantifiers of one text may run, and the formulas that they may make.
const MAX_STEPS: u64 = 1_000_000_000;
const MAX_NODES: usize = 100_000_000;

/// One of the formulas in a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statement<'a> {
    /// The name before its colon, if it has one.
    pub label: Option<String>,
    /// The line on which it starts.
    pub line: u64,
    /// What it says.
    pub formula: Formula<'a>,
}

impl<'a> Statement<'a> {
    /// One without a label, of a formula that was built in code. `line` is any number to know it by.
    #[must_use]
    pub fn new(formula: Formula<'a>, line: u64) -> Self {
        Self { label: None, line, formula }
    }
}

#[derive(Clone)]
enum Value {
    Number(i64),
    /// The outcome of a comparison, which leaves no trace in a formula that it is part of.
    Truth(bool),
    Formula(Id),
    Numbers(Numbers),
}

#[derive(Clone)]
enum Numbers {
    Between(i64, i64),
    Listed(Rc<[i64]>),
}

impl Numbers {
    fn len(&self) -> u64 {
        match *self {
            Self::Between(low, high) if low <= high => high.abs_diff(low).saturating_add(1),
            Self::Between(..) => 0,
            Self::Listed(ref list) => list.len() as u64,
        }
    }

    fn get(&self, place: u64) -> i64 {
        match self {
            Self::Between(low, _) => low.wrapping_add_unsigned(place),
            Self::Listed(list) => list[place as usize],
        }
    }
}

struct Loop<'t> {
    name: &'t str,
    /// What the name meant outside.
    shadowed: Option<Value>,
    numbers: Numbers,
    place: u64,
    /// The code between its `Bind` and its `Next`.
    body: Range<usize>,
    /// How often that runs, the loops around it included.
    runs: u64,
}

struct Machine<'t> {
    text: &'t Text,
    store: &'t mut Store,
    bindings: FxHashMap<&'t str, Value>,
    stack: Vec<Value>,
    marks: Vec<usize>,
    loops: Vec<Loop<'t>>,
    steps: u64,
    name: String,
}

pub(super) fn statements<'a>(
    logic: &'a Logic,
    text: &Text,
    range: Range<usize>,
) -> Result<Vec<Statement<'a>>, Diagnostic> {
    let (mut line, mut counted) = (1, range.start);
    let mut parser = Parser::new(text, range)?;
    let store = &mut *logic.0.borrow_mut();
    let (bindings, stack, marks, loops, name) = Default::default();
    let mut machine = Machine { text, store, bindings, stack, marks, loops, steps: 0, name };
    let mut statements = Vec::new();
    while let Some((head, start)) = parser.statement()? {
        let value = machine.run(&parser.code)?;
        let label = match head {
            Head::Let(name) => {
                machine.bindings.insert(name.name(text), value);
                continue;
            }
            Head::Label(label) => Some(label.name(text).to_owned()),
            Head::Plain => None,
        };
        let id = machine.formula(&value).map_err(|message| text.error(start.range(), message))?;
        line += text.content[counted..start.range().start].matches('\n').count() as u64;
        counted = start.range().start;
        statements.push(Statement { label, line, formula: logic.formula(id) });
    }
    if statements.is_empty() { Err(parser.expected("a formula")) } else { Ok(statements) }
}

impl Machine<'_> {
    fn run(&mut self, code: &[(Op, Span)]) -> Result<Value, Diagnostic> {
        let mut at = 0;
        while let Some(&(op, span)) = code.get(at) {
            at += 1;
            self.step(op, span, &mut at)
                .map_err(|message| self.text.error(span.range(), message))?;
        }
        Ok(self.pop())
    }

    fn step(&mut self, op: Op, span: Span, at: &mut usize) -> Result<(), String> {
        let value = match op {
            Op::Number(number) => Value::Number(number),
            Op::Const(value) => Value::Formula(self.store.add(Node::Const(value))),
            Op::Name => match self.bindings.get(span.name(self.text)) {
                Some(value) => value.clone(),
                None => Value::Formula(self.store.var(span.name(self.text))),
            },
            Op::Not => match self.pop() {
                Value::Truth(truth) => Value::Truth(!truth),
                value => {
                    Value::Formula(self.formula(&value).map(|id| self.store.add(Node::Not(id)))?)
                }
            },
            Op::Minus => {
                let operand = self.pop();
                self.infix(Infix::Subtract, &Value::Number(0), &operand)?
            }
            Op::Infix(infix) => {
                let (right, left) = (self.pop(), self.pop());
                self.infix(infix, &left, &right)?
            }
            Op::Index => self.index(span)?,
            Op::Call => self.call(span)?,
            Op::Set => {
                let members = self.operands().into_iter().map(|member| self.number(&member));
                Value::Numbers(Numbers::Listed(members.collect::<Result<_, _>>()?))
            }
            Op::Gather(Quantifier::ForAll) => self.gather(Connective::And)?,
            Op::Gather(Quantifier::Exists) => self.gather(Connective::Or)?,
            Op::Gather(Quantifier::For) | Op::Mark | Op::Bind(..) | Op::Filter | Op::Next => {
                return self.control(op, span, at);
            }
        };
        self.stack.push(value);
        Ok(())
    }

    fn pop(&mut self) -> Value {
        self.stack.pop().expect("the parser gives every operator its operands")
    }

    fn operands(&mut self) -> Vec<Value> {
        self.stack.split_off(self.marks.pop().expect("the parser marks every list"))
    }

    fn control(&mut self, op: Op, span: Span, at: &mut usize) -> Result<(), String> {
        match op {
            Op::Mark => self.marks.push(self.stack.len()),
            Op::Bind(_, domain, next) => self.bind(span, domain, *at..next as usize, at)?,
            Op::Filter => {
                let condition = self.pop();
                let condition = self.formula(&condition)?;
                match self.store.node(condition) {
                    Node::Const(true) => {}
                    Node::Const(false) => {
                        *at = self.loops.last().map_or(*at, |inner| inner.body.end);
                    }
                    _ => {
                        return Err("a condition after `where` may only compare numbers".to_owned());
                    }
                }
            }
            Op::Next => self.next(at)?,
            // The instances of `for` stay on the stack, as operands of what is around it.
            _ => _ = self.marks.pop(),
        }
        Ok(())
    }

    fn bind(
        &mut self,
        span: Span,
        domain: Domain,
        body: Range<usize>,
        at: &mut usize,
    ) -> Result<(), String> {
        let name = span.name(self.text);
        let numbers =
            match (domain, (domain == Domain::Given).then(|| self.pop()), self.loops.last()) {
                (Domain::Same, _, Some(outer)) => outer.numbers.clone(),
                (_, Some(Value::Numbers(numbers)), _) => numbers,
                _ => {
                    return Err(format!(
                        "`{name}` needs a range, as in `{name} in 1..9`, or `in {{2, 5}}`; \
                         a first-order formula is for `logic model`"
                    ));
                }
            };
        let runs = self.loops.last().map_or(1, |outer| outer.runs).saturating_mul(numbers.len());
        if runs.saturating_mul(body.len() as u64) > MAX_STEPS {
            return Err(too_long());
        }
        if runs == 0 {
            *at = body.end + 1;
        } else {
            let shadowed = self.bindings.insert(name, Value::Number(numbers.get(0)));
            self.loops.push(Loop { name, shadowed, numbers, place: 0, body, runs });
        }
        Ok(())
    }

    fn next(&mut self, at: &mut usize) -> Result<(), String> {
        let Some(mut inner) = self.loops.pop() else { return Ok(()) };
        inner.place += 1;
        if inner.place == inner.numbers.len() {
            match inner.shadowed {
                Some(value) => self.bindings.insert(inner.name, value),
                None => self.bindings.remove(inner.name),
            };
            return Ok(());
        }
        self.steps += inner.body.len() as u64;
        if self.steps > MAX_STEPS || self.store.len().max(self.stack.len()) > MAX_NODES {
            return Err(too_long());
        }
        self.bindings.insert(inner.name, Value::Number(inner.numbers.get(inner.place)));
        *at = inner.body.start;
        self.loops.push(inner);
        Ok(())
    }

    fn formula(&mut self, value: &Value) -> Result<Id, String> {
        match *value {
            Value::Formula(id) => Ok(id),
            Value::Truth(truth) => Ok(self.store.add(Node::Const(truth))),
            Value::Number(bit @ 0..=1) => Ok(self.store.add(Node::Const(bit == 1))),
            Value::Number(number) => {
                Err(format!("a formula is needed here, not the number {number}"))
            }
            Value::Numbers(_) => Err("a formula is needed here, not a range".to_owned()),
        }
    }

    fn number(&self, value: &Value) -> Result<i64, String> {
        let name = match *value {
            Value::Number(number) => return Ok(number),
            Value::Formula(id) => self.store.name(id),
            _ => None,
        };
        let hint = "the connectives are ! & ^ | -> <->";
        Err(match name {
            Some(name) => format!(
                "a number is needed here, but no quantifier or `let` makes `{name}` one; {hint}"
            ),
            None => format!("a number is needed here; {hint}"),
        })
    }

    fn infix(&mut self, infix: Infix, left: &Value, right: &Value) -> Result<Value, String> {
        if let Infix::Logical(op) = infix {
            let (a, b) = (self.formula(left)?, self.formula(right)?);
            if !matches!(left, Value::Truth(_)) && !matches!(right, Value::Truth(_)) {
                return Ok(Value::Formula(self.store.binary(op, a, b)));
            }
            let folded = self.store.fold(op, a, b);
            return Ok(match *self.store.node(folded) {
                Node::Const(truth) => Value::Truth(truth),
                _ => Value::Formula(folded),
            });
        }
        let (a, b) = (self.number(left)?, self.number(right)?);
        let result = match infix {
            Infix::Compare(outcomes) => {
                return Ok(Value::Truth(outcomes[(a.cmp(&b) as i8 + 1) as usize]));
            }
            Infix::Range => return Ok(Value::Numbers(Numbers::Between(a, b))),
            Infix::Divide | Infix::Remainder if b == 0 => {
                return Err("this divides by zero".to_owned());
            }
            Infix::Add => a.checked_add(b),
            Infix::Subtract => a.checked_sub(b),
            Infix::Multiply => a.checked_mul(b),
            Infix::Divide => a.checked_div(b).map(|_| Integer::div_floor(&a, &b)),
            Infix::Remainder | Infix::Logical(_) => a.checked_rem(b).map(|_| a.mod_floor(&b)),
        };
        result.map(Value::Number).ok_or_else(|| "the result does not fit 64 bits".to_owned())
    }

    fn gather(&mut self, op: Connective) -> Result<Value, String> {
        let mut instances = self.operands().into_iter();
        let first = instances.next().unwrap_or(Value::Truth(op == Connective::And));
        self.formula(&first)?;
        instances.try_fold(first, |all, next| self.infix(Infix::Logical(op), &all, &next))
    }

    fn index(&mut self, span: Span) -> Result<Value, String> {
        span.name(self.text).clone_into(&mut self.name);
        for (place, index) in self.operands().iter().enumerate() {
            let index = self.number(index)?;
            _ = write!(self.name, "{}{index}", if place == 0 { '[' } else { ',' });
        }
        self.name.push(']');
        Ok(Value::Formula(self.store.var(&self.name)))
    }

    fn call(&mut self, span: Span) -> Result<Value, String> {
        let (name, operands) = (span.name(self.text), self.operands());
        let bound = Bound::ALL.into_iter().find(|bound| bound.word().eq_ignore_ascii_case(name));
        match (bound, &operands[..]) {
            (Some(bound), [limit, counted @ ..]) => {
                let limit = self.number(limit)?;
                let counted = counted.iter().map(|value| self.formula(value));
                let counted = counted.collect::<Result<_, _>>()?;
                // A negative limit is always reached, and never kept to.
                Ok(Value::Formula(match u64::try_from(limit) {
                    Ok(limit) => self.store.count(bound, limit, counted),
                    Err(_) if bound == Bound::AtLeast => self.store.count(bound, 0, counted),
                    Err(_) => self.store.count(Bound::AtLeast, u64::MAX, counted),
                }))
            }
            (None, [operand]) if name == "abs" => {
                let sign = Value::Number(self.number(operand)?.signum());
                self.infix(Infix::Multiply, operand, &sign)
            }
            _ => Err(format!(
                "only atmost, atleast, exactly and abs take arguments; write indices as `{name}[...]`"
            )),
        }
    }
}

fn too_long() -> String {
    format!("this expands beyond the limits of {MAX_STEPS} steps and {MAX_NODES} subformulas")
}
