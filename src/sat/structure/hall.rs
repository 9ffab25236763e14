//! Finds pigeons that do not fit their holes.
//!
//! Pigeons are clauses with no literal in common. Holes are sets of their literals of which at most one
//! is true. A model gives each pigeon a hole of its own, so where there is no such matching (Hall,
//! 1935) there is no model.

use super::exclusion::Exclusions;
use crate::cnf::{Cnf, Lit};

const NONE: u32 = u32::MAX;
/// The ticks that any formula may cost.
const LEAST_EFFORT: u64 = 300_000;

/// For each pigeon, its holes and the literal that puts it in each. There is one hole too few.
pub(super) type Table = Vec<Vec<(u32, Lit)>>;

struct Search<'a> {
    cnf: &'a Cnf,
    exclusions: &'a mut Exclusions,
    /// By literal, the clauses with it whose every literal has a rival.
    candidates: Vec<Vec<u32>>,
    has_been_pigeon: Vec<bool>,
    /// By literal, its pigeon and its hole.
    owners: Vec<u32>,
    holes: Vec<u32>,
    ticks: u64,
    limit: u64,
}

pub(super) fn crowd(cnf: &Cnf, exclusions: &mut Exclusions, ticks: &mut u64) -> Option<Table> {
    let degree = |&lit: &Lit| exclusions.direct(lit).len();
    let mut seeds: Vec<_> =
        (0..cnf.len()).filter(|&c| cnf[c].iter().all(|lit| degree(lit) > 0)).collect();
    seeds.sort_by_key(|&clause| std::cmp::Reverse(cnf[clause].len()));
    // A full pigeonhole formula is about as large as one pigeon's length times its rivals.
    let longest = &cnf[*seeds.first()?];
    let promise = longest.len() * longest.len() * longest.iter().map(degree).min()?;
    let limit = LEAST_EFFORT + 16 * promise.min(2 * cnf.len()) as u64;
    let mut candidates = vec![Vec::new(); 2 * cnf.var_count()];
    seeds.truncate(limit as usize / 8);
    for &clause in &seeds {
        cnf[clause].iter().for_each(|lit| candidates[lit.code()].push(clause as u32));
    }
    let [owners, holes] = [(); 2].map(|()| vec![NONE; candidates.len()]);
    let has_been_pigeon = vec![false; cnf.len()];
    let mut search =
        Search { cnf, exclusions, candidates, has_been_pigeon, owners, holes, ticks: 0, limit };
    let found = seeds.into_iter().find_map(|seed| search.try_seed(seed));
    *ticks += search.ticks + cnf.len() as u64 / 4;
    found
}

impl Search<'_> {
    fn try_seed(&mut self, seed: usize) -> Option<Table> {
        if self.has_been_pigeon[seed] || self.ticks > self.limit {
            return None;
        }
        let pigeons = self.gather(seed);
        let lits = || pigeons.iter().flat_map(|&pigeon| &self.cnf[pigeon]).copied();
        let (mut holes, all): (_, Vec<_>) = (0, lits().collect());
        for &lit in &all {
            if self.holes[lit.code()] == NONE {
                self.dig(lit, holes);
                holes += 1;
            }
        }
        let row = |&pigeon: &usize| {
            self.cnf[pigeon].iter().map(|&lit| (self.holes[lit.code()], lit)).collect()
        };
        let table = pigeons.iter().map(row).collect();
        all.iter().for_each(|lit| [self.owners[lit.code()], self.holes[lit.code()]] = [NONE; 2]);
        self.unmatched(table, holes as usize)
    }

    /// Takes on the clause as a pigeon, unless it shares a literal with one.
    fn adopt(&mut self, clause: usize, pigeons: &mut Vec<usize>) {
        self.ticks += 1;
        if self.cnf[clause].iter().all(|lit| self.owners[lit.code()] == NONE) {
            self.cnf[clause].iter().for_each(|lit| self.owners[lit.code()] = clause as u32);
            self.has_been_pigeon[clause] = true;
            pigeons.push(clause);
        }
    }

    /// The seed, and again and again the clauses of the rivals of a pigeon's literals.
    fn gather(&mut self, seed: usize) -> Vec<usize> {
        let (cnf, mut pigeons, mut rivals, mut next) = (self.cnf, Vec::new(), Vec::new(), 0);
        self.adopt(seed, &mut pigeons);
        while let Some(&pigeon) = pigeons.get(next).filter(|_| self.ticks < self.limit) {
            next += 1;
            for &lit in &cnf[pigeon] {
                self.exclusions.find(lit, &mut rivals);
                self.ticks += rivals.len() as u64;
                for rival in &rivals {
                    for index in 0..self.candidates[rival.code()].len() {
                        // The links of a ladder are clauses too, but no pigeons.
                        let clause = self.candidates[rival.code()][index] as usize;
                        if self.owners[rival.code()] == NONE
                            && (cnf[clause].len() > 2 || cnf[seed].len() <= 4)
                        {
                            self.adopt(clause, &mut pigeons);
                        }
                    }
                }
            }
        }
        pigeons
    }

    /// Makes a hole of `first` and as many literals of other pigeons as can join, greedily.
    fn dig(&mut self, first: Lit, hole: u32) {
        let (mut open, mut rivals) = (Vec::new(), Vec::new());
        if self.ticks < 2 * self.limit {
            self.exclusions.find(first, &mut open);
        }
        open.retain(|lit| self.owners[lit.code()] != NONE && self.holes[lit.code()] == NONE);
        let mut member = Some(first);
        while let Some(lit) = member {
            self.holes[lit.code()] = hole;
            if !open.is_empty() {
                self.exclusions.find(lit, &mut rivals);
                self.ticks += (rivals.len() + open.len()) as u64;
            }
            let owner = self.owners[lit.code()];
            open.retain(|&other| {
                self.exclusions.was_found(other) && self.owners[other.code()] != owner
            });
            member = open.pop();
        }
    }

    /// Matches by augmenting paths. A search that fails has met one pigeon more than holes.
    fn unmatched(&mut self, mut table: Table, holes: usize) -> Option<Table> {
        let (mut tenants, mut homes) = (vec![NONE; holes], vec![NONE; table.len()]);
        // By hole: the last search that reached it, and from which pigeon.
        let mut visits = vec![(NONE, NONE); holes];
        for start in 0..table.len() as u32 {
            let (mut met, mut next, mut free) = (vec![start], 0, None);
            while let Some(&pigeon) = met.get(next).filter(|_| free.is_none()) {
                next += 1;
                self.ticks += table[pigeon as usize].len() as u64;
                for &(hole, _) in &table[pigeon as usize] {
                    if visits[hole as usize].0 != start {
                        visits[hole as usize] = (start, pigeon);
                        match tenants[hole as usize] {
                            NONE => free = Some(hole),
                            tenant => met.push(tenant),
                        }
                    }
                }
            }
            let Some(mut hole) = free else {
                return Some(
                    met.into_iter()
                        .map(|pigeon| std::mem::take(&mut table[pigeon as usize]))
                        .collect(),
                );
            };
            while hole != NONE {
                let pigeon = visits[hole as usize].1;
                tenants[hole as usize] = pigeon;
                hole = std::mem::replace(&mut homes[pigeon as usize], hole);
            }
            if self.ticks > 3 * self.limit {
                break;
            }
        }
        None
    }
}
