//! Parses a statement into postfix code, by the shunting-yard method and so without recursion.
//!
//! The propositional language runs that code, a quantifier being a loop in it; first-order logic
//! reads the same code as a tree.

use std::ops::Range;

use super::lexer::{EQUAL, Infix, Lexeme, Lexer, Quantifier, Span, Token};
use super::store::Connective;
use crate::input::{Diagnostic, Text};

/// Where a quantified variable takes its values from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Domain {
    /// The value on top of the stack.
    Given,
    /// That of the variable before it, as in `i, j in 1..9`.
    Same,
    /// None is written: the whole universe.
    Unbounded,
}

/// An instruction. Those with a name have it as their span.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Op {
    Number(i64),
    Const(bool),
    Name,
    Not,
    Minus,
    Infix(Infix),
    /// Starts the operands of the next unmatched `Index`, `Call`, `Set` or `Gather`.
    Mark,
    Index,
    Call,
    Set,
    /// Starts a loop, whose `Next` is at this index.
    Bind(Quantifier, Domain, u32),
    /// Goes on to the innermost loop's `Next` unless a condition holds.
    Filter,
    Next,
    Gather(Quantifier),
}

/// What a statement starts with.
#[derive(Clone, Copy)]
pub(crate) enum Head {
    Plain,
    Label(Span),
    Let(Span),
}

/// What waits for its operands to end.
enum Pending {
    /// An operator, and its precedence.
    Operator(Op, u8),
    /// A quantifier's body: its loops, and its precedence.
    Body(Quantifier, Vec<usize>, u8),
    /// What closes it, and what to emit then.
    Bracket(u8, Option<(Op, Span)>),
    /// A quantifier's ranges and conditions: its loops so far, and the names of the current range.
    Header(Quantifier, Vec<usize>, Vec<Span>),
}

const NOT: u8 = 6;
const MINUS: u8 = 11;

fn precedence(infix: Infix) -> u8 {
    match infix {
        Infix::Logical(Connective::Iff) => 1,
        Infix::Logical(Connective::Implies) => 2,
        Infix::Logical(Connective::Or) => 3,
        Infix::Logical(Connective::Xor) => 4,
        Infix::Logical(Connective::And) => 5,
        Infix::Compare(_) => 7,
        Infix::Range => 8,
        Infix::Add | Infix::Subtract => 9,
        Infix::Multiply | Infix::Divide | Infix::Remainder => 10,
    }
}

pub(crate) struct Parser<'a> {
    text: &'a Text,
    lexer: Lexer<'a>,
    next: Lexeme,
    pending: Vec<(Pending, Span)>,
    /// The latest statement.
    pub code: Vec<(Op, Span)>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a Text, range: Range<usize>) -> Result<Self, Diagnostic> {
        Self::with_words(text, range, super::lexer::keyword)
    }

    /// For a language with other `words`, whose own parser reads the tokens between formulas.
    pub fn with_words(
        text: &'a Text,
        range: Range<usize>,
        words: fn(&str) -> Option<Token>,
    ) -> Result<Self, Diagnostic> {
        let mut lexer = Lexer::with_words(text, range, words);
        Ok(Self { text, next: lexer.next()?, lexer, pending: Vec::new(), code: Vec::new() })
    }

    /// Fills [`code`](Self::code) with the next statement, and gives its head and where it starts.
    pub fn statement(&mut self) -> Result<Option<(Head, Span)>, Diagnostic> {
        while self.take(Token::Semicolon)? {}
        let start = self.next.span;
        let head = match self.next.token {
            Token::End => return Ok(None),
            Token::Let => {
                self.advance()?;
                let name = self.expect(Token::Name, "a name")?;
                self.expect(Token::Infix(EQUAL), "`=`")?;
                Head::Let(name)
            }
            Token::Name if self.lexer.clone().next()?.span.name(self.text) == ":" => {
                self.advance()?;
                self.advance()?;
                Head::Label(start)
            }
            _ => Head::Plain,
        };
        self.formula().map(|()| Some((head, start)))
    }

    /// Fills [`code`](Self::code) with the next formula or term.
    pub fn formula(&mut self) -> Result<(), Diagnostic> {
        self.code.clear();
        loop {
            while !self.operand()? {}
            if !self.operator()? {
                return Ok(());
            }
        }
    }

    pub fn peek(&self) -> Lexeme {
        self.next
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.next.token {
            Token::End => "the end".to_owned(),
            _ => format!("`{:.30}`", &self.text.content[self.next.span.range()]),
        };
        self.text.error(self.next.span.range(), format!("expected {what}, found {found}"))
    }

    pub fn advance(&mut self) -> Result<Span, Diagnostic> {
        Ok(std::mem::replace(&mut self.next, self.lexer.next()?).span)
    }

    pub fn take(&mut self, token: Token) -> Result<bool, Diagnostic> {
        (self.next.token == token).then(|| self.advance()).transpose().map(|span| span.is_some())
    }

    pub fn expect(&mut self, token: Token, what: &str) -> Result<Span, Diagnostic> {
        if self.next.token == token { self.advance() } else { Err(self.expected(what)) }
    }

    /// Reads one token where an operand is due; true if that completes the operand.
    fn operand(&mut self) -> Result<bool, Diagnostic> {
        let Lexeme { token, span, .. } = self.next;
        let waiting = match token {
            Token::Name => return self.name(),
            Token::Number(_) | Token::Const(_) => None,
            Token::Not => Some(Pending::Operator(Op::Not, NOT)),
            Token::Infix(Infix::Subtract) => Some(Pending::Operator(Op::Minus, MINUS)),
            Token::Open(b'(') => Some(Pending::Bracket(b')', None)),
            Token::Open(b'[') => Some(Pending::Bracket(b']', None)),
            Token::Open(_) => {
                self.code.push((Op::Mark, span));
                Some(Pending::Bracket(b'}', Some((Op::Set, span))))
            }
            Token::Quantifier(quantifier) => {
                let in_call = matches!(
                    self.pending.last(),
                    Some((Pending::Bracket(_, Some((Op::Call, _))), _))
                );
                if quantifier == Quantifier::For && !in_call {
                    let message =
                        "`for` lists the operands of atmost, atleast or exactly; use `forall`";
                    return Err(self.text.error(span.range(), message));
                }
                self.advance()?;
                self.code.push((Op::Mark, span));
                return self.binders(quantifier, Vec::new(), span).map(|()| false);
            }
            _ => return Err(self.expected("a formula or a term")),
        };
        self.advance()?;
        match token {
            Token::Number(number) => self.code.push((Op::Number(number), span)),
            Token::Const(value) => self.code.push((Op::Const(value), span)),
            _ => {}
        }
        Ok(waiting.map(|waiting| self.pending.push((waiting, span))).is_none())
    }

    fn name(&mut self) -> Result<bool, Diagnostic> {
        let name = self.advance()?;
        let (op, closer) = match self.next.token {
            Token::Open(b'[') if !self.next.opens_line => (Op::Index, b']'),
            Token::Open(b'(') if !self.next.opens_line => (Op::Call, b')'),
            _ => {
                self.code.push((Op::Name, name));
                return Ok(true);
            }
        };
        let bracket = self.advance()?;
        self.code.push((Op::Mark, name));
        self.pending.push((Pending::Bracket(closer, Some((op, name))), bracket));
        Ok(false)
    }

    /// Reads the names that a quantifier binds, up to their range or its body.
    fn binders(
        &mut self,
        quantifier: Quantifier,
        mut loops: Vec<usize>,
        span: Span,
    ) -> Result<(), Diagnostic> {
        let mut names = vec![self.expect(Token::Name, "the name of a variable")?];
        while self.take(Token::Comma)? {
            names.push(self.expect(Token::Name, "the name of a variable")?);
        }
        if self.take(Token::In)? {
            self.pending.push((Pending::Header(quantifier, loops, names), span));
            return Ok(());
        }
        // As in textbooks, a quantifier with no dot after it binds as tightly as a negation.
        let precedence = if self.take(Token::Colon)? { 0 } else { NOT };
        self.bind(quantifier, Domain::Unbounded, &names, &mut loops);
        self.pending.push((Pending::Body(quantifier, loops, precedence), span));
        Ok(())
    }

    fn bind(
        &mut self,
        quantifier: Quantifier,
        mut domain: Domain,
        names: &[Span],
        loops: &mut Vec<usize>,
    ) {
        for &name in names {
            loops.push(self.code.len());
            self.code.push((Op::Bind(quantifier, domain, 0), name));
            domain = if domain == Domain::Given { Domain::Same } else { domain };
        }
    }

    /// Reads what follows an operand; true if another operand is due, false if the statement ends.
    fn operator(&mut self) -> Result<bool, Diagnostic> {
        loop {
            let token = self.next.token;
            if let Token::Infix(infix) = token {
                let to_the_right = infix == Infix::Logical(Connective::Implies);
                self.reduce(precedence(infix) + u8::from(to_the_right));
                let span = self.advance()?;
                self.pending.push((Pending::Operator(Op::Infix(infix), precedence(infix)), span));
                return Ok(true);
            }
            self.reduce(0);
            match (self.pending.pop(), token) {
                (Some((Pending::Bracket(closer, op), _)), Token::Close(found))
                    if found == closer =>
                {
                    self.code.extend(op);
                    self.advance()?;
                }
                (Some(list @ (Pending::Bracket(_, Some(_)), _)), Token::Comma) => {
                    self.pending.push(list);
                    return self.advance().map(|_| true);
                }
                (Some((Pending::Bracket(..), span)), Token::End | Token::Semicolon) => {
                    return Err(self.text.error(span.range(), "this bracket is never closed"));
                }
                (Some((Pending::Bracket(closer, _), _)), _) => {
                    return Err(self.expected(&format!("an operator or `{}`", char::from(closer))));
                }
                (Some((Pending::Header(quantifier, loops, names), span)), _) => {
                    return self.continue_header(quantifier, loops, &names, span).map(|()| true);
                }
                (_, Token::End | Token::Semicolon | Token::Keyword) => return Ok(false),
                _ if self.next.opens_line => return Ok(false),
                _ => return Err(self.expected("an operator")),
            }
        }
    }

    /// After a quantifier's range or condition.
    fn continue_header(
        &mut self,
        quantifier: Quantifier,
        mut loops: Vec<usize>,
        names: &[Span],
        span: Span,
    ) -> Result<(), Diagnostic> {
        self.bind(quantifier, Domain::Given, names, &mut loops);
        self.code.extend(names.is_empty().then_some((Op::Filter, span)));
        if self.take(Token::Comma)? {
            return self.binders(quantifier, loops, span);
        }
        let waiting = if self.take(Token::Where)? {
            Pending::Header(quantifier, loops, Vec::new())
        } else {
            self.expect(Token::Colon, "`:`, `,` or `where`")?;
            Pending::Body(quantifier, loops, 0)
        };
        self.pending.push((waiting, span));
        Ok(())
    }

    /// Emits the waiting operators of at least this precedence.
    fn reduce(&mut self, least: u8) {
        let ends = |(waiting, _): &mut (Pending, Span)| match *waiting {
            Pending::Operator(_, precedence) | Pending::Body(_, _, precedence) => {
                precedence >= least
            }
            _ => false,
        };
        while let Some((waiting, span)) = self.pending.pop_if(ends) {
            if let Pending::Operator(op, _) = waiting {
                self.code.push((op, span));
            } else if let Pending::Body(quantifier, loops, _) = waiting {
                for start in loops.into_iter().rev() {
                    let here = self.code.len() as u32;
                    if let (Op::Bind(_, _, next), _) = &mut self.code[start] {
                        *next = here;
                    }
                    self.code.push((Op::Next, span));
                }
                self.code.push((Op::Gather(quantifier), span));
            }
        }
    }
}
