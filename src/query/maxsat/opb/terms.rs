//! The sums in an OPB file: numbers, names and products.
//!
//! Once any word can be a variable, a title or a remark could be read as a term. So a term with such
//! a name stays on its line, needs a coefficient to be a product, and has no `xN` among its factors.

use super::variables::{is_numbered, name_len};
use super::{RELATIONS, Reader};
use crate::cnf::Lit;
use crate::input::Diagnostic;

/// The scanner shows no longer word whole.
const MAX_NAME_LEN: usize = 200;

struct Factor {
    lit: Lit,
    is_numbered: bool,
}

impl Reader<'_> {
    /// The digits at the cursor, if there are any.
    pub(super) fn digits(&mut self) -> Result<Option<i64>, Diagnostic> {
        let word = self.scanner.word();
        let (digits, rest) =
            word.split_at(word.iter().take_while(|byte| byte.is_ascii_digit()).count());
        if digits.is_empty() {
            return Ok(None);
        }
        // In `1e3`, the rest could be taken for a name.
        if matches!(rest, [b'.' | b',' | b'/', ..] | [b'e' | b'E', b'0'..=b'9' | b'+' | b'-', ..]) {
            return Err(self.scanner.expected("a whole number"));
        }
        let Ok(number) = String::from_utf8_lossy(digits).parse() else {
            let message = format!("too large for a number: the limit is {}", i64::MAX);
            return Err(self.scanner.error(message).into_unsupported());
        };
        self.scanner.advance(digits.len());
        Ok(Some(number))
    }

    /// A sign and digits, either of which may be missing.
    pub(super) fn number(&mut self) -> Result<(Option<i64>, Option<i64>), Diagnostic> {
        let sign = if self.take("-")? { Some(-1) } else { self.take("+")?.then_some(1) };
        self.peek()?;
        Ok((sign, self.digits()?))
    }

    /// Up to a relation or the end of the statement.
    pub(super) fn terms(&mut self) -> Result<Vec<(i64, Lit)>, Diagnostic> {
        let mut terms = Vec::new();
        while !matches!(self.peek()?, None | Some(b';' | b'!'))
            && !RELATIONS.iter().any(|(token, ..)| self.is_here(token))
        {
            terms.push(self.term()?);
        }
        Ok(terms)
    }

    fn term(&mut self) -> Result<(i64, Lit), Diagnostic> {
        let place = self.scanner.place();
        let (sign, magnitude) = self.number()?;
        let has_coefficient = sign.or(magnitude).is_some();
        if magnitude.is_some() {
            self.take("*")?;
        }
        let (mut factors, mut has_stars) = (vec![self.factor()?], true);
        let mut last_line = self.scanner.line();
        loop {
            let has_star = self.take("*")?;
            if !has_star && self.peek()? != Some(b'~') && name_len(self.scanner.word()) == 0 {
                break;
            }
            has_stars &= has_star;
            factors.push(self.factor()?);
            last_line = self.scanner.line();
        }
        let ends_its_line = self.scanner.line() > last_line;
        if factors.iter().any(|factor| !factor.is_numbered) {
            let is_prose = !has_coefficient && (!has_stars || ends_its_line);
            if is_prose || last_line > place.line || factors.iter().any(|factor| factor.is_numbered)
            {
                let message =
                    "this is not plainly a term; a comment is a line that starts with `*`";
                return Err(self.scanner.error_at(place, message));
            }
        }
        let lit = self.variables.product(factors.into_iter().map(|factor| factor.lit).collect());
        Ok((sign.unwrap_or(1) * magnitude.unwrap_or(1), lit))
    }

    fn factor(&mut self) -> Result<Factor, Diagnostic> {
        let is_negated = self.take("~")?;
        let word = self.scanner.word();
        let (name, rest) = word.split_at(name_len(word));
        if name.is_empty() || name.len() > MAX_NAME_LEN {
            return Err(self.scanner.expected("a variable"));
        }
        if rest.starts_with(b":") {
            return Err(self
                .scanner
                .error("only `min:`, `max:` and `soft:` are labels, each at a statement's start"));
        }
        let name = String::from_utf8_lossy(name);
        let var = self.variables.named(&name, |message| self.scanner.error(message))?;
        let factor = Factor { lit: var.lit(!is_negated), is_numbered: is_numbered(&name) };
        self.scanner.advance(name.len());
        Ok(factor)
    }
}
