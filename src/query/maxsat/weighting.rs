//! Local search with dynamic weights (Chu, Cai and Luo, 2023; for linear rows, Chu et al., 2023).
//!
//! It flips the variable that most lowers the weight of the broken constraints. Where none does, those
//! get heavier: the hard ones always, and the soft ones while there is a solution that is no better than
//! the best. So it crosses the border of the solutions again and again, each time at another place.

use fastrand::Rng;

use super::incumbent::Incumbent;
use super::rows::Rows;
use crate::cnf::{Lit, Var};
use crate::limits::Stop;
use crate::query::turn::Turn;

/// How many improving variables are drawn, of which the best is flipped.
const DRAWS: usize = 50;
/// At a local optimum, one flip in so many is at random.
const FLIPS_PER_RANDOM: u32 = 100;
/// What a broken hard constraint gains, and what a soft clause of average weight does.
const HARD_STEP: i64 = 1 << 12;
const SOFT_STEP: i64 = 1 << 12;
/// How often a soft clause gains weight at most. No one limit suits all problems, so each try draws one.
const MAX_SOFT_STEPS: [i64; 4] = [10, 50, 200, 1000];
/// After so many flips without a better solution, and so many more for each variable, a try ends.
const PATIENCE: u64 = if cfg!(test) { 10 } else { 50_000 };
const PATIENCE_PER_VAR: u64 = 20;
const ABSENT: u32 = u32::MAX;

/// A set of small numbers, with constant time for all that is done to it.
#[derive(Default)]
struct Set {
    members: Vec<u32>,
    places: Vec<u32>,
}

impl Set {
    fn below(limit: usize) -> Self {
        Self { members: Vec::new(), places: vec![ABSENT; limit] }
    }

    #[inline]
    fn set(&mut self, item: usize, is_member: bool) {
        let place = self.places[item];
        if is_member && place == ABSENT {
            self.places[item] = self.members.len() as u32;
            self.members.push(item as u32);
        } else if !is_member && place != ABSENT {
            self.places[self.members[self.members.len() - 1] as usize] = place;
            self.members.swap_remove(place as usize);
            self.places[item] = ABSENT;
        }
    }
}

/// The state of a clause. The hard ones come first.
#[derive(Clone, Copy, Default)]
struct Support {
    weight: i64,
    true_count: u32,
    /// The XOR of the variables of its true literals.
    true_vars: u32,
}

/// The state of a linear row. It is charged its `weight` for each average term that it falls short by.
#[derive(Clone, Copy, Default)]
struct Load {
    weight: i64,
    sum: u64,
    mean_term: f64,
    max_term: u64,
}

/// What flipping each variable would gain.
#[derive(Default)]
struct Scores {
    of: Vec<i64>,
    positive: Set,
}

impl Scores {
    #[inline]
    fn add(&mut self, var: usize, gain: i64) {
        self.of[var] += gain;
        self.positive.set(var, self.of[var] > 0);
    }
}

pub(super) struct Weighting<'a> {
    rows: &'a Rows,
    /// By literal, the clauses with it; by variable, the linear rows with it, and its term there.
    occurrences: Vec<Vec<u32>>,
    terms: Vec<Vec<(u32, u64, Lit)>>,
    /// By soft clause, what it gains at a time.
    steps: Vec<i64>,
    max_soft_steps: i64,
    values: Vec<bool>,
    supports: Vec<Support>,
    loads: Vec<Load>,
    scores: Scores,
    broken_hard: Set,
    broken_linear: Set,
    broken_soft: Set,
    cost: u64,
    /// By variable, the number of its latest flip.
    flipped_at: Vec<u64>,
    flips: u64,
    give_up_at: u64,
    ticks: u64,
    random: Rng,
}

impl<'a> Weighting<'a> {
    pub fn new(rows: &'a Rows, seed: u64) -> Self {
        let vars = rows.vars;
        let (mut occurrences, mut terms) = (vec![Vec::new(); 2 * vars], vec![Vec::new(); vars]);
        for (index, clause) in (0..).zip(rows.hard.clauses().chain(rows.soft.clauses())) {
            clause.iter().for_each(|lit| occurrences[lit.code()].push(index));
        }
        for (index, row) in (0..).zip(&rows.linear) {
            row.terms
                .iter()
                .for_each(|&(weight, lit)| terms[lit.var().index()].push((index, weight, lit)));
        }
        let mean = rows.weights.iter().sum::<u64>() as f64 / rows.weights.len() as f64;
        let step = |&weight: &u64| (SOFT_STEP as f64 * weight as f64 / mean).ceil() as i64;
        Self {
            rows,
            occurrences,
            terms,
            steps: rows.weights.iter().map(step).collect(),
            max_soft_steps: 0,
            values: vec![false; vars],
            supports: Vec::new(),
            loads: Vec::new(),
            scores: Scores::default(),
            broken_hard: Set::default(),
            broken_linear: Set::default(),
            broken_soft: Set::default(),
            cost: 0,
            flipped_at: vec![0; vars],
            flips: 0,
            give_up_at: 0,
            ticks: 0,
            random: Rng::with_seed(seed),
        }
    }

    pub fn run(&mut self, incumbent: &mut Incumbent<'_>, turn: &mut Turn) -> Result<(), Stop> {
        // Checking a solution takes a pass over the problem, so only the last of a descent is offered.
        let mut record = None;
        while !incumbent.is_optimal() {
            if self.flips >= self.give_up_at {
                self.restart(&incumbent.values);
            }
            let is_better = self.is_feasible() && self.cost < incumbent.upper;
            let var = self.best_improving();
            if is_better && record.as_ref().is_none_or(|&(cost, _)| self.cost < cost) {
                self.ticks += self.values.len() as u64 / 64;
                record = Some((self.cost, self.values.clone()));
            }
            let ending = turn.charge(std::mem::take(&mut self.ticks));
            if let Some((_, values)) = record.take_if(|_| var.is_none() || ending.is_err()) {
                incumbent.offer_values(&values);
                self.renew_patience();
            }
            ending?;
            if let Some(var) = var.or_else(|| self.escape()) {
                self.flip(var);
            }
            self.ticks += 1;
        }
        Ok(())
    }

    fn renew_patience(&mut self) {
        self.give_up_at = self.flips + PATIENCE + PATIENCE_PER_VAR * self.rows.vars as u64;
    }

    fn is_feasible(&self) -> bool {
        self.broken_hard.members.is_empty() && self.broken_linear.members.is_empty()
    }

    fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.var().index()] == lit.is_positive()
    }

    fn clause(&self, index: usize) -> &'a [Lit] {
        let Rows { hard, soft, .. } = self.rows;
        index.checked_sub(hard.len()).map_or_else(|| &hard[index], |index| &soft[index])
    }

    /// Forgets the weights, and goes back to the `best` solution, if there is one.
    fn restart(&mut self, best: &[Lit]) {
        let (rows, vars) = (self.rows, self.rows.vars);
        best.iter().for_each(|lit| self.values[lit.var().index()] = lit.is_positive());
        self.scores = Scores { of: vec![0; vars], positive: Set::below(vars) };
        [self.broken_hard, self.broken_linear, self.broken_soft] =
            [rows.hard.len(), rows.linear.len(), rows.soft.len()].map(Set::below);
        self.cost = 0;
        self.max_soft_steps = MAX_SOFT_STEPS[self.random.usize(..MAX_SOFT_STEPS.len())];
        self.renew_patience();
        self.supports.clear();
        for index in 0..rows.hard.len() + rows.soft.len() {
            let mut support = Support::default();
            for lit in self.clause(index).iter().filter(|&&lit| self.is_true(lit)) {
                support.true_count += 1;
                support.true_vars ^= lit.var().index() as u32;
            }
            self.supports.push(support);
            if support.true_count == 0 {
                self.note_broken(index, true);
            }
            self.raise_clause(index, if index < rows.hard.len() { HARD_STEP } else { 0 });
        }
        self.loads.clear();
        for (index, row) in rows.linear.iter().enumerate() {
            let mean_term =
                row.terms.iter().map(|term| term.0).sum::<u64>() as f64 / row.terms.len() as f64;
            let sum = row.sum(&self.values);
            self.loads.push(Load { weight: HARD_STEP, sum, mean_term, max_term: row.heaviest() });
            self.broken_linear.set(index, sum < row.bound);
            self.score_row(index, 1);
        }
    }

    /// Of some improving variables the best, and of those the one that has rested longest.
    fn best_improving(&mut self) -> Option<usize> {
        let candidates = &self.scores.positive.members;
        let merit = |&var: &usize| (self.scores.of[var], !self.flipped_at[var]);
        self.ticks += candidates.len().min(DRAWS) as u64 / 2;
        if candidates.len() <= DRAWS {
            return candidates.iter().map(|&var| var as usize).max_by_key(merit);
        }
        (0..DRAWS)
            .map(|_| candidates[self.random.usize(..candidates.len())] as usize)
            .max_by_key(merit)
    }

    /// Raises weights, and gives a variable that mends a broken constraint.
    fn escape(&mut self) -> Option<usize> {
        let hard_count = self.rows.hard.len();
        for place in 0..self.broken_hard.members.len() {
            self.raise_clause(self.broken_hard.members[place] as usize, HARD_STEP);
        }
        for place in 0..self.broken_linear.members.len() {
            let index = self.broken_linear.members[place] as usize;
            self.score_row(index, -1);
            self.loads[index].weight += HARD_STEP;
            self.score_row(index, 1);
        }
        if self.is_feasible() {
            for place in 0..self.broken_soft.members.len() {
                let index = self.broken_soft.members[place] as usize;
                if self.supports[hard_count + index].weight
                    < self.max_soft_steps * self.steps[index]
                {
                    self.raise_clause(hard_count + index, self.steps[index]);
                }
            }
        }
        let mut draw = |set: &Set| self.random.choice(&set.members).map(|&index| index as usize);
        let (row, hard, soft) =
            (draw(&self.broken_linear), draw(&self.broken_hard), draw(&self.broken_soft));
        let lits: Vec<_> = match (hard, row) {
            (Some(index), _) => self.clause(index).to_vec(),
            (None, Some(index)) => {
                self.rows.linear[index].terms.iter().map(|term| term.1).collect()
            }
            (None, None) => self.clause(hard_count + soft?).to_vec(),
        };
        let vars: Vec<_> = lits
            .into_iter()
            .filter(|&lit| !self.is_true(lit))
            .map(|lit| lit.var().index())
            .collect();
        if self.random.u32(..FLIPS_PER_RANDOM) == 0 {
            return self.random.choice(vars);
        }
        vars.into_iter().max_by_key(|&var| (self.scores.of[var], !self.flipped_at[var]))
    }

    fn raise_clause(&mut self, index: usize, step: i64) {
        let support = &mut self.supports[index];
        support.weight += step;
        match *support {
            Support { true_count: 0, .. } => self.score_clause(index, step),
            Support { true_count: 1, true_vars, .. } => self.scores.add(true_vars as usize, -step),
            _ => {}
        }
    }

    #[inline]
    fn score_clause(&mut self, index: usize, gain: i64) {
        let clause = self.clause(index);
        self.ticks += 1 + clause.len() as u64 / 2;
        clause.iter().for_each(|lit| self.scores.add(lit.var().index(), gain));
    }

    /// Adds the row's part to the scores, or with a `sign` of -1 takes it out again.
    fn score_row(&mut self, index: usize, sign: i64) {
        let (row, load) = (&self.rows.linear[index], self.loads[index]);
        if load.sum >= row.bound + load.max_term {
            return;
        }
        let scale = load.weight as f64 / load.mean_term;
        let penalty = |sum: u64| (row.bound.saturating_sub(sum) as f64 * scale).ceil() as i64;
        let now = penalty(load.sum);
        for &(weight, lit) in &row.terms {
            let sum = if self.is_true(lit) { load.sum - weight } else { load.sum + weight };
            self.scores.add(lit.var().index(), sign * (now - penalty(sum)));
        }
        self.ticks += row.terms.len() as u64 / 2;
    }

    fn note_broken(&mut self, index: usize, is_broken: bool) {
        let Some(soft) = index.checked_sub(self.rows.hard.len()) else {
            return self.broken_hard.set(index, is_broken);
        };
        self.broken_soft.set(soft, is_broken);
        let weight = self.rows.weights[soft];
        self.cost = if is_broken { self.cost + weight } else { self.cost - weight };
    }

    fn flip(&mut self, var: usize) {
        let gained = Var::new(var).lit(!self.values[var]);
        (0..self.terms[var].len())
            .for_each(|place| self.score_row(self.terms[var][place].0 as usize, -1));
        self.values[var] = gained.is_positive();
        for place in 0..self.terms[var].len() {
            let (index, weight, lit) = self.terms[var][place];
            let (index, load) = (index as usize, &mut self.loads[index as usize]);
            load.sum = if lit == gained { load.sum + weight } else { load.sum - weight };
            self.broken_linear.set(index, load.sum < self.rows.linear[index].bound);
            self.score_row(index, 1);
        }
        for (lit, is_gain) in [(gained, true), (!gained, false)] {
            self.ticks += self.occurrences[lit.code()].len() as u64 / 2;
            for place in 0..self.occurrences[lit.code()].len() {
                let index = self.occurrences[lit.code()][place] as usize;
                let support = &mut self.supports[index];
                // The clause as it is without this literal.
                let others = support.true_count - u32::from(!is_gain);
                let other_vars = support.true_vars ^ if is_gain { 0 } else { var as u32 };
                (support.true_count, support.true_vars) =
                    (others + u32::from(is_gain), support.true_vars ^ var as u32);
                let change = if is_gain { support.weight } else { -support.weight };
                if others == 0 {
                    self.score_clause(index, -change);
                    self.scores.add(var, -change);
                    self.note_broken(index, !is_gain);
                } else if others == 1 {
                    self.scores.add(other_vars as usize, change);
                }
            }
        }
        self.flips += 1;
        self.flipped_at[var] = self.flips;
    }
}
