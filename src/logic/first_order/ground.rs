//! Finite models by grounding to SAT, in the manner of MACE (McCune, 1994).
//!
//! On n elements there is a variable for each entry of a predicate's table, and n variables, exactly
//! one of them true, for each entry of a function's. A term is then, for each element, the formula
//! that says it has that value:
//!
//! ```text
//! [f(t) = v]  is  OR over a of  [t = a] & f[a, v]
//! ```
//!
//! A quantifier is the AND or OR of its n instances. Since elements can be renamed, a search may
//! give the k-th constant one of the first k of them.

use std::collections::BTreeMap;

use super::structure::{Structure, Table};
use super::{Part, Sentence};
use crate::limits::{Limits, Monitor, Stop};
use crate::logic::lexer::Quantifier;
use crate::logic::store::{Bound, Connective, Id, Node, Store};
use crate::logic::{Formula, Logic, TooBig, Valuation};
use crate::query::Count;

const MAX_STEPS: usize = 200_000_000;
const MAX_TABLE: usize = 20_000_000;

/// Why a search for a model has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// A limit or an interrupt came first, while this size was tried.
    #[error("{1} at size {0}")]
    Stopped(usize, Stop),
    /// The formula is too large to write out at this size.
    #[error("at size {0}, {1}")]
    TooBig(usize, TooBig),
}

/// For a term, the elements that it may be, each with its condition. A formula is one such pair.
type Cases = Vec<(usize, Id)>;

struct Grounder<'a> {
    store: &'a mut Store,
    size: usize,
    /// For each symbol: whether it is a predicate, its arity, and its variables.
    cells: BTreeMap<&'a str, (bool, usize, Vec<Id>)>,
    monitor: Monitor,
    steps: usize,
}

impl Sentence {
    /// A model with the fewest elements, if there is one with at most `max_size`.
    ///
    /// # Errors
    /// At a limit, or if the formula is too large to write out. No smaller size has a model then.
    #[expect(clippy::missing_panics_doc, reason = "only a fault of ours can fail the check")]
    pub fn smallest_model(
        &self,
        max_size: usize,
        limits: &Limits,
    ) -> Result<Option<Structure>, ModelError> {
        for size in 1..=max_size {
            let logic = Logic::new();
            let formula = self.ground(&logic, size, true, limits)?;
            if let Some(model) =
                formula.model(limits).map_err(|stop| ModelError::Stopped(size, stop))?
            {
                let structure = self.decode(size, &model);
                assert_eq!(structure.satisfies(self), Some(true), "a model is wrong");
                return Ok(Some(structure));
            }
        }
        Ok(None)
    }

    /// How many ways there are to fill the tables, and give the free variables values, on `size`
    /// elements so that the formula holds.
    ///
    /// # Errors
    /// At a limit, or if the formula is too large to write out.
    pub fn count_models(&self, size: usize, limits: &Limits) -> Result<Count, ModelError> {
        let logic = Logic::new();
        let formula = if size == 0 {
            logic.constant(false)
        } else {
            self.ground(&logic, size, false, limits)?
        };
        formula.count_models(limits).map_err(|stop| ModelError::Stopped(size, stop))
    }

    fn signature(&self) -> BTreeMap<&str, (bool, usize)> {
        let is_predicate = |part: &Part| matches!(part, Part::Predicate(..));
        let symbols = self.0.iter().filter_map(|part| Some((part.symbol()?, is_predicate(part))));
        symbols.map(|((name, arity), is_predicate)| (name, (is_predicate, arity))).collect()
    }

    pub(crate) fn ground<'l>(
        &self,
        logic: &'l Logic,
        size: usize,
        breaks_symmetry: bool,
        limits: &Limits,
    ) -> Result<Formula<'l>, ModelError> {
        let store = &mut *logic.0.borrow_mut();
        let monitor = Monitor::new(&limits.clone().ticks(u64::MAX));
        let mut grounder = Grounder { store, size, cells: BTreeMap::new(), monitor, steps: 0 };
        let mut parts = grounder.declare(self, breaks_symmetry)?;
        parts.push(grounder.run(&self.0)?);
        Ok(logic.formula(grounder.store.chain(Connective::And, parts)))
    }

    fn decode(&self, size: usize, model: &Valuation) -> Structure {
        let table = |(name, (is_predicate, arity)): (&str, (bool, usize))| {
            let is_true = |cell| model.get(&cell_name(name, cell)) == Some(true);
            let element =
                |entry| (0..size).find(|value| is_true(entry * size + value)).unwrap_or(0);
            let value =
                |entry| if is_predicate { usize::from(is_true(entry)) } else { element(entry) };
            let values = (0..size.pow(arity as u32)).map(value).collect();
            (name.to_owned(), Table { is_predicate, arity, values })
        };
        Structure { size, tables: self.signature().into_iter().map(table).collect() }
    }
}

fn cell_name(symbol: &str, cell: usize) -> String {
    format!("{symbol}[{cell}]")
}

impl<'a> Grounder<'a> {
    /// Makes the variables, and gives what must hold of them whatever the formula.
    fn declare(
        &mut self,
        sentence: &'a Sentence,
        breaks_symmetry: bool,
    ) -> Result<Vec<Id>, ModelError> {
        let (mut rules, mut constants) = (Vec::new(), 0);
        for (name, (is_predicate, arity)) in sentence.signature() {
            let count = self.size.saturating_pow((arity + usize::from(!is_predicate)) as u32);
            if count > MAX_TABLE {
                return Err(ModelError::TooBig(
                    self.size,
                    TooBig::new("a table", MAX_TABLE, "entries"),
                ));
            }
            self.work(count)?;
            let cells: Vec<_> =
                (0..count).map(|cell| self.store.var(&cell_name(name, cell))).collect();
            if is_predicate {
                // It says nothing, but keeps the entries that the formula ignores among the variables.
                rules.push(self.store.count(Bound::AtLeast, 0, cells.clone()));
            } else {
                rules.extend(
                    cells
                        .chunks(self.size)
                        .map(|entry| self.store.count(Bound::Exactly, 1, entry.to_vec())),
                );
            }
            if breaks_symmetry && !is_predicate && arity == 0 {
                constants += 1;
                rules.extend(cells.iter().skip(constants).map(|&cell| self.store.negate(cell)));
            }
            self.cells.insert(name, (is_predicate, arity, cells));
        }
        Ok(rules)
    }

    fn work(&mut self, steps: usize) -> Result<(), ModelError> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps > MAX_STEPS {
            return Err(ModelError::TooBig(
                self.size,
                TooBig::new("its grounding", MAX_STEPS, "parts"),
            ));
        }
        self.monitor.check(self.steps as u64).map_err(|stop| ModelError::Stopped(self.size, stop))
    }

    fn run(&mut self, parts: &[Part]) -> Result<Id, ModelError> {
        const WELL_FORMED: &str = "every operator has its operands";
        let depths = parts.iter().scan(0_u32, |depth, part| {
            *depth = *depth + u32::from(matches!(part, Part::Open(_)))
                - u32::from(matches!(part, Part::Close(..)));
            Some(self.size.saturating_pow(*depth))
        });
        self.work(depths.fold(0, usize::saturating_add))?;
        let [falsum, verum] = [false, true].map(|value| self.store.add(Node::Const(value)));
        // Each open quantifier has its name, its element and where its body starts.
        let (mut stack, mut binders) = (Vec::<Cases>::new(), Vec::<(&str, usize, usize)>::new());
        let mut at = 0;
        while let Some(part) = parts.get(at) {
            at += 1;
            let mut pop = || stack.pop().expect(WELL_FORMED);
            let formula = match part {
                Part::Open(name) => {
                    binders.push((name, 0, at));
                    continue;
                }
                Part::Close(quantifier, _) => {
                    let (name, element, body) = binders.pop().expect(WELL_FORMED);
                    if element + 1 < self.size {
                        binders.push((name, element + 1, body));
                        at = body;
                        continue;
                    }
                    let is_all = *quantifier == Quantifier::ForAll;
                    let (op, unit) =
                        if is_all { (Connective::And, verum) } else { (Connective::Or, falsum) };
                    (0..self.size).fold(unit, |rest, _| self.store.fold(op, pop()[0].1, rest))
                }
                Part::Bound(name) => {
                    let binder =
                        binders.iter().rfind(|binder| binder.0 == &**name).expect(WELL_FORMED);
                    stack.push(vec![(binder.1, verum)]);
                    continue;
                }
                Part::Const(value) => [falsum, verum][usize::from(*value)],
                Part::Not => self.store.negate(pop()[0].1),
                Part::Binary(op) => {
                    let (b, a) = (pop()[0].1, pop()[0].1);
                    self.store.fold(*op, a, b)
                }
                Part::Equal => {
                    let (b, a) = (pop(), pop());
                    let value_of_b = |element| {
                        b.iter().find(|case| case.0 == element).map_or(falsum, |case| case.1)
                    };
                    self.work(a.len()).map(|()| self.select(&a, value_of_b))?
                }
                _ => {
                    self.apply(part, &mut stack, verum)?;
                    continue;
                }
            };
            stack.push(vec![(0, formula)]);
        }
        Ok(stack[0][0].1)
    }

    /// The formula that holds if `outcome` does in the case that applies.
    fn select(&mut self, cases: &Cases, outcome: impl Fn(usize) -> Id) -> Id {
        let falsum = self.store.add(Node::Const(false));
        cases.iter().fold(falsum, |rest, &(case, condition)| {
            let both = self.store.fold(Connective::And, condition, outcome(case));
            self.store.fold(Connective::Or, rest, both)
        })
    }

    /// Replaces a symbol's arguments on the stack by its value.
    fn apply(&mut self, part: &Part, stack: &mut Vec<Cases>, verum: Id) -> Result<(), ModelError> {
        let (name, arity) = part.symbol().unwrap_or_default();
        let size = self.size;
        let mut entries = vec![(0, verum)];
        for argument in stack.split_off(stack.len() - arity) {
            let pairs =
                entries.iter().flat_map(|&entry| argument.iter().map(move |&case| (entry, case)));
            let extend = |((entry, a), (case, b))| {
                (entry * size + case, self.store.fold(Connective::And, a, b))
            };
            entries = pairs.map(extend).collect();
        }
        let (name, (is_predicate, _, cells)) =
            self.cells.remove_entry(name).expect("it was declared");
        let width = if is_predicate { 1 } else { size };
        self.work(entries.len() * width)?;
        stack.push(
            (0..width)
                .map(|v| (v, self.select(&entries, |entry| cells[entry * width + v])))
                .collect(),
        );
        self.cells.insert(name, (is_predicate, arity, cells));
        Ok(())
    }
}
