//! Congruence closure: two gates that compute the same function of equivalent inputs have
//! equivalent outputs (Biere et al., 2024). It solves a miter of like circuits without search.
//!
//! Gates are hashed by their normal form under the equivalences and units known so far, and hashed
//! again when an input changes. Each equivalence is added as two binary clauses, for substitution
//! to apply. No clause changes meanwhile, so a gate's own clauses and those binary ones prove every
//! step: by propagation for AND gates, by cases over the few inputs for the others.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::gates::{COLUMNS, Circuit, Function, Gate};
use crate::sat::cdcl::{Formula, Lit, Var, VarTable};

const END: u32 = u32::MAX;
/// A run has paid if it merges one variable in so many.
const VARS_PER_MERGE: u64 = 1000;
/// The ticks that even the smallest circuit may take.
const LEAST_TICKS: u64 = 1000;

/// A gate in lowest terms: `output` is `function` of `inputs`. An AND of no inputs is true.
#[derive(Clone)]
struct Form {
    output: Lit,
    function: Function,
    inputs: Vec<Lit>,
    /// The variables to split on, for propagation to show this of the original gate.
    cases: Vec<Var>,
}

/// For each class of variables, a linked list of the gates that read it.
struct Readers {
    links: Vec<Link>,
    lists: VarTable<List>,
}

#[derive(Clone, Copy)]
struct Link {
    gate: u32,
    next: u32,
}

#[derive(Clone, Copy)]
struct List {
    first: u32,
    len: u32,
}

impl List {
    const EMPTY: Self = Self { first: END, len: 0 };
}

struct Closure<'a> {
    formula: &'a mut Formula,
    circuit: Circuit,
    /// Union-find: a literal equivalent to each variable; itself for a representative.
    parents: VarTable<Lit>,
    readers: Readers,
    /// A gate for each hash of a form. It may have changed since, so a hit is checked.
    known: FxHashMap<u32, u32>,
    pending: VecDeque<u32>,
    is_pending: Vec<bool>,
}

/// Gives whether that has paid.
pub fn close(formula: &mut Formula) -> bool {
    formula.collect_if_units();
    let before = formula.stats.congruent;
    let circuit = Circuit::extract(formula);
    formula.stats.gates += circuit.gates.len() as u64;
    Closure::new(formula, circuit).run();
    VARS_PER_MERGE * (formula.stats.congruent - before) > formula.var_count() as u64
}

impl<'a> Closure<'a> {
    fn new(formula: &'a mut Formula, circuit: Circuit) -> Self {
        let count = circuit.gates.len();
        let lists = VarTable::new(formula.var_count(), List::EMPTY);
        let mut readers = Readers { links: Vec::new(), lists };
        for (index, &gate) in (0..).zip(&circuit.gates) {
            for input in circuit.inputs(gate) {
                let list = &mut readers.lists[input.var()];
                readers.links.push(Link { gate: index, next: list.first });
                *list = List { first: readers.links.len() as u32 - 1, len: list.len + 1 };
            }
        }
        Self {
            parents: formula.vars().map(Var::positive).collect(),
            formula,
            circuit,
            readers,
            known: FxHashMap::with_capacity_and_hasher(count, FxBuildHasher),
            pending: (0..count as u32).collect(),
            is_pending: vec![true; count],
        }
    }

    fn run(mut self) {
        let mut form =
            Form { output: Lit::default(), function: Function::And, inputs: vec![], cases: vec![] };
        let mut twin = form.clone();
        let mut units = self.formula.trail().len();
        // Wide gates can be revisited once for each input; this bounds that.
        let effort = self.formula.tuning().congruence_effort * self.readers.links.len() as u64;
        let limit = self.formula.stats.ticks + LEAST_TICKS + effort;
        while let Some(index) = self.pending.pop_front()
            && self.formula.within(limit)
        {
            self.is_pending[index as usize] = false;
            self.normalize(self.circuit.gates[index as usize], &mut form);
            match (form.function, &form.inputs[..]) {
                (Function::And, []) => self.fix(form.output, &form.cases),
                (Function::And, &[input]) => self.merge(form.output, input, &form.cases),
                _ => self.match_twin(index, &mut form, &mut twin),
            }
            while let Some(&unit) = self.formula.trail().lits().get(units) {
                units += 1;
                self.wake_readers(unit.var());
            }
        }
    }

    fn match_twin(&mut self, index: u32, form: &mut Form, twin: &mut Form) {
        let hash = FxBuildHasher.hash_one((form.function, &form.inputs)) as u32;
        let other = self.known.insert(hash, index).filter(|&other| other != index);
        let Some(other) = other else { return };
        self.normalize(self.circuit.gates[other as usize], twin);
        if (twin.function, &twin.inputs) == (form.function, &form.inputs) {
            twin.cases.retain(|var| !form.cases.contains(var));
            form.cases.append(&mut twin.cases);
            self.merge(form.output, twin.output, &form.cases);
        }
    }

    fn find(&self, mut lit: Lit) -> Lit {
        while self.parents[lit.var()].var() != lit.var() {
            lit = self.parents[lit.var()].negated_if(!lit.is_positive());
        }
        lit
    }

    fn normalize(&mut self, gate: Gate, form: &mut Form) {
        form.output = self.find(gate.output);
        form.function = Function::And;
        form.cases.clear();
        form.inputs.clear();
        form.inputs.extend(self.circuit.inputs(gate).iter().map(|&input| self.find(input)));
        self.formula.stats.ticks += 1 + form.inputs.len() as u64;
        match gate.function {
            Function::And => self.normalize_and(form),
            Function::Table(table) => self.normalize_table(table, form),
        }
    }

    fn normalize_and(&self, form: &mut Form) {
        let trail = self.formula.trail();
        form.inputs.retain(|&input| !trail.is_true(input));
        form.inputs.sort_unstable();
        form.inputs.dedup();
        if form.inputs.iter().any(|&input| trail.is_false(input))
            || form.inputs.windows(2).any(|pair| pair[0] == !pair[1])
        {
            form.output = !form.output;
            form.inputs.clear();
        }
    }

    /// Rewrites the table over the sorted variables that matter; as an AND if it is one.
    fn normalize_table(&self, original: u16, form: &mut Form) {
        let trail = self.formula.trail();
        form.cases.extend(form.inputs.iter().filter(|&&lit| trail.is_free(lit)).map(|l| l.var()));
        form.cases.sort_unstable();
        form.cases.dedup();
        // The table over `vars`, any other open variable being false.
        let over = |vars: &[Var]| {
            let mut columns = [0; 4];
            for (column, &input) in columns.iter_mut().zip(&form.inputs) {
                let constant = if trail.is_true(input.var().positive()) { u16::MAX } else { 0 };
                let place = vars.iter().position(|&var| var == input.var());
                let rows = place.map_or(constant, |place| COLUMNS[place]);
                *column = if input.is_positive() { rows } else { !rows };
            }
            compose(original, columns)
        };
        let mut table = over(&form.cases);
        let (mut support, mut width) = ([Var::default(); 4], 0);
        for (place, &var) in form.cases.iter().enumerate() {
            // The shift puts each row with the variable false beside the same row with it true.
            let matters = (table ^ table << (1 << place)) & COLUMNS[place] != 0;
            if matters {
                support[width] = var;
                width += 1;
            }
        }
        if width < form.cases.len() {
            table = over(&support[..width]);
        }
        // An AND is true in one row of its inputs. Any other table is made false in its first row, so
        // that a function and its negation have one form.
        let is_and = |table: u16| table.count_ones() == 16 >> width;
        let negate = if is_and(table) { false } else { is_and(!table) || table & 1 != 0 };
        if negate {
            (table, form.output) = (!table, !form.output);
        }
        let row = if is_and(table) { table.trailing_zeros() } else { u32::MAX };
        form.function = if is_and(table) { Function::And } else { Function::Table(table) };
        form.inputs.clear();
        form.inputs.extend((0..width).map(|place| support[place].lit(row >> place & 1 != 0)));
    }

    /// Makes `lit` true at the root.
    fn fix(&mut self, lit: Lit, cases: &[Var]) {
        if !self.formula.trail().is_true(lit) {
            self.derive(&[lit], cases);
            self.formula.propagate_root();
        }
    }

    /// Makes two representatives equivalent.
    fn merge(&mut self, a: Lit, b: Lit, cases: &[Var]) {
        let trail = self.formula.trail();
        if a == b {
            return;
        }
        for (known, other) in [(a, b), (b, a), (!a, !b), (!b, !a)] {
            if trail.is_true(known) {
                return self.fix(other, cases);
            }
        }
        if a == !b {
            self.derive(&[a], cases);
            self.derive(&[], cases);
            return;
        }
        self.derive(&[!a, b], cases);
        self.derive(&[a, !b], cases);
        self.formula.stats.congruent += 1;
        let size = |lit: Lit| (self.readers.lists[lit.var()].len, std::cmp::Reverse(lit));
        let (child, parent) = if size(a) < size(b) { (a, b) } else { (b, a) };
        self.parents[child.var()] = parent.negated_if(!child.is_positive());
        let last = self.wake_readers(child.var());
        let List { first, len } =
            std::mem::replace(&mut self.readers.lists[child.var()], List::EMPTY);
        let list = &mut self.readers.lists[parent.var()];
        // The count grows even by an unread child, which keeps the union-find shallow.
        list.len += len + 1;
        if last != END {
            self.readers.links[last as usize].next = std::mem::replace(&mut list.first, first);
        }
    }

    /// Schedules the gates that read `var`, and gives the last link of their list.
    fn wake_readers(&mut self, var: Var) -> u32 {
        let (mut link, mut last) = (self.readers.lists[var].first, END);
        while let Some(&Link { gate, next }) = self.readers.links.get(link as usize) {
            if !std::mem::replace(&mut self.is_pending[gate as usize], true) {
                self.pending.push_back(gate);
            }
            (last, link) = (link, next);
        }
        last
    }

    /// Adds a short clause that propagation proves for every assignment of `cases`.
    fn derive(&mut self, clause: &[Lit], cases: &[Var]) {
        let mut lemmas = Vec::new();
        if self.formula.has_proof() {
            let is_open = |var: &Var| self.formula.is_open(*var);
            let is_new = |var: &Var| clause.iter().all(|lit| lit.var() != *var);
            let cases: Vec<_> = cases.iter().copied().filter(is_open).filter(is_new).collect();
            split(&mut clause.to_vec(), &cases, &mut lemmas);
        }
        lemmas.iter().for_each(|lemma| self.formula.log_addition(lemma));
        self.formula.derive_short(clause);
        lemmas.iter().filter(|lemma| lemma.len() > 1).for_each(|l| self.formula.log_deletion(l));
    }
}

/// The lemmas after which `clause` follows by propagation: for each variable one case is a lemma,
/// and the other is then propagated.
fn split(clause: &mut Vec<Lit>, cases: &[Var], lemmas: &mut Vec<Vec<Lit>>) {
    let base = clause.len();
    for (index, var) in cases.iter().enumerate() {
        clause.push(var.positive());
        split(clause, &cases[index + 1..], lemmas);
        lemmas.push(clause.clone());
        clause.pop();
        clause.push(!var.positive());
    }
    clause.truncate(base);
}

/// The table of `outer` with these tables as its inputs.
fn compose(outer: u16, inputs: [u16; 4]) -> u16 {
    let mut layer: [u16; 16] = std::array::from_fn(|row| (outer >> row & 1).wrapping_neg());
    for (place, input) in inputs.into_iter().enumerate() {
        for row in 0..8 >> place {
            layer[row] = layer[2 * row] & !input | layer[2 * row + 1] & input;
        }
    }
    layer[0]
}
