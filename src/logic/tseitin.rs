//! The Tseitin transformation (1968), and its polarity-aware form (Plaisted and Greenbaum, 1986).
//!
//! The formula is read as a circuit of AND, XOR and count gates, with negation on the wires and
//! constants folded away. A gate g gets a variable, and clauses for each direction that is needed:
//!
//! ```text
//! g -> a & b:  (!g | a) (!g | b)              a & b -> g:  (g | !a | !b)
//! g -> a ^ b:  (!g | a | b) (!g | !a | !b)    a ^ b -> g:  (g | !a | b) (g | a | !b)
//! ```
//!
//! An AND whose only reader is an AND merges into it, and what the formula asserts outright needs
//! no variable. So a formula in CNF comes out as its own clauses.

use std::ops::Not;

use super::store::{Bound, Connective, Id, Node, Store};
use super::{Formula, Logic, TooBig, Valuation};
use crate::cnf::{Assignment, ClauseSink, Cnf, Lit, Var};
use crate::encode::{self, Guarded};

/// Which clauses the Tseitin transformation writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Each helper variable equals its subformula, so the models correspond one to one.
    Full,
    /// Only the directions that are needed: fewer clauses, with the same models on the formula's
    /// own variables.
    Polarity,
}

/// A formula as clauses, with the map between the two.
#[derive(Clone, Debug)]
pub struct Encoding<'a> {
    logic: &'a Logic,
    pub(super) cnf: Cnf,
    /// The formula's variables, which are the first of the clauses.
    inputs: Vec<Id>,
    helpers: Vec<(Lit, Id)>,
}

impl<'a> Encoding<'a> {
    /// The clauses. Their first variables are the formula's own.
    #[must_use]
    pub fn cnf(&self) -> &Cnf {
        &self.cnf
    }

    /// The formula's own variables, each with its name.
    #[must_use]
    pub fn variables(&self) -> impl ExactSizeIterator<Item = (Var, String)> {
        let name = |id| self.logic.0.borrow().name(id).unwrap_or_default().to_owned();
        self.inputs.iter().enumerate().map(move |(index, &id)| (Var::new(index), name(id)))
    }

    /// The literals that stand for subformulas.
    pub fn helpers(&self) -> impl Iterator<Item = (Lit, Formula<'a>)> {
        self.helpers.iter().map(|&(lit, id)| (lit, self.logic.formula(id)))
    }

    /// A model of the clauses, in the formula's names. A variable without a value is false.
    #[must_use]
    pub fn decode(&self, model: &Assignment) -> Valuation {
        Valuation::new(
            self.variables().map(|(var, name)| (name, model.is_true(var.positive()))).collect(),
        )
    }
}

impl<'a> Formula<'a> {
    /// Clauses that have a model exactly if the formula has, in size linear in it.
    ///
    /// # Errors
    /// Only in the full form, which writes counts out: as [`to_nnf`](Self::to_nnf).
    pub fn tseitin(self, form: Form) -> Result<Encoding<'a>, TooBig> {
        let plain = match form {
            Form::Full => self.transform(|store| store.without_counts(self.id))?,
            Form::Polarity => self,
        };
        Ok(self.encode(plain.id, form))
    }

    /// Asserts `root`, which is equivalent to this formula but may have lost variables.
    pub(super) fn encode(self, root: Id, form: Form) -> Encoding<'a> {
        let store = self.store();
        let mut encoder = Encoder::new(&store, &[root], &[self.id], form);
        encoder.assert(root);
        encoder.finish(self.logic)
    }
}

/// The clauses of several formulas, none asserted, and a literal that implies each.
pub(super) fn encode_each<'a>(logic: &'a Logic, roots: &[Id]) -> (Encoding<'a>, Vec<Lit>) {
    let store = logic.0.borrow();
    let mut encoder = Encoder::new(&store, roots, roots, Form::Polarity);
    let selector = |root: &Id| {
        let (selector, wire) = (encoder.cnf.new_var().positive(), encoder.wires[root.index()]);
        encoder.add_clause(Some(selector), &[wire]);
        selector
    };
    let selectors = roots.iter().map(selector).collect();
    (encoder.finish(logic), selectors)
}

/// A gate, a variable or a constant, perhaps negated.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Wire(u32);

impl Wire {
    const TRUE: Self = Self(u32::MAX - 1);
    const FALSE: Self = Self(u32::MAX);

    fn of(id: Id) -> Self {
        Self(2 * id.index() as u32)
    }

    fn id(self) -> Id {
        Id::new(self.0 as usize / 2)
    }

    fn is_positive(self) -> bool {
        self.0.is_multiple_of(2)
    }

    fn is_constant(self) -> bool {
        self.0 >= Self::TRUE.0
    }

    fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

enum Gate {
    Input,
    And([Wire; 2]),
    Xor([Wire; 2]),
    Count(Bound, u32),
}

#[derive(Clone, Copy, Default)]
struct State {
    var: Option<Var>,
    /// How many read it, up to two.
    readers: u8,
    /// For its negative and positive wire: whether it is asserted, and whether its literal implies it.
    is_asserted: [bool; 2],
    is_defined: [bool; 2],
}

struct Encoder<'a> {
    store: &'a Store,
    form: Form,
    cnf: Cnf,
    /// What each subformula comes to.
    wires: Vec<Wire>,
    states: Vec<State>,
    inputs: Vec<Id>,
    helpers: Vec<(Lit, Id)>,
    /// Wires whose literal is in use, but does not imply them yet.
    undefined: Vec<Wire>,
    lits: Vec<Lit>,
}

impl<'a> Encoder<'a> {
    /// Every variable of `named` gets a number, whether `roots` still have it or not.
    fn new(store: &'a Store, roots: &[Id], named: &[Id], form: Form) -> Self {
        let nodes = store.reachable(roots);
        let mut inputs = if roots == named { nodes.clone() } else { store.reachable(named) };
        inputs.retain(|&id| matches!(store.node(id), Node::Var(_)));
        inputs.shrink_to_fit();
        let size = roots.iter().chain(named).max().map_or(0, |top| top.index() + 1);
        let (wires, mut states) = (vec![Wire::TRUE; size], vec![State::default(); size]);
        let mut cnf = Cnf::new();
        inputs.iter().for_each(|id| states[id.index()].var = Some(cnf.new_var()));
        let (helpers, undefined, lits) = Default::default();
        let mut encoder =
            Self { store, form, cnf, wires, states, inputs, helpers, undefined, lits };
        for id in nodes {
            let wire = encoder.wire_for(id);
            encoder.wires[id.index()] = wire;
            if wire.id() == id {
                store.children(id).iter().for_each(|&child| encoder.note_reader(child));
            }
        }
        roots.iter().for_each(|&root| encoder.note_reader(root));
        encoder
    }

    fn note_reader(&mut self, id: Id) {
        if let Some(state) = self.states.get_mut(self.wires[id.index()].id().index()) {
            state.readers = (state.readers + 1).min(2);
        }
    }

    fn gate(&self, id: Id) -> Gate {
        match *self.store.node(id) {
            Node::Binary(op, operands) => {
                let [a, b] = operands.map(|operand| self.wires[operand.index()]);
                match op {
                    Connective::And => Gate::And([a, b]),
                    Connective::Or => Gate::And([!a, !b]),
                    Connective::Implies => Gate::And([a, !b]),
                    Connective::Xor | Connective::Iff => Gate::Xor([a, b]),
                }
            }
            Node::Count(bound, limit, _) => Gate::Count(bound, limit),
            _ => Gate::Input,
        }
    }

    fn wire_for(&self, id: Id) -> Wire {
        let is_negated = match *self.store.node(id) {
            Node::Const(value) => return Wire::TRUE.negated_if(!value),
            Node::Not(child) => return !self.wires[child.index()],
            Node::Binary(op, _) => !matches!(op, Connective::And | Connective::Xor),
            _ => false,
        };
        let wire = match self.gate(id) {
            Gate::And([Wire::FALSE, _] | [_, Wire::FALSE]) => Wire::FALSE,
            Gate::And([Wire::TRUE, other] | [other, Wire::TRUE])
            | Gate::Xor([Wire::FALSE, other] | [other, Wire::FALSE]) => other,
            Gate::Xor([Wire::TRUE, other] | [other, Wire::TRUE]) => !other,
            _ => Wire::of(id),
        };
        wire.negated_if(is_negated)
    }

    fn assert(&mut self, root: Id) {
        let mut open = vec![self.wires[root.index()]];
        while let Some(wire) = open.pop() {
            if wire.is_constant() {
                self.add_clause(None, &[wire]);
                continue;
            }
            let state = &mut self.states[wire.id().index()];
            if std::mem::replace(&mut state.is_asserted[usize::from(wire.is_positive())], true) {
                continue;
            }
            match self.gate(wire.id()) {
                Gate::And([a, b]) if wire.is_positive() => open.extend([b, a]),
                _ => self.enforce(None, wire),
            }
        }
    }

    fn finish(mut self, logic: &Logic) -> Encoding<'_> {
        while let Some(wire) = self.undefined.pop() {
            let lit = self.lit(wire);
            self.enforce(Some(lit), wire);
        }
        Encoding { logic, cnf: self.cnf, inputs: self.inputs, helpers: self.helpers }
    }

    /// A literal that implies the wire, which must be no constant.
    fn lit(&mut self, wire: Wire) -> Lit {
        let (id, is_input) = (wire.id(), matches!(self.store.node(wire.id()), Node::Var(_)));
        let state = &mut self.states[id.index()];
        // The helper is true when the subformula is, whichever way round its gate is.
        let is_straight = self.wires[id.index()].is_positive();
        let var = *state.var.get_or_insert_with(|| {
            let var = self.cnf.new_var();
            self.helpers.push((var.positive(), id));
            var
        });
        for needed in [wire, !wire].into_iter().take(if self.form == Form::Full { 2 } else { 1 }) {
            let is_defined = &mut state.is_defined[usize::from(needed.is_positive())];
            self.undefined
                .extend((!is_input && !std::mem::replace(is_defined, true)).then_some(needed));
        }
        var.lit(wire.is_positive() == is_straight)
    }

    /// Adds `guard -> some wire`.
    fn add_clause(&mut self, guard: Option<Lit>, wires: &[Wire]) {
        if !wires.contains(&Wire::TRUE) {
            let mut lits = std::mem::take(&mut self.lits);
            lits.clear();
            lits.extend(guard.map(Not::not));
            lits.extend(
                wires.iter().filter(|wire| !wire.is_constant()).map(|&wire| self.lit(wire)),
            );
            self.cnf.add_clause(&lits);
            self.lits = lits;
        }
    }

    /// Adds `guard -> wire`.
    fn enforce(&mut self, guard: Option<Lit>, wire: Wire) {
        match self.gate(wire.id()) {
            Gate::Input => self.add_clause(guard, &[wire]),
            Gate::And(pair) if wire.is_positive() => {
                self.conjuncts(pair)
                    .chunks(1)
                    .for_each(|conjunct| self.add_clause(guard, conjunct));
            }
            Gate::And(pair) => {
                let mut conjuncts = self.conjuncts(pair);
                conjuncts.iter_mut().for_each(|conjunct| *conjunct = !*conjunct);
                self.add_clause(guard, &conjuncts);
            }
            Gate::Xor([a, b]) => {
                let b = b.negated_if(!wire.is_positive());
                self.add_clause(guard, &[a, b]);
                self.add_clause(guard, &[!a, !b]);
            }
            Gate::Count(bound, limit) => self.enforce_count(guard, wire, bound, limit.into()),
        }
    }

    /// The inputs of an AND, with those of the ANDs that only it reads.
    fn conjuncts(&self, [a, b]: [Wire; 2]) -> Vec<Wire> {
        let (mut open, mut conjuncts) = (vec![b, a], Vec::new());
        while let Some(wire) = open.pop() {
            match self.gate(wire.id()) {
                Gate::And([a, b])
                    if wire.is_positive() && self.states[wire.id().index()].readers < 2 =>
                {
                    open.extend([b, a]);
                }
                _ => conjuncts.push(wire),
            }
        }
        conjuncts
    }

    fn enforce_count(&mut self, guard: Option<Lit>, wire: Wire, bound: Bound, limit: i64) {
        let operands = self.store.children(wire.id());
        let total = i64::try_from(operands.len()).unwrap_or(i64::MAX);
        // Each side asks for so many operands to have a value.
        let (at_least, at_most) = ((true, limit), (false, total - limit));
        let (fewer, more) = ((false, total - limit + 1), (true, limit + 1));
        let sides = match (bound, wire.is_positive()) {
            (Bound::AtLeast, true) => vec![(guard, at_least)],
            (Bound::AtLeast, false) => vec![(guard, fewer)],
            (Bound::AtMost, true) => vec![(guard, at_most)],
            (Bound::AtMost, false) => vec![(guard, more)],
            (Bound::Exactly, true) => vec![(guard, at_least), (guard, at_most)],
            (Bound::Exactly, false) => {
                let choices = [(); 2].map(|()| self.cnf.new_var().positive());
                Guarded::new(&mut self.cnf, guard).add_clause(&choices);
                vec![(Some(choices[0]), fewer), (Some(choices[1]), more)]
            }
        };
        for (guard, (value, mut needed)) in sides {
            let mut lits = Vec::new();
            for operand in operands {
                match self.wires[operand.index()].negated_if(!value) {
                    Wire::TRUE => needed -= 1,
                    Wire::FALSE => {}
                    open => lits.push(self.lit(open)),
                }
            }
            encode::at_least(
                &mut Guarded::new(&mut self.cnf, guard),
                &lits,
                needed.max(0) as usize,
            );
        }
    }
}
