//! The assignment at a node of the tree, with propagation on linear rows.

use super::program::Program;
use crate::cnf::Lit;

pub struct Fixing {
    pub values: Vec<Option<bool>>,
    pub trail: Vec<Lit>,
    propagated: usize,
    /// By literal, the rows with it, and its weight there.
    terms: Vec<Vec<(u32, u64)>>,
    /// By row, how much more than its bound the literals weigh that are not false; and its heaviest term.
    slacks: Vec<i128>,
    heaviest: Vec<u64>,
    pub ticks: u64,
}

impl Fixing {
    /// Rows that the program gets later are not propagated.
    pub fn new(program: &Program) -> Self {
        let vars = program.costs.len();
        let (mut terms, mut slacks, mut heaviest) =
            (vec![Vec::new(); 2 * vars], Vec::new(), Vec::new());
        for (index, row) in (0..).zip(&program.rows) {
            row.terms.iter().for_each(|&(weight, lit)| terms[lit.code()].push((index, weight)));
            slacks.push(
                row.terms.iter().map(|term| i128::from(term.0)).sum::<i128>()
                    - i128::from(row.bound),
            );
            heaviest.push(row.heaviest());
        }
        Self {
            values: vec![None; vars],
            trail: Vec::new(),
            propagated: 0,
            terms,
            slacks,
            heaviest,
            ticks: 0,
        }
    }

    /// The variable must be open.
    pub fn assign(&mut self, lit: Lit) {
        let old = self.values[lit.var().index()].replace(lit.is_positive());
        assert!(old.is_none(), "the variable has a value");
        self.trail.push(lit);
        self.terms[(!lit).code()]
            .iter()
            .for_each(|&(row, weight)| self.slacks[row as usize] -= i128::from(weight));
        self.ticks += 1 + self.terms[(!lit).code()].len() as u64;
    }

    /// Keeps the first `kept` literals of the trail, and has `lits` follow them.
    pub fn switch(&mut self, kept: usize, lits: &[Lit]) {
        let common =
            self.trail[kept..].iter().zip(lits).take_while(|(old, new)| old == new).count();
        self.undo(kept + common);
        lits[common..].iter().for_each(|&lit| self.assign(lit));
    }

    fn undo(&mut self, len: usize) {
        for lit in self.trail.drain(len..) {
            self.values[lit.var().index()] = None;
            self.terms[(!lit).code()]
                .iter()
                .for_each(|&(row, weight)| self.slacks[row as usize] += i128::from(weight));
        }
        self.propagated = self.propagated.min(len);
    }

    /// False if a row cannot hold.
    pub fn propagate(&mut self, program: &Program) -> bool {
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            for place in 0..self.terms[(!lit).code()].len() {
                let row = self.terms[(!lit).code()][place].0 as usize;
                let Ok(slack) = u64::try_from(self.slacks[row]) else { return false };
                if slack < self.heaviest[row] {
                    for &(weight, other) in &program.rows[row].terms {
                        if weight > slack && self.values[other.var().index()].is_none() {
                            self.assign(other);
                        }
                    }
                    self.ticks += program.rows[row].terms.len() as u64 / 4;
                }
            }
        }
        true
    }
}
