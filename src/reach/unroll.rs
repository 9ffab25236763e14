//! Writes steps of a system as clauses, lazily: only the gates that are asked for, and only in the
//! direction that is asked for. A literal that it gives implies its signal.

use rustc_hash::FxHashMap;

use super::system::{Node, Signal, System};
use crate::cnf::{ClauseSink, Lit, Var};
use crate::encode::exactly_one;

/// An OR of up to this many inputs under an AND becomes a clause, with no variable of its own.
const MAX_INLINED: usize = 12;

#[derive(Default)]
struct Step {
    /// For each node in use: its variable, and whether its negative and positive literal are defined.
    vars: FxHashMap<u32, (Var, [bool; 2])>,
    choices: Vec<Lit>,
    constants: Vec<Option<bool>>,
}

pub(super) struct Unroller<'a, S> {
    system: &'a System,
    pub sink: S,
    /// Whether step 0 is the start, or else any state at all.
    is_anchored: bool,
    steps: Vec<Step>,
    truth: Lit,
    undefined: Vec<(usize, Signal, Lit)>,
    /// If it is not anchored: the latches that have been given a variable, for the caller to take.
    pub new_latches: Vec<(Signal, Lit)>,
    pub work: u64,
}

impl<'a, S: ClauseSink> Unroller<'a, S> {
    pub fn new(system: &'a System, mut sink: S, is_anchored: bool) -> Self {
        let truth = sink.new_var().positive();
        sink.add_clause(&[truth]);
        let (steps, undefined, new_latches) = Default::default();
        Self { system, sink, is_anchored, steps, truth, undefined, new_latches, work: 0 }
    }

    /// `None` if the signal is plainly false at that step.
    pub fn possible(&mut self, step: usize, signal: Signal) -> Option<Lit> {
        Some(self.lit(step, signal)).filter(|&lit| lit != !self.truth)
    }

    pub fn lit(&mut self, step: usize, signal: Signal) -> Lit {
        while self.steps.len() <= step {
            let before = self.steps.last().map(|step| &step.constants[..]);
            let constants =
                if self.is_anchored { self.system.constants(before) } else { Vec::new() };
            self.work += constants.len() as u64;
            self.steps.push(Step { constants, ..Step::default() });
        }
        let lit = self.request(step, signal);
        while let Some((step, signal, lit)) = self.undefined.pop() {
            self.define(step, signal, lit);
        }
        lit
    }

    /// The variable of a choice or a latch at step 0, if it has one.
    pub fn var_of(&self, node: usize) -> Option<Var> {
        let step = self.steps.first()?;
        match self.system.nodes[node] {
            Node::Choice(choice) => step.choices.get(choice as usize).map(|lit| lit.var()),
            _ => step.vars.get(&(node as u32)).map(|entry| entry.0),
        }
    }

    /// The literals of a step's choices; none if nothing depends on them.
    pub fn choices(&self, step: usize) -> &[Lit] {
        self.steps.get(step).map_or(&[], |step| &step.choices)
    }

    /// Follows latches back to what drives them, or to a constant.
    fn resolve(&self, mut step: usize, mut signal: Signal) -> (usize, Signal) {
        loop {
            if let Some(&Some(value)) = self.steps[step].constants.get(signal.node()) {
                return (step, Signal::TRUE.negated_if(value != signal.is_positive()));
            }
            if step == 0 || self.system.latch_of(signal).is_none() {
                return (step, signal);
            }
            (step, signal) = (step - 1, self.system.next(signal));
        }
    }

    fn request(&mut self, step: usize, signal: Signal) -> Lit {
        let (step, signal) = self.resolve(step, signal);
        let (own, node) = (&mut self.steps[step], &self.system.nodes[signal.node()]);
        let var = match *node {
            Node::True => self.truth.var(),
            Node::Choice(choice) => {
                if own.choices.is_empty() {
                    own.choices =
                        (0..self.system.choices).map(|_| self.sink.new_var().positive()).collect();
                    exactly_one(&mut self.sink, &own.choices);
                }
                own.choices[choice as usize].var()
            }
            Node::Latch(_) | Node::And(_) => {
                let (var, is_defined) = own
                    .vars
                    .entry(signal.node() as u32)
                    .or_insert_with(|| (self.sink.new_var(), [false; 2]));
                if matches!(node, Node::Latch(_)) && *is_defined == [false; 2] {
                    *is_defined = [true; 2];
                    self.new_latches.push((Signal::of(signal.node()), var.positive()));
                } else if !std::mem::replace(
                    &mut is_defined[usize::from(signal.is_positive())],
                    true,
                ) {
                    self.undefined.push((step, signal, var.lit(signal.is_positive())));
                }
                *var
            }
        };
        var.lit(signal.is_positive())
    }

    fn define(&mut self, step: usize, signal: Signal, lit: Lit) {
        let system = self.system;
        let Node::And(inputs) = &system.nodes[signal.node()] else { return };
        if !signal.is_positive() {
            return self.imply_any(lit, step, inputs);
        }
        for &input in inputs {
            let (step, input) = self.resolve(step, input);
            match &system.nodes[input.node()] {
                Node::And(inner) if !input.is_positive() && inner.len() <= MAX_INLINED => {
                    self.imply_any(lit, step, inner);
                }
                _ => self.imply_any(lit, step, &[!input]),
            }
        }
    }

    /// Adds that `lit` makes one of `inputs` false.
    fn imply_any(&mut self, lit: Lit, step: usize, inputs: &[Signal]) {
        self.work += 10 * inputs.len() as u64;
        if inputs.iter().all(|&input| self.resolve(step, input).1 != Signal::FALSE) {
            let clause: Vec<_> = [!lit]
                .into_iter()
                .chain(inputs.iter().map(|&input| self.request(step, !input)))
                .collect();
            self.sink.add_clause(&clause);
        }
    }
}
