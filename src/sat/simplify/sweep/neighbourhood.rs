//! The clauses around a variable, with the literals that sweeping has found equal taken for one.

use crate::cnf::{self, Cnf};
use crate::sat::cdcl::{Buckets, ClauseRef, Formula, Lit, LitTable, Var, VarTable};
use crate::sat::tuning::Tuning;

/// The first variable of every neighbourhood.
pub const TRUE: cnf::Lit = cnf::Var::new(0).positive();
/// Neighbourhoods double so many times at most.
const MAX_DOUBLINGS: u32 = 3;

/// Some clauses, over variables of their own.
pub struct Neighbourhood {
    /// The formula's variable for each of those after [`TRUE`].
    vars: Vec<Var>,
    /// The first is the unit [`TRUE`].
    pub clauses: Cnf,
    /// The places of those in which two literals have become one.
    shortened: Vec<usize>,
}

impl Neighbourhood {
    pub fn var_count(&self) -> usize {
        1 + self.vars.len()
    }

    /// The formula's literal; not for the constant.
    pub fn lit(&self, lit: cnf::Lit) -> Lit {
        self.vars[lit.var().index() - 1].lit(lit.is_positive())
    }

    /// The clause in the formula's variables; `None` if it has [`TRUE`].
    pub fn lift(&self, clause: &[cnf::Lit]) -> Option<Vec<Lit>> {
        let open = clause.iter().filter(|&&lit| lit != !TRUE);
        (!clause.contains(&TRUE)).then(|| open.map(|&lit| self.lit(lit)).collect())
    }

    /// The clauses that propagate sooner than their originals, and which a proof therefore needs.
    pub fn shortened(&self) -> impl Iterator<Item = &[cnf::Lit]> {
        self.shortened.iter().map(|&place| &self.clauses[place])
    }
}

/// The formula as a graph.
pub struct Surroundings {
    occurrences: Buckets<ClauseRef>,
    /// For each variable, the literal that stands for its class; and the next in a ring of that class.
    representatives: VarTable<Lit>,
    ring: VarTable<Var>,
    /// Each variable's number in the neighbourhood that is being built, or 0.
    numbers: VarTable<u32>,
    buffer: Vec<Lit>,
}

impl Surroundings {
    pub fn new(formula: &mut Formula) -> Self {
        formula.stats.ticks += formula.arena().irredundant_count() as u64;
        let (arena, max_len) = (formula.arena(), formula.tuning().sweep_len);
        let short = || arena.irredundant().filter(|&clause| arena.header(clause).len() <= max_len);
        let mut counts = LitTable::new(formula.var_count(), 0);
        short().flat_map(|clause| arena.lits(clause)).for_each(|&lit| counts[lit] += 1);
        let mut occurrences = Buckets::new(&counts);
        for clause in short() {
            arena.lits(clause).iter().for_each(|&lit| occurrences.push(lit, clause));
        }
        Self {
            occurrences,
            representatives: formula.vars().map(Var::positive).collect(),
            ring: formula.vars().collect(),
            numbers: VarTable::new(formula.var_count(), 0),
            buffer: Vec::new(),
        }
    }

    fn representative(&self, lit: Lit) -> Lit {
        self.representatives[lit.var()].negated_if(!lit.is_positive())
    }

    pub fn is_representative(&self, var: Var) -> bool {
        self.representatives[var].var() == var
    }

    /// Has one representative stand for the class of another. The formula must have their equivalence
    /// as binary clauses.
    pub fn merge(&mut self, old: Lit, new: Lit) {
        debug_assert!(self.is_representative(old.var()) && self.is_representative(new.var()));
        let mut member = old.var();
        while self.representatives[member].var() == old.var() {
            self.representatives[member] = new.negated_if(self.representatives[member] != old);
            member = self.ring[member];
        }
        self.ring.swap(old.var().index(), new.var().index());
    }

    /// Breadth first from the centre, with room that grows with the `cycles` through all variables.
    pub fn around(&mut self, centre: Var, cycles: u32, formula: &mut Formula) -> Neighbourhood {
        let mut near =
            Neighbourhood { vars: vec![centre], clauses: Cnf::new(), shortened: Vec::new() };
        near.clauses.add_clause(&[TRUE]);
        self.numbers[centre] = 1;
        let Tuning { sweep_depth, sweep_vars, sweep_clauses, .. } = *formula.tuning();
        let [max_vars, max_clauses] =
            [sweep_vars, sweep_clauses].map(|most| most << cycles.min(MAX_DOUBLINGS));
        // Clauses that are passed over count too, so that a large class or a long list costs little.
        let (mut room, mut layer) = (4 * max_clauses, 0..1);
        'layers: for _ in 0..sweep_depth {
            for index in layer.clone() {
                let mut member = near.vars[index];
                loop {
                    for lit in [true, false].map(|value| member.lit(value)) {
                        let binaries = formula.watches().binaries(lit);
                        for place in 0..binaries.len() + self.occurrences[lit].len() {
                            if room == 0
                                || near.vars.len() >= max_vars
                                || near.clauses.len() > max_clauses
                            {
                                break 'layers;
                            }
                            room -= 1;
                            if let Some(&other) = binaries.get(place) {
                                self.add(&mut near, &[lit, other], index, formula);
                            } else {
                                let clause = self.occurrences[lit][place - binaries.len()];
                                self.add(&mut near, formula.arena().lits(clause), index, formula);
                            }
                        }
                    }
                    member = self.ring[member];
                    if member == near.vars[index] {
                        break;
                    }
                }
            }
            layer = layer.end..near.vars.len();
        }
        near.vars.iter().for_each(|&var| self.numbers[var] = 0);
        formula.stats.ticks += (4 * max_clauses - room) as u64;
        near
    }

    /// Adds a clause of the neighbourhood's variable at `index`, unless an earlier one has brought it.
    fn add(&mut self, near: &mut Neighbourhood, lits: &[Lit], index: usize, formula: &Formula) {
        let mut is_shortened = false;
        self.buffer.clear();
        for &lit in lits {
            let lit = self.representative(lit);
            let is_earlier = (1..=index).contains(&(self.numbers[lit.var()] as usize));
            if is_earlier || formula.trail().is_true(lit) || self.buffer.contains(&!lit) {
                return;
            } else if self.buffer.contains(&lit) {
                is_shortened = true;
            } else if formula.trail().is_free(lit) {
                self.buffer.push(lit);
            }
        }
        let local = |lit: &Lit| {
            if self.numbers[lit.var()] == 0 {
                near.vars.push(lit.var());
                self.numbers[lit.var()] = near.vars.len() as u32;
            }
            cnf::Var::new(self.numbers[lit.var()] as usize).lit(lit.is_positive())
        };
        let clause: Vec<_> = self.buffer.iter().map(local).collect();
        near.shortened.extend(is_shortened.then_some(near.clauses.len()));
        near.clauses.add_clause(&clause);
    }
}
