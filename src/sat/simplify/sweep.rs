//! SAT sweeping (Biere, Fazekas, Fleury and Froleyks, 2024): finds units and equivalences that hold
//! within the neighbourhood of a variable, with a small search core of its own.
//!
//! Each model of the neighbourhood splits the classes of literals that have so far been equal. The
//! constant true is one more member, so units are equivalences too.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cnf::{self, PackedCnf};
use crate::limits::{Limits, Stop};
use crate::sat::Options;
use crate::sat::cdcl::{Buckets, ClauseRef, Core, Formula, Lit, LitTable, Var, VarTable};
use crate::sat::tuning::Tuning;

/// A run has paid if it finds a fact for so many variables tried.
const TRIES_PER_FACT: u64 = 100;
/// What setting up a neighbourhood costs, in all and for each clause, and what a decision in it does.
const TICKS_PER_NEIGHBOURHOOD: u64 = 500;
const TICKS_PER_CLAUSE: u64 = 10;
const TICKS_PER_DECISION: u64 = 2;
/// The first variable of every neighbourhood.
const TRUE: cnf::Lit = cnf::Var::new(0).positive();

/// Some clauses, over variables of their own.
struct Neighbourhood {
    /// The formula's variable for each of those after [`TRUE`].
    vars: Vec<Var>,
    numbers: FxHashMap<Var, usize>,
    /// The first is the unit [`TRUE`].
    clauses: PackedCnf,
}

impl Neighbourhood {
    fn around(formula: &Formula, centre: Var, occurrences: &Buckets<ClauseRef>) -> Self {
        let numbers = [(centre, 1)].into_iter().collect();
        let mut near = Self { vars: vec![centre], numbers, clauses: PackedCnf::default() };
        near.clauses.push(&[TRUE]);
        let Tuning { sweep_depth, sweep_vars, sweep_clauses, .. } = *formula.tuning();
        let has_room =
            |near: &Self| near.vars.len() < sweep_vars && near.clauses.len() <= sweep_clauses;
        let (mut seen, mut layer) = (FxHashSet::default(), 0..1);
        for _ in 0..sweep_depth {
            for index in layer.clone() {
                for lit in [true, false].map(|value| near.vars[index].lit(value)) {
                    for &other in formula.watches().binaries(lit).iter().take(sweep_vars) {
                        // A binary clause with an earlier variable was taken from that side.
                        let is_new =
                            near.numbers.get(&other.var()).is_none_or(|&number| number > index);
                        if has_room(&near) && is_new {
                            near.add(formula, &[lit, other]);
                        }
                    }
                    for &clause in occurrences[lit].iter().take(sweep_clauses) {
                        if has_room(&near) && seen.insert(clause.offset()) {
                            near.add(formula, formula.arena().lits(clause));
                        }
                    }
                }
            }
            layer = layer.end..near.vars.len();
        }
        near
    }

    fn add(&mut self, formula: &Formula, lits: &[Lit]) {
        let trail = formula.trail();
        if lits.iter().any(|&lit| trail.is_true(lit)) {
            return;
        }
        let local = |lit: &Lit| {
            let number = *self.numbers.entry(lit.var()).or_insert_with(|| {
                self.vars.push(lit.var());
                self.vars.len()
            });
            cnf::Var::new(number).lit(lit.is_positive())
        };
        let clause: Vec<_> = lits.iter().filter(|&&lit| trail.is_free(lit)).map(local).collect();
        self.clauses.push(&clause);
    }

    /// The clause in the formula's variables; `None` if it has [`TRUE`].
    fn lift(&self, clause: &[cnf::Lit]) -> Option<Vec<Lit>> {
        if clause.contains(&TRUE) {
            return None;
        }
        let open = clause.iter().filter(|&&lit| lit != !TRUE);
        Some(open.map(|lit| self.vars[lit.var().index() - 1].lit(lit.is_positive())).collect())
    }
}

/// Answers questions about one neighbourhood.
struct Prover {
    core: Box<Core>,
    limits: Limits,
}

impl Prover {
    fn new(near: &Neighbourhood, formula: &Formula) -> Self {
        let mut core = Box::new(Core::new(Options::default().plain()));
        core.formula.proof().keeps_lemmas(formula.has_proof());
        core.import(&near.clauses, &[]);
        Self { core, limits: Limits::none().conflicts(formula.tuning().sweep_conflicts) }
    }

    fn has_model(&mut self, assumptions: &[cnf::Lit]) -> Result<bool, Stop> {
        self.core.import(&PackedCnf::default(), assumptions);
        self.core.solve(assumptions, &self.limits).decided()
    }

    fn is_true(&self, lit: cnf::Lit) -> bool {
        self.core.formula.direct_value(lit.var()) == Some(lit.is_positive())
    }

    fn can_differ(&mut self, a: cnf::Lit, b: cnf::Lit) -> Result<bool, Stop> {
        Ok(self.has_model(&[a, !b])? || self.has_model(&[!a, b])?)
    }

    /// The implied units and binary clauses of equivalences, each following from the core's lemmas.
    fn facts(&mut self, near: &Neighbourhood, random: &mut fastrand::Rng) -> Vec<Vec<cnf::Lit>> {
        let mut facts = Vec::new();
        if self.has_model(&[]) != Ok(true) {
            return facts;
        }
        let vars = (0..=near.vars.len()).map(cnf::Var::new);
        let mut classes: Vec<Vec<_>> =
            vec![vars.map(|var| var.lit(self.is_true(var.positive()))).collect()];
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
                Ok(false) if first == TRUE => facts.push(vec![last]),
                Ok(false) => facts.extend([vec![!first, last], vec![first, !last]]),
                Err(_) => {}
            }
            class.pop();
        }
        facts
    }

    /// Splits each class by the model.
    fn refine(&self, classes: Vec<Vec<cnf::Lit>>) -> Vec<Vec<cnf::Lit>> {
        let mut refined = Vec::new();
        for class in classes {
            let (trues, falses): (Vec<_>, Vec<_>) =
                class.into_iter().partition(|&lit| self.is_true(lit));
            refined.extend([trues, falses].into_iter().filter(|half| half.len() > 1));
        }
        refined
    }
}

/// What sweeping remembers from one run to the next.
#[derive(Clone, Default)]
pub struct Sweeping {
    /// The index of the variable that was last swept around.
    centre: usize,
}

impl Sweeping {
    /// Gives whether that has paid.
    pub fn run(&mut self, formula: &mut Formula, budget: u64) -> bool {
        let (limit, before) = (formula.stats.ticks + budget, formula.stats.swept);
        let occurrences = short_occurrences(formula);
        formula.stats.ticks += formula.arena().irredundant_count() as u64;
        let (mut is_settled, mut tried) = (VarTable::new(formula.var_count(), false), 0);
        while tried < formula.var_count() && formula.within(limit) {
            self.centre = (self.centre + 1) % formula.var_count();
            let centre = Var::new(self.centre);
            tried += 1;
            if formula.is_open(centre) && !is_settled[centre] {
                sweep_around(formula, centre, &occurrences, &mut is_settled);
            }
        }
        TRIES_PER_FACT * (formula.stats.swept - before) > tried as u64
    }
}

fn short_occurrences(formula: &Formula) -> Buckets<ClauseRef> {
    let (arena, max_len) = (formula.arena(), formula.tuning().sweep_len);
    let short = || arena.irredundant().filter(|&clause| arena.header(clause).len() <= max_len);
    let mut counts = LitTable::new(formula.var_count(), 0);
    short().flat_map(|clause| arena.lits(clause)).for_each(|&lit| counts[lit] += 1);
    let mut occurrences = Buckets::new(&counts);
    for clause in short() {
        arena.lits(clause).iter().for_each(|&lit| occurrences.push(lit, clause));
    }
    occurrences
}

/// A variable is settled once it has been found equal to another.
fn sweep_around(
    formula: &mut Formula,
    centre: Var,
    occurrences: &Buckets<ClauseRef>,
    is_settled: &mut VarTable<bool>,
) {
    let near = Neighbourhood::around(formula, centre, occurrences);
    let mut prover = Prover::new(&near, formula);
    let facts = prover.facts(&near, formula.random());
    let work = &prover.core.formula.stats;
    let set_up = TICKS_PER_NEIGHBOURHOOD + TICKS_PER_CLAUSE * (near.clauses.len() as u64 - 1);
    formula.stats.ticks += set_up + work.ticks + TICKS_PER_DECISION * work.decisions;
    let mut facts: Vec<_> = facts.iter().filter_map(|fact| near.lift(fact)).collect();
    facts.retain(|fact| !matches!(fact[..], [a, b] if formula.watches().binaries(a).contains(&b)));
    if facts.is_empty() {
        return;
    }
    let lemmas = prover.core.formula.proof().take_lemmas();
    let lemmas: Vec<_> = lemmas.clauses().filter_map(|lemma| near.lift(lemma)).collect();
    lemmas.iter().for_each(|lemma| formula.log_addition(lemma));
    for fact in &facts {
        formula.derive_short(fact);
        is_settled[fact[fact.len() - 1].var()] = true;
    }
    lemmas.iter().filter(|lemma| lemma.len() > 1).for_each(|lemma| formula.log_deletion(lemma));
    formula.stats.swept += facts.len() as u64;
    formula.propagate_root();
}
