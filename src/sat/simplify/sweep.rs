//! SAT sweeping (Biere, Fazekas, Fleury and Froleyks, 2024): finds units and equivalences that hold
//! within the neighbourhood of a variable, with a small search core of its own. Unlike fraiging it
//! needs no gates, and uses whatever constraints there are.
//!
//! Each model of the neighbourhood splits the classes of literals that have so far been equal. The
//! constant true is one more member, so units are equivalences too. What has been found equal counts as
//! one variable from then on, and its neighbourhood is next: so a chain of equivalences is followed.

mod neighbourhood;

use neighbourhood::{Neighbourhood, Surroundings, TRUE};

use crate::cnf::{self, PackedCnf};
use crate::limits::{Limits, Stop};
use crate::sat::Options;
use crate::sat::cdcl::{Core, Formula, Var, VarTable};

/// A run has paid if it finds a fact for so many variables tried.
const TRIES_PER_FACT: u64 = 100;
/// What setting up a neighbourhood costs, in all and for each clause, and what a decision in it does.
const TICKS_PER_NEIGHBOURHOOD: u64 = 500;
const TICKS_PER_CLAUSE: u64 = 10;
const TICKS_PER_DECISION: u64 = 2;

/// Answers questions about one neighbourhood.
struct Prover<'a> {
    near: &'a Neighbourhood,
    core: Box<Core>,
    limits: Limits,
}

impl<'a> Prover<'a> {
    fn new(near: &'a Neighbourhood, formula: &Formula) -> Self {
        let mut core = Box::new(Core::new(Options::default().plain()));
        core.formula.proof().keeps_lemmas(formula.has_proof());
        core.import(&PackedCnf::of(&near.clauses), &[]);
        Self { near, core, limits: Limits::none().conflicts(formula.tuning().sweep_conflicts) }
    }

    fn has_model(&mut self, assumptions: &[cnf::Lit]) -> Result<bool, Stop> {
        self.core.import(&PackedCnf::default(), assumptions);
        self.core.solve(assumptions, &self.limits).decided()
    }

    fn model(&self) -> Vec<bool> {
        let vars = (0..self.near.var_count()).map(cnf::Var::new);
        vars.map(|var| self.core.formula.direct_value(var) == Some(true)).collect()
    }

    fn can_differ(&mut self, a: cnf::Lit, b: cnf::Lit) -> Result<bool, Stop> {
        Ok(self.has_model(&[a, !b])? || self.has_model(&[!a, b])?)
    }

    /// Pairs of equal literals. Both halves of each equivalence follow from the core's lemmas.
    fn equivalences(&mut self, random: &mut fastrand::Rng) -> Vec<[cnf::Lit; 2]> {
        let mut found = Vec::new();
        if self.has_model(&[]) != Ok(true) {
            return found;
        }
        let trues =
            self.model().into_iter().enumerate().map(|(var, value)| cnf::Var::new(var).lit(value));
        let mut classes = self.refine(vec![trues.collect()]);
        while let Some(class) = classes.last_mut() {
            let &[first, .., last] = &class[..] else {
                classes.pop();
                continue;
            };
            self.core.randomize_phases(random);
            match self.can_differ(first, last) {
                Ok(true) => {
                    classes = self.refine(classes);
                    continue;
                }
                Ok(false) => found.push([first, last]),
                Err(_) => {}
            }
            class.pop();
        }
        found
    }

    /// Splits each class by the model. A variable that no clause needs can be flipped in it alone, and
    /// so equals no other.
    fn refine(&mut self, classes: Vec<Vec<cnf::Lit>>) -> Vec<Vec<cnf::Lit>> {
        let model = self.model();
        let is_true = |lit: &cnf::Lit| model[lit.var().index()] == lit.is_positive();
        let mut is_needed = vec![false; model.len()];
        for clause in self.near.clauses.clauses() {
            let mut trues = clause.iter().filter(|lit| is_true(lit));
            if let (Some(only), None) = (trues.next(), trues.next()) {
                is_needed[only.var().index()] = true;
            }
        }
        self.core.formula.stats.ticks += self.near.clauses.len() as u64 / 2;
        let mut refined = Vec::new();
        for class in classes {
            let needed = class.into_iter().filter(|lit| is_needed[lit.var().index()]);
            let (trues, falses): (Vec<_>, Vec<_>) = needed.partition(is_true);
            refined.extend([trues, falses].into_iter().filter(|half| half.len() > 1));
        }
        refined
    }
}

/// What sweeping remembers from one run to the next.
#[derive(Clone, Default)]
pub struct Sweeping {
    /// The index of the variable that was last swept around in its turn.
    centre: usize,
    /// How often all variables have had their turn. Each time the neighbourhoods grow.
    cycles: u32,
    turns: usize,
}

impl Sweeping {
    /// Gives whether that has paid.
    pub fn run(&mut self, formula: &mut Formula, budget: u64) -> bool {
        let (mut limit, before) = (formula.stats.ticks + budget, formula.stats.swept);
        let most = formula.stats.ticks + formula.tuning().sweep_stretch * budget;
        let mut surroundings = Surroundings::new(formula);
        let (mut urgent, mut is_urgent) =
            (Vec::<Var>::new(), VarTable::new(formula.var_count(), false));
        let (mut turns, mut tried) = (0, 0);
        while (turns < formula.var_count() || !urgent.is_empty()) && formula.within(limit) {
            let centre = urgent.pop().unwrap_or_else(|| {
                turns += 1;
                self.next_in_turn(formula.var_count())
            });
            is_urgent[centre] = false;
            if !formula.is_open(centre) || !surroundings.is_representative(centre) {
                continue;
            }
            tried += 1;
            let near = surroundings.around(centre, self.cycles, formula);
            for var in sweep(formula, &near, &mut surroundings) {
                limit = most.min(limit + formula.tuning().sweep_reward);
                urgent.extend((!std::mem::replace(&mut is_urgent[var], true)).then_some(var));
            }
        }
        TRIES_PER_FACT * (formula.stats.swept - before) > tried
    }

    fn next_in_turn(&mut self, var_count: usize) -> Var {
        self.turns += 1;
        if self.turns > var_count {
            (self.turns, self.cycles) = (0, self.cycles + 1);
        }
        self.centre = (self.centre + 1) % var_count;
        Var::new(self.centre)
    }
}

/// Adds what holds in the neighbourhood to the formula, and gives a variable for each new fact.
fn sweep(formula: &mut Formula, near: &Neighbourhood, surroundings: &mut Surroundings) -> Vec<Var> {
    let mut prover = Prover::new(near, formula);
    let equivalences = prover.equivalences(formula.random());
    let work = &prover.core.formula.stats;
    let set_up = TICKS_PER_NEIGHBOURHOOD + TICKS_PER_CLAUSE * near.clauses.len() as u64;
    formula.stats.ticks += set_up + work.ticks + TICKS_PER_DECISION * work.decisions;
    if equivalences.is_empty() {
        return Vec::new();
    }
    let lemmas = prover.core.formula.proof().take_lemmas();
    let lemmas = near.shortened().chain(lemmas.clauses()).filter(|_| formula.has_proof());
    let lemmas: Vec<_> = lemmas.filter_map(|lemma| near.lift(lemma)).collect();
    lemmas.iter().for_each(|lemma| formula.log_addition(lemma));
    let mut changed = Vec::new();
    for [first, other] in equivalences {
        let halves =
            [[!first, other], [first, !other]].into_iter().filter_map(|half| near.lift(&half));
        let mut is_new = false;
        for half in halves {
            if !matches!(half[..], [a, b] if formula.watches().binaries(a).contains(&b)) {
                formula.derive_short(&half);
                is_new = true;
            }
        }
        if first != TRUE {
            surroundings.merge(near.lit(other), near.lit(first));
        }
        changed.extend(is_new.then(|| near.lit(if first == TRUE { other } else { first }).var()));
    }
    lemmas.iter().filter(|lemma| lemma.len() > 1).for_each(|lemma| formula.log_deletion(lemma));
    formula.stats.swept += changed.len() as u64;
    formula.propagate_root();
    changed
}
