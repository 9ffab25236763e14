//! Reads terms, and files of definitions in the format `lambda v1`.
//!
//! Application groups to the left, and a body reaches as far right as it can. `let a = M; b = N in P` is
//! `(λa. (λb. P) N) M`. A name that is neither bound nor defined is its letters, one after another. A line that
//! is not indented starts something new, unless the term before it is incomplete.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Term;
use super::heap::{Combinator, Heap, Id, Shape};
use super::tokens::{Kind, Token, letters, tokens};
use crate::input::{Diagnostic, Source, Text};
use crate::limits::Limits;

const HEADING: [&str; 2] = ["lambda", "v1"];
const MAX_NUMERAL: u32 = 1_000_000;
/// A free letter is looked for in so many of the innermost binders.
const BINDERS_SEARCHED: usize = 16;

/// Names for terms.
#[derive(Clone, Debug, Default)]
pub struct Definitions {
    heap: Heap,
    terms: FxHashMap<String, Id>,
}

impl Definitions {
    /// Adds those of a file: a line `lambda v1`, and then lines `name = term`. Gives warnings of what is probably
    /// not meant.
    ///
    /// # Errors
    /// If it is malformed, or a name is used before its definition or within it.
    pub fn read(&mut self, source: Source<'_>) -> Result<Vec<Diagnostic>, Diagnostic> {
        let text = &source.read_text()?;
        let tokens = tokens(text)?;
        let mut parser = Parser::new(self, text, &tokens);
        if !parser.take_heading()? {
            return Err(parser.expected("`lambda v1` as the first line"));
        }
        parser.definitions()?;
        Ok(parser.warnings)
    }

    /// Reads a term, in which these names may stand. Also gives warnings of what is probably not meant.
    ///
    /// # Errors
    /// If it is malformed.
    pub fn term(&self, text: &str) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
        self.parse(&Source::new("<term>", text.as_bytes()).read_text()?, true)
    }

    /// Reads a file of one term, or of definitions, of which the last is meant.
    ///
    /// # Errors
    /// If it is malformed, or has several terms.
    pub fn read_term(&self, source: Source<'_>) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
        self.parse(&source.read_text()?, false)
    }

    fn parse(&self, text: &Text, is_inline: bool) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
        let (tokens, mut own) = (tokens(text)?, self.clone());
        let mut parser = Parser { is_inline, ..Parser::new(&mut own, text, &tokens) };
        let root = if parser.take_heading()? { parser.definitions()? } else { parser.term()? };
        if parser.peek().kind != Kind::End {
            let message =
                "a second term starts here; only one is read, so indent the lines that continue it";
            let token = parser.peek();
            return Err(if token.is_indented.is_some() {
                text.error_in(token.text, message)
            } else {
                parser.expected("the end")
            });
        }
        let warnings = parser.warnings;
        Ok((Term::new(own.heap, root), warnings))
    }
}

/// What waits for a term to end.
enum Open<'a> {
    Bracket(&'a str),
    Lambda,
    /// The value of this name in a `let`.
    Value(&'a str),
    /// What follows the name that has this value.
    Scope(Id),
}

struct Parser<'a> {
    definitions: &'a mut Definitions,
    text: &'a Text,
    rest: &'a [Token<'a>],
    is_inline: bool,
    /// Each with the application that stands before it.
    open: Vec<(Open<'a>, Option<Id>)>,
    /// How many of them need a sign to close them.
    unclosed: usize,
    binders: Vec<&'a str>,
    places: FxHashMap<&'a str, Vec<usize>>,
    /// The names that are being defined, or will be further down.
    undefined: FxHashSet<&'a str>,
    /// The binders, by their addresses, that turn out to be several, as in `λxy. x`.
    joined: FxHashSet<usize>,
    warnings: Vec<Diagnostic>,
}

/// As `xy` and `abc` are.
fn is_run_of_alphabet(name: &str) -> bool {
    name.len() > 1 && name.as_bytes().windows(2).all(|pair| pair[1] == pair[0].wrapping_add(1))
}

impl<'a> Parser<'a> {
    fn new(definitions: &'a mut Definitions, text: &'a Text, rest: &'a [Token<'a>]) -> Self {
        let (open, binders, places, undefined, joined, warnings) = Default::default();
        Self {
            definitions,
            text,
            rest,
            is_inline: false,
            open,
            unclosed: 0,
            binders,
            places,
            undefined,
            joined,
            warnings,
        }
    }

    fn peek(&self) -> Token<'a> {
        self.rest[0]
    }

    fn take(&mut self, kind: Kind) -> Option<&'a str> {
        let token = Some(self.peek()).filter(|token| token.kind == kind)?;
        self.rest = &self.rest[1..];
        Some(token.text)
    }

    fn expected(&self, what: &str) -> Diagnostic {
        self.text.error_in(self.peek().text, format!("expected {what}"))
    }

    /// A fault tends to repeat, so only the first of a term is named.
    fn warn(&mut self, name: &str, message: String) {
        if self.warnings.is_empty() {
            self.warnings.push(self.text.error_in(name, message).into_warning());
        }
    }

    fn take_heading(&mut self) -> Result<bool, Diagnostic> {
        let [first, second, ..] = self.rest else { return Ok(false) };
        if !first.text.eq_ignore_ascii_case(HEADING[0])
            || self.definitions.terms.contains_key(first.text)
        {
            return Ok(false);
        } else if !second.text.eq_ignore_ascii_case(HEADING[1]) {
            return Err(self.text.error_in(
                second.text,
                "expected `v1`; an abstraction is written `λx. M` or `\\x. M`",
            ));
        }
        self.rest = &self.rest[2..];
        Ok(true)
    }

    fn starts_definition(tokens: &[Token<'_>]) -> bool {
        matches!(
            tokens,
            [
                Token { kind: Kind::Name, is_indented: Some(_), .. },
                Token { kind: Kind::Equals, .. },
                ..
            ]
        )
    }

    /// Gives the last.
    fn definitions(&mut self) -> Result<Id, Diagnostic> {
        let heads = self
            .rest
            .windows(2)
            .filter(|pair| Self::starts_definition(pair) && pair[0].is_indented == Some(false));
        self.undefined = heads.map(|pair| pair[0].text).collect();
        loop {
            let name = self.take_left_side()?;
            let term = self.term()?;
            if self.definitions.terms.insert(name.to_owned(), term).is_some() {
                self.warn(name, format!("`{name}` is defined again"));
            }
            self.take(Kind::Semicolon);
            if self.peek().kind == Kind::End {
                return Ok(term);
            }
        }
    }

    fn take_left_side(&mut self) -> Result<&'a str, Diagnostic> {
        let name =
            self.take(Kind::Name).ok_or_else(|| self.expected("a definition, as `name = term`"))?;
        self.take(Kind::Equals).map(|_| name).ok_or_else(|| self.expected("`=`"))
    }

    fn term(&mut self) -> Result<Id, Diagnostic> {
        let (start, warned, joined) = (self.rest, self.warnings.len(), self.joined.len());
        let term = self.term_as_known()?;
        if self.joined.len() == joined {
            return Ok(term);
        }
        self.rest = start;
        self.warnings.truncate(warned);
        self.term_as_known()
    }

    /// Takes only those binders for several that are known to be.
    fn term_as_known(&mut self) -> Result<Id, Diagnostic> {
        let mut current = None;
        loop {
            let token = self.peek();
            let starts_anew =
                token.is_indented == Some(false) || Self::starts_definition(self.rest);
            let kind = if starts_anew && self.unclosed == 0 && current.is_some() {
                Kind::End
            } else {
                token.kind
            };
            if matches!(kind, Kind::Name | Kind::Numeral | Kind::Lambda | Kind::Open | Kind::Let) {
                self.take(kind);
                current = self.begin(token, current)?;
                continue;
            }
            let mut term = current.ok_or_else(|| self.expected("a term"))?;
            while let Some((open, before)) =
                self.open.pop_if(|(open, _)| matches!(open, Open::Lambda | Open::Scope(_)))
            {
                let name = self.binders.pop().expect("each has bound a name");
                self.places.get_mut(name).and_then(Vec::pop);
                term = self.definitions.heap.abstraction(&[name], term);
                if let Open::Scope(value) = open {
                    term = self.definitions.heap.apply(term, value);
                }
                term = self.applied(before, term);
            }
            let Some((open, before)) = self.open.pop() else { return Ok(term) };
            self.unclosed -= 1;
            current = self.close(&open, before, term)?;
        }
    }

    fn applied(&mut self, function: Option<Id>, argument: Id) -> Id {
        function.map_or(argument, |function| self.definitions.heap.apply(function, argument))
    }

    fn enter(&mut self, open: Open<'a>, before: Option<Id>) {
        self.unclosed += usize::from(matches!(open, Open::Bracket(_) | Open::Value(_)));
        self.open.push((open, before));
    }

    fn bind(&mut self, name: &'a str, open: Open<'a>, before: Option<Id>) {
        self.places.entry(name).or_default().push(self.binders.len());
        self.binders.push(name);
        self.enter(open, before);
    }

    /// Deals with a token that starts a term, and gives the application so far.
    fn begin(
        &mut self,
        token: Token<'a>,
        mut before: Option<Id>,
    ) -> Result<Option<Id>, Diagnostic> {
        match token.kind {
            Kind::Name => return self.name(token.text, before).map(Some),
            Kind::Numeral => {
                return self.numeral(token.text).map(|numeral| Some(self.applied(before, numeral)));
            }
            Kind::Open => self.enter(Open::Bracket(token.text), before),
            Kind::Let => self.take_left_side().map(|name| self.enter(Open::Value(name), before))?,
            _ => {
                let outer = self.binders.len();
                while let Some(name) = self.take(Kind::Name) {
                    let is_joined = self.joined.contains(&name.as_ptr().addr());
                    let names: Vec<_> =
                        if is_joined { letters(name).collect() } else { vec![name] };
                    if is_joined {
                        self.warn(name, format!("`λ{name}` is read as `λ{}`", names.join(" ")));
                    } else if self.is_inline && is_run_of_alphabet(name) {
                        self.warn(
                            name,
                            format!("`{name}` is read as one variable; put spaces between several"),
                        );
                    }
                    names.into_iter().for_each(|name| self.bind(name, Open::Lambda, before.take()));
                }
                if self.binders.len() == outer {
                    return Err(self.expected("the name of a variable"));
                } else if self.peek().kind != Kind::Lambda && self.take(Kind::Dot).is_none() {
                    return Err(self.expected("a dot before the body"));
                }
            }
        }
        Ok(None)
    }

    /// Deals with what follows a term in brackets, or a value in a `let`, and gives the application so far.
    fn close(
        &mut self,
        open: &Open<'a>,
        before: Option<Id>,
        term: Id,
    ) -> Result<Option<Id>, Diagnostic> {
        match *open {
            Open::Bracket(_) if self.take(Kind::Close).is_some() => {
                Ok(Some(self.applied(before, term)))
            }
            Open::Bracket(bracket) => {
                Err(self.text.error_in(bracket, "this bracket is never closed"))
            }
            Open::Value(name) => {
                self.bind(name, Open::Scope(term), before);
                match (self.take(Kind::Semicolon), self.take(Kind::In)) {
                    (_, Some(_)) => {}
                    (Some(_), None) => {
                        self.take_left_side().map(|next| self.enter(Open::Value(next), None))?;
                    }
                    (None, None) => return Err(self.expected("`;` or `in`")),
                }
                Ok(None)
            }
            Open::Lambda | Open::Scope(_) => unreachable!("these need no sign to close them"),
        }
    }

    fn numeral(&mut self, digits: &str) -> Result<Id, Diagnostic> {
        let heap = &mut self.definitions.heap;
        let count = digits.parse().ok().filter(|&count| count <= MAX_NUMERAL);
        let count = count.ok_or_else(|| {
            self.text.error_in(digits, format!("expected a numeral of up to {MAX_NUMERAL}"))
        })?;
        heap.admit(&Limits::none())
            .map_err(|_| self.text.error_in(digits, "the numerals are too large together"))?;
        let [zero, successor] = [0, 1].map(|index| heap.add(Shape::Bound(index)));
        let body = (0..count).fold(zero, |rest, _| heap.apply(successor, rest));
        Ok(heap.abstraction(&["f", "x"], body))
    }

    /// What a name is bound to or defined as.
    fn known(&mut self, name: &str) -> Option<Id> {
        let heap = &mut self.definitions.heap;
        if let Some(place) = self.places.get(name).and_then(|places| places.last()) {
            return Some(heap.add(Shape::Bound((self.binders.len() - 1 - place) as u32)));
        }
        let defined = self.definitions.terms.get(name).copied();
        defined.or_else(|| Combinator::named(name).map(|own| heap.add(Shape::Combinator(own))))
    }

    fn name(&mut self, name: &'a str, mut before: Option<Id>) -> Result<Id, Diagnostic> {
        if let Some(term) = self.known(name) {
            return Ok(self.applied(before, term));
        }
        let is_own_value =
            |(open, _): &(Open<'_>, _)| matches!(open, Open::Value(own) if *own == name);
        if self.undefined.contains(name)
            || self.open.iter().rev().take(BINDERS_SEARCHED).any(is_own_value)
        {
            let message = format!(
                "`{name}` is not yet defined here; for recursion, use a fixed-point combinator"
            );
            return Err(self.text.error_in(name, message));
        }
        let mut is_unknown = false;
        for letter in letters(name) {
            let term = self.known(letter).unwrap_or_else(|| {
                is_unknown = true;
                self.free(letter)
            });
            before = Some(self.applied(before, term));
        }
        if is_unknown && letters(name).nth(2).is_some() && !is_run_of_alphabet(name) {
            self.warn(
                name,
                format!("`{name}` is neither bound nor defined, so it is read letter by letter"),
            );
        }
        Ok(before.expect("a name has a letter"))
    }

    fn free(&mut self, letter: &str) -> Id {
        let has_it = |binder: &&&str| {
            let all: Vec<_> = letters(binder).collect();
            all.contains(&letter) && all.iter().collect::<FxHashSet<_>>().len() == all.len()
        };
        let binder = self.binders.iter().rev().take(BINDERS_SEARCHED).find(has_it);
        self.joined.extend(binder.map(|binder| binder.as_ptr().addr()));
        let name = self.definitions.heap.name(letter);
        self.definitions.heap.add(Shape::Free(name))
    }
}
