//! OPB and WBO, the formats of the pseudo-Boolean competitions.
//!
//! ```text
//! * a comment                    * in WBO, costs come from soft constraints, and must stay below 6
//! min: +2 x1 -3 ~x2 ;            soft: 6 ;
//! +1 x1 +2 x2 x3 >= 2 ;          [2] +1 x1 +1 x2 >= 2 ;
//! ```
//!
//! Also read are `max:`, the relations `<=`, `<` and `>`, names other than `x1`, `x2` and so on, and `*`
//! between factors. Spaces between tokens, and a coefficient of 1, may be left out.
//!
//! Other names are numbered after the highest `xN`, as they come. A product or a soft constraint gets a
//! helper variable after those.

mod terms;
mod variables;

use variables::Variables;

use super::Problem;
use super::definition::Definition;
use crate::cnf::{Lit, Var};
use crate::encode::{Linear, Relation, TooLarge};
use crate::input::{Diagnostic, Place, Scanner, Source};

/// Each with the step that makes its bound inclusive. None comes after one that it starts with.
const RELATIONS: [(&str, Relation, i64); 8] = [
    (">=", Relation::AtLeast, 0),
    ("<=", Relation::AtMost, 0),
    ("≥", Relation::AtLeast, 0),
    ("≤", Relation::AtMost, 0),
    (">", Relation::AtLeast, 1),
    ("<", Relation::AtMost, -1),
    ("==", Relation::Exactly, 0),
    ("=", Relation::Exactly, 0),
];

/// Reads a problem, with warnings of a first line that miscounts, of a name that may be a slip, and of
/// an empty file.
///
/// # Errors
/// At malformed text, or numbers that are too large.
pub fn read(source: Source<'_>) -> Result<(Problem, Vec<Diagnostic>), Diagnostic> {
    from_scanner(source.scan()?)
}

pub(crate) fn from_scanner(scanner: Scanner<'_>) -> Result<(Problem, Vec<Diagnostic>), Diagnostic> {
    let mut reader = Reader {
        scanner,
        problem: Problem::new(),
        variables: Variables::default(),
        is_in_statement: false,
        declared: None,
        constraints: 0,
        softs: None,
    };
    while reader.peek()?.is_some() {
        reader.is_in_statement = true;
        reader.statement()?;
        if !reader.take(";")? {
            return Err(reader.scanner.expected("`;`"));
        }
        reader.is_in_statement = false;
    }
    reader.finish()
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    problem: Problem,
    variables: Variables,
    is_in_statement: bool,
    /// Where a comment gives the number of constraints, and that number.
    declared: Option<(Diagnostic, u64)>,
    constraints: u64,
    /// Set once the file has shown itself to be WBO.
    softs: Option<Softs>,
}

#[derive(Default)]
struct Softs {
    /// The weight of each soft constraint, and a literal that is true if it is broken.
    penalties: Vec<(i64, Lit)>,
    /// What every solution must cost less than.
    top: Option<i64>,
}

impl Reader<'_> {
    /// Moves past comments, and gives the next byte. Within a line of a statement, `*` multiplies.
    fn peek(&mut self) -> Result<Option<u8>, Diagnostic> {
        while self.scanner.next_word()? == Some(b'*')
            && (!self.is_in_statement || self.scanner.is_first_on_line())
        {
            self.scanner.advance(1);
            self.scanner.next_word_on_line()?;
            let place = self.scanner.error("");
            if self.declared.is_none() && self.take_here("#variable=") {
                let vars = self.scanner.natural("the number of variables", Var::LIMIT as u64)?;
                self.variables.declare(vars as usize);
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
        let matches = self.is_here(token);
        self.scanner.advance(if matches { token.len() } else { 0 });
        matches
    }

    fn is_here(&self, token: &str) -> bool {
        let start = self.scanner.word().get(..token.len());
        start.is_some_and(|start| start.eq_ignore_ascii_case(token.as_bytes()))
    }

    fn too_large(&self, place: Place, error: TooLarge) -> Diagnostic {
        self.scanner.error_at(place, error.to_string()).into_unsupported()
    }

    /// All but its `;`.
    fn statement(&mut self) -> Result<(), Diagnostic> {
        let place = self.scanner.place();
        let is_maximum = self.take_here("max:");
        if is_maximum || self.take_here("min:") {
            self.declare_objective(place)?;
            self.problem.is_maximising = is_maximum;
            let sign = if is_maximum { -1 } else { 1 };
            let added = self
                .terms()?
                .into_iter()
                .try_for_each(|(c, lit)| self.problem.add_cost(sign * c, lit));
            return added.map_err(|error| self.too_large(place, error));
        }
        if self.take_here("soft:") {
            self.declare_objective(place)?;
            self.peek()?;
            self.softs = Some(Softs { top: self.digits()?, ..Softs::default() });
            return Ok(());
        }
        self.constraints += 1;
        if self.take_here("[") {
            return self.soft_constraint(place);
        }
        let constraint = self.constraint(place)?;
        self.problem.add_linear(constraint);
        Ok(())
    }

    fn declare_objective(&mut self, place: Place) -> Result<(), Diagnostic> {
        if self.problem.has_objective() {
            let message = "there can be only one objective: `min:`, `max:` or soft constraints";
            return Err(self.scanner.error_at(place, message));
        }
        self.problem.declare_objective();
        Ok(())
    }

    fn soft_constraint(&mut self, place: Place) -> Result<(), Diagnostic> {
        if self.softs.is_none() {
            self.declare_objective(place)?;
        }
        self.peek()?;
        let weight = self.digits()?.ok_or_else(|| self.scanner.expected("a weight"))?;
        if !self.take("]")? {
            return Err(self.scanner.expected("`]`"));
        }
        let constraint = self.constraint(place)?;
        let holds = self.variables.helper(Definition::Holds(constraint));
        self.softs.get_or_insert_default().penalties.push((weight, !holds));
        self.problem.add_cost(weight, !holds).map_err(|error| self.too_large(place, error))
    }

    fn constraint(&mut self, place: Place) -> Result<Linear, Diagnostic> {
        let terms = self.terms()?;
        let relation = RELATIONS.into_iter().find(|(token, ..)| self.take_here(token));
        let (_, relation, step) =
            relation.ok_or_else(|| self.scanner.expected("`>=`, `<=` or `=`"))?;
        let (sign, Some(magnitude)) = self.number()? else {
            return Err(self.scanner.expected("a number"));
        };
        // No sum comes near the ends of the range, so saturating changes nothing.
        let bound = (sign.unwrap_or(1) * magnitude).saturating_add(step);
        Linear::new(terms, relation, bound).map_err(|error| self.too_large(place, error))
    }

    fn finish(mut self) -> Result<(Problem, Vec<Diagnostic>), Diagnostic> {
        let name = self.scanner.name();
        if let Some(Softs { penalties, top: Some(top) }) = self.softs {
            let total: i128 = penalties.iter().map(|&(weight, _)| i128::from(weight)).sum();
            if total >= top.into() {
                let below_top = Linear::new(penalties, Relation::AtMost, top - 1);
                let too_large =
                    |e: TooLarge| Diagnostic::about_file(name, e.to_string()).into_unsupported();
                self.problem.add_linear(below_top.map_err(too_large)?);
            }
        }
        let is_empty = self.constraints == 0 && !self.problem.has_objective();
        let miscount = match &self.declared {
            Some((place, count)) => place.miscount("constraint", *count, self.constraints),
            None => is_empty.then(|| Diagnostic::about_empty_file(name, "constraint")),
        };
        let warnings = miscount.into_iter().chain(self.variables.stray_name()).collect();
        let too_many =
            || Diagnostic::about_file(name, "the variables' numbers leave no room for helpers");
        Ok((self.variables.settle(self.problem).ok_or_else(too_many)?, warnings))
    }
}
