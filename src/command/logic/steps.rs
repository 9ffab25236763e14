//! The steps of a textbook method on a formula, in the formula's own names.

use rustc_hash::FxHashMap;

use super::Question;
use crate::cnf::Lit;
use crate::command::{Context, Error, Trace};
use crate::logic::Form;
use crate::sat::Answer;
use crate::sat::classic::{Extras, Method};
use crate::sat::observe::{Event, Observer};

/// If multiplying a formula out takes more literals, its subformulas get variables instead.
const MAX_LITERALS: usize = 200;
const MAX_LINES: usize = 100_000;

struct Listener<'a> {
    name: &'a dyn Fn(Lit) -> String,
    lines: Vec<String>,
}

impl Observer for Listener<'_> {
    fn wants_events(&self) -> bool {
        true
    }

    fn event(&mut self, event: Event<'_>) {
        match self.lines.len() {
            ..MAX_LINES => self.lines.push(event.in_words(self.name, " | ")),
            MAX_LINES => self.lines.push("...".to_owned()),
            _ => {}
        }
    }
}

impl Question<'_> {
    /// The clauses of its [`formula`](Self::formula), and how a method looks for a model of them.
    ///
    /// # Errors
    /// If the method does not take such clauses, or at a limit.
    pub fn steps(&self, method: Method, context: &Context) -> Result<Trace, Error> {
        let formula = self.formula();
        let encoding = formula
            .to_cnf(MAX_LITERALS)
            .unwrap_or(formula)
            .tseitin(Form::Polarity)
            .map_err(Error::unsuited)?;
        let names: FxHashMap<_, _> = encoding.variables().collect();
        let name = |lit: Lit| {
            let own = names.get(&lit.var()).cloned().unwrap_or_else(|| format!("#{}", lit.var()));
            if lit.is_positive() { own } else { format!("!{own}") }
        };
        let clause = |lits: &[Lit]| {
            format!("({})", lits.iter().map(|&lit| name(lit)).collect::<Vec<_>>().join(" | "))
        };
        let mut trace = Trace::default();
        let helpers = encoding
            .helpers()
            .map(|(lit, formula)| format!("{} stands for {formula:.60}", name(lit)));
        let title = if matches!(self, Self::Satisfiable(_)) {
            "the clauses"
        } else {
            "the clauses, whose models are the counterexamples"
        };
        trace.add_lines(title, helpers.chain(encoding.cnf().clauses().map(clause)).take(MAX_LINES));

        let mut listener = Listener { name: &name, lines: Vec::new() };
        let extras = Extras { observer: Some(&mut listener), ..Extras::default() };
        let outcome =
            method.solve_with(encoding.cnf(), &context.limits, extras).map_err(|unsuited| {
                let lack =
                    if method == Method::Horn { "one positive literal" } else { "two literals" };
                Error::unsuited(format!(
                    "the clause {} has more than {lack}",
                    clause(&encoding.cnf()[unsuited.index])
                ))
            })?;
        listener.lines.push(match outcome.answer {
            Answer::Sat => "there is a model".to_owned(),
            Answer::Unsat => "there is no model".to_owned(),
            Answer::Unknown(stop) => return Err(stop.into()),
        });
        trace.add_lines("the steps", listener.lines);
        Ok(trace)
    }
}
