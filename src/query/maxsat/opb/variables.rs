//! Numbers the variables of an OPB file.
//!
//! `x7` is variable 7. Other names and helpers go after the highest such, which is known only at the
//! end. Until then they count down from the top of the range.

use rustc_hash::FxHashMap;

use crate::cnf::{ClauseSink, Lit, Var};
use crate::input::Diagnostic;
use crate::query::maxsat::Problem;
use crate::query::maxsat::definition::Definition;
use crate::util::sorted;

enum Extra {
    Name(String),
    Helper(Definition),
}

#[derive(Default)]
pub(super) struct Variables {
    /// The highest `xN` that is used, and the count in the first line.
    highest: usize,
    declared: usize,
    extras: Vec<Extra>,
    names: FxHashMap<String, Var>,
    products: FxHashMap<Vec<Lit>, Lit>,
    /// A warning at the first name that is no `xN`.
    first_name: Option<Diagnostic>,
}

/// The length of the name that `word` starts with, or 0. Commas and minus signs are part of a name
/// only within its brackets, as in `at[3,-1]`.
pub(super) fn name_len(word: &[u8]) -> usize {
    if !word.first().is_some_and(|&first| first.is_ascii_alphabetic() || first == b'_') {
        return 0;
    }
    let (mut depth, mut len) = (0_usize, 0);
    for (place, &byte) in word.iter().enumerate() {
        match byte {
            b'[' | b'(' | b'{' => depth += 1,
            b']' | b')' | b'}' if depth > 0 => depth -= 1,
            b',' | b'-' if depth > 0 => {}
            b'_' | b'.' | b'\'' | b'#' | b'$' | b'@' | b'^' => {}
            _ if byte.is_ascii_alphanumeric() => {}
            _ => break,
        }
        len = if depth == 0 { place + 1 } else { len };
    }
    len
}

/// Whether the name is `x` and digits.
pub(super) fn is_numbered(name: &str) -> bool {
    name.strip_prefix(['x', 'X'])
        .is_some_and(|n| !n.is_empty() && n.bytes().all(|b| b.is_ascii_digit()))
}

impl Variables {
    pub fn declare(&mut self, count: usize) {
        self.declared = count;
    }

    fn push(&mut self, extra: Extra) -> Var {
        self.extras.push(extra);
        Var::new(Var::LIMIT - self.extras.len())
    }

    /// `complain` makes an error at the name.
    pub fn named(
        &mut self,
        name: &str,
        complain: impl Fn(String) -> Diagnostic,
    ) -> Result<Var, Diagnostic> {
        if is_numbered(name) && !name[1..].starts_with('0') {
            let number = name[1..].parse().ok().filter(|&number| number <= Var::LIMIT);
            let too_large =
                || complain(format!("too large for a variable: the limit is {}", Var::LIMIT));
            let number = number.ok_or_else(too_large)?;
            self.highest = self.highest.max(number);
            return Ok(Var::new(number - 1));
        }
        if let Some(&var) = self.names.get(name) {
            return Ok(var);
        }
        // `x1x2` may be a product, and `x1^2` a power.
        let mut parts = name.get(1..).unwrap_or_default().split(['x', 'X', '^']);
        let is_number = |part: &str| part.parse::<u64>().is_ok();
        if name.starts_with(['x', 'X']) && !is_numbered(name) && parts.all(is_number) {
            return Err(complain(
                "write a product with spaces or `*` between its factors".to_owned(),
            ));
        }
        if self.first_name.is_none() && name != "x0" {
            let message =
                format!("`{name}` is taken as a variable, beside others that are `x` and a number");
            self.first_name = Some(complain(message).into_warning());
        }
        let var = self.push(Extra::Name(name.to_owned()));
        self.names.insert(name.to_owned(), var);
        Ok(var)
    }

    pub fn helper(&mut self, definition: Definition) -> Lit {
        self.push(Extra::Helper(definition)).positive()
    }

    /// A literal that is true when all the factors are; the same for the same factors.
    pub fn product(&mut self, factors: Vec<Lit>) -> Lit {
        let factors = sorted(factors);
        if let [only] = factors[..] {
            return only;
        }
        if let Some(&known) = self.products.get(&factors) {
            return known;
        }
        let helper = self.helper(Definition::Product(factors.clone()));
        self.products.insert(factors, helper);
        helper
    }

    /// Among numbered variables, another name may be a slip.
    pub fn stray_name(&self) -> Option<Diagnostic> {
        self.first_name.clone().filter(|_| self.highest > 0)
    }

    /// Gives the extra variables their numbers; `None` if there is no room for them.
    pub fn settle(self, mut problem: Problem) -> Option<Problem> {
        // The first line counts the named variables too.
        let numbered = self.highest.max(self.declared.saturating_sub(self.names.len()));
        if self.extras.is_empty() {
            problem.reserve_vars(numbered);
            return Some(problem);
        }
        let first_extra = Var::LIMIT - self.extras.len();
        (numbered <= first_extra).then_some(())?;
        let mut next = [numbered, numbered + self.names.len()];
        let place = |extra: &Extra| {
            let next = &mut next[usize::from(matches!(extra, Extra::Helper(_)))];
            *next += 1;
            Var::new(*next - 1)
        };
        let places: Vec<_> = self.extras.iter().map(place).collect();
        let rename = |lit: Lit| match places.get(Var::LIMIT - 1 - lit.var().index()) {
            Some(var) => var.lit(lit.is_positive()),
            None => lit,
        };
        let mut problem = problem.renamed(numbered + self.extras.len(), rename);
        for (extra, &var) in self.extras.into_iter().zip(&places) {
            match extra {
                Extra::Name(name) => problem.names.push((var, name)),
                Extra::Helper(definition) => {
                    problem.helpers.push((var, definition.renamed(rename)));
                }
            }
        }
        Some(problem)
    }
}
