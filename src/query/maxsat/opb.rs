//! Linear OPB, the format of the pseudo-Boolean competitions.
//!
//! ```text
//! * a comment
//! min: +2 x1 -3 ~x2 ;
//! +1 x1 +2 x2 >= 2 ;
//! ```
//!
//! Besides `>=` and `=`, the relations `<=`, `<` and `>` are read. Spaces between tokens, and a
//! coefficient of 1, may be left out.

use super::Problem;
use crate::cnf::{ClauseSink, Lit, Var};
use crate::encode::{Linear, Relation};
use crate::input::{Diagnostic, Place, Scanner, Source};

/// Reads a problem, with warnings of a first line that miscounts.
///
/// # Errors
/// At malformed text, a product of variables, or numbers that are too large.
pub fn read(source: Source<'_>) -> Result<(Problem, Vec<Diagnostic>), Diagnostic> {
    from_scanner(source.scan()?)
}

pub(crate) fn from_scanner(scanner: Scanner<'_>) -> Result<(Problem, Vec<Diagnostic>), Diagnostic> {
    let mut reader = Reader { scanner, problem: Problem::new(), declared: None };
    let mut found = 0;
    while reader.peek()?.is_some() {
        let place = reader.scanner.place();
        if reader.take("min:")? {
            reader.objective(place)?;
        } else if reader.take("max:")? {
            let message = "only `min:` is read; negate the coefficients to maximise";
            return Err(reader.scanner.error_at(place, message));
        } else {
            reader.constraint(place)?;
            found += 1;
        }
        if !reader.take(";")? {
            return Err(reader.scanner.expected("`;`"));
        }
    }
    let warning =
        reader.declared.and_then(|(place, count)| place.miscount("constraint", count, found));
    Ok((reader.problem, warning.into_iter().collect()))
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    problem: Problem,
    /// Where a comment gives the number of constraints, and that number.
    declared: Option<(Diagnostic, u64)>,
}

impl Reader<'_> {
    /// Moves past comments, and gives the next byte.
    fn peek(&mut self) -> Result<Option<u8>, Diagnostic> {
        while self.scanner.next_word()? == Some(b'*') {
            self.scanner.advance(1);
            self.scanner.next_word_on_line()?;
            let place = self.scanner.error("");
            if self.declared.is_none() && self.take_here("#variable=") {
                let vars = self.scanner.natural("the number of variables", Var::LIMIT as u64)?;
                self.problem.reserve_vars(vars as usize);
                if self.scanner.next_word_on_line()?.is_some() && self.take_here("#constraint=") {
                    let count = self.scanner.natural("the number of constraints", u64::MAX)?;
                    self.declared = Some((place, count));
                }
            }
            self.scanner.skip_line()?;
        }
        self.scanner.next_word()
    }

    fn take(&mut self, token: &str) -> Result<bool, Diagnostic> {
        self.peek()?;
        Ok(self.take_here(token))
    }

    fn take_here(&mut self, token: &str) -> bool {
        let start = self.scanner.word().get(..token.len());
        let matches = start.is_some_and(|start| start.eq_ignore_ascii_case(token.as_bytes()));
        self.scanner.advance(if matches { token.len() } else { 0 });
        matches
    }

    /// The digits at the cursor, if there are any.
    fn digits(&mut self, what: &str, max: u64) -> Result<Option<u64>, Diagnostic> {
        let word = self.scanner.word();
        let count = word.iter().take_while(|byte| byte.is_ascii_digit()).count();
        if count == 0 {
            return Ok(None);
        }
        if matches!(word.get(count), Some(b'.' | b',')) {
            return Err(self.scanner.expected("a whole number"));
        }
        let number = String::from_utf8_lossy(&word[..count]).parse().ok().filter(|&n| n <= max);
        let too_large = || self.scanner.error(format!("too large for {what}: the limit is {max}"));
        let number = number.ok_or_else(too_large)?;
        self.scanner.advance(count);
        Ok(Some(number))
    }

    /// A sign and digits, either of which may be missing.
    fn number(&mut self) -> Result<(Option<i64>, Option<i64>), Diagnostic> {
        let sign = if self.take("-")? { Some(-1) } else { self.take("+")?.then_some(1) };
        self.peek()?;
        Ok((sign, self.digits("a number", i64::MAX as u64)?.map(u64::cast_signed)))
    }

    fn lit(&mut self) -> Result<Lit, Diagnostic> {
        let is_negated = self.take("~")?;
        let expected = match self.scanner.word() {
            [b'x' | b'X', b'1'..=b'9', ..] => None,
            _ => Some(self.scanner.expected("a variable from `x1` up")),
        };
        expected.map_or(Ok(()), Err)?;
        self.scanner.advance(1);
        let number = self.digits("a variable", Var::LIMIT as u64)?.unwrap_or(1);
        Ok(Var::new(number as usize - 1).lit(!is_negated))
    }

    fn terms(&mut self) -> Result<Vec<(i64, Lit)>, Diagnostic> {
        let mut terms = Vec::new();
        while !matches!(self.peek()?, None | Some(b';' | b'<' | b'>' | b'=')) {
            let (sign, magnitude) = self.number()?;
            let (place, _) = (self.scanner.place(), self.take_here("*"));
            let lit = self.lit()?;
            if sign.or(magnitude).is_none() && !terms.is_empty() {
                let message = "this is a product of variables, and only linear OPB is read";
                return Err(self.scanner.error_at(place, message));
            }
            terms.push((sign.unwrap_or(1) * magnitude.unwrap_or(1), lit));
        }
        Ok(terms)
    }

    fn objective(&mut self, place: Place) -> Result<(), Diagnostic> {
        if self.problem.has_objective() {
            return Err(self.scanner.error_at(place, "there can be only one objective"));
        }
        self.problem.declare_objective();
        let added =
            self.terms()?.into_iter().try_for_each(|(c, lit)| self.problem.add_cost(c, lit));
        added.map_err(|error| self.scanner.error_at(place, error.to_string()))
    }

    fn constraint(&mut self, place: Place) -> Result<(), Diagnostic> {
        const RELATIONS: [(&str, Relation, i64); 5] = [
            (">=", Relation::AtLeast, 0),
            ("<=", Relation::AtMost, 0),
            (">", Relation::AtLeast, 1),
            ("<", Relation::AtMost, -1),
            ("=", Relation::Exactly, 0),
        ];
        let terms = self.terms()?;
        let relation = RELATIONS.into_iter().find(|(token, ..)| self.take_here(token));
        let (_, relation, step) =
            relation.ok_or_else(|| self.scanner.expected("`>=`, `<=` or `=`"))?;
        let (sign, Some(magnitude)) = self.number()? else {
            return Err(self.scanner.expected("a number"));
        };
        // No sum comes near the ends of the range, so saturating changes nothing.
        let bound = (sign.unwrap_or(1) * magnitude).saturating_add(step);
        let constraint = Linear::new(terms, relation, bound);
        self.problem
            .add_linear(constraint.map_err(|e| self.scanner.error_at(place, e.to_string()))?);
        Ok(())
    }
}
