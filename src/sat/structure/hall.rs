//! Finds pigeons that do not fit their holes.
//!
//! Pigeons are clauses with no literal in common. Holes are sets of their literals of which at most one
//! is true. A model gives each pigeon a hole of its own, so where there is no such matching (Hall,
//! 1935) there is no model.

use rustc_hash::FxHashSet;

use super::exclusion::Exclusions;
use crate::cnf::{Cnf, Lit};

const NONE: u32 = u32::MAX;
/// Beside a longer pigeon, a binary clause is most likely a link of a ladder.
const SHORT_SEED: usize = 4;
/// The ticks granted for each clause of a full pigeonhole formula around the longest pigeon.
const EFFORT_PER_CLAUSE: u64 = 16;
/// No more clauses are tried than the effort could pay for at this price.
const LEAST_TICKS_PER_LITERAL: u64 = 2;

/// For each pigeon, its holes and the literal that puts it in each. There is one hole too few.
pub(super) type Table = Vec<Vec<(u32, Lit)>>;

#[derive(Default)]
pub(super) struct Outcome {
    pub violator: Option<Table>,
    /// More effort might have found one.
    pub is_cut_off: bool,
    /// The sets of pigeons that were matched with their holes.
    pub matchings: u64,
    pub ticks: u64,
}

struct Search<'a> {
    cnf: &'a Cnf,
    exclusions: &'a mut Exclusions,
    /// Literal by literal, the clauses with it that may be pigeons; and where each literal's start.
    candidates: Vec<u32>,
    starts: Vec<u32>,
    has_been_pigeon: Vec<bool>,
    /// By literal, its pigeon and its hole.
    owners: Vec<u32>,
    holes: Vec<u32>,
    matchings: u64,
    ticks: u64,
    limit: u64,
}

/// The indices of those sorted clauses that could be pigeons, longest first.
pub(super) fn possible_pigeons(cnf: &Cnf, exclusions: &Exclusions) -> Vec<u32> {
    let could_be = |&clause: &u32| exclusions.may_be_pigeon(&cnf[clause as usize]);
    let mut pigeons: Vec<_> = (0..cnf.len() as u32).filter(could_be).collect();
    pigeons.sort_by_key(|&clause| std::cmp::Reverse(cnf[clause as usize].len()));
    pigeons
}

/// Tries the `seeds` in their order.
pub(super) fn find_violator(
    cnf: &Cnf,
    exclusions: &mut Exclusions,
    seeds: &[u32],
    effort: u64,
) -> Outcome {
    let (scan, lits) = (cnf.len() as u64 / 4, |&seed: &u32| &cnf[seed as usize]);
    let Some(first) = seeds.first().map(lits) else {
        return Outcome { ticks: scan, ..Outcome::default() };
    };
    // A full pigeonhole formula is about as large as one pigeon's length squared, times its rivals.
    let rivals = first.iter().map(|&lit| exclusions.direct(lit).len()).min().unwrap_or(0);
    let promise = first.len().saturating_pow(2).saturating_mul(rivals).min(2 * cnf.len());
    let limit = effort.saturating_add(EFFORT_PER_CLAUSE * promise as u64);
    let mut literals = 0;
    let is_affordable = |seed: &&u32| {
        literals += lits(seed).len() as u64;
        literals * LEAST_TICKS_PER_LITERAL <= limit
    };
    let (seeds, left_out) = seeds.split_at(seeds.iter().take_while(is_affordable).count());

    let mut starts = vec![0; 2 * cnf.var_count() + 1];
    seeds.iter().flat_map(lits).for_each(|lit| starts[lit.code()] += 1);
    (1..starts.len()).for_each(|code| starts[code] += starts[code - 1]);
    let mut candidates = vec![0; starts[starts.len() - 1] as usize];
    for seed in seeds.iter().rev() {
        for lit in lits(seed) {
            starts[lit.code()] -= 1;
            candidates[starts[lit.code()] as usize] = *seed;
        }
    }
    let [owners, holes] = [(); 2].map(|()| vec![NONE; 2 * cnf.var_count()]);
    let mut search = Search {
        cnf,
        exclusions,
        candidates,
        starts,
        has_been_pigeon: vec![false; cnf.len()],
        owners,
        holes,
        matchings: 0,
        ticks: 0,
        limit,
    };
    let violator = seeds.iter().find_map(|&seed| search.try_seed(seed as usize));
    let Search { matchings, ticks, .. } = search;
    violator.iter().for_each(|table| assert_is_violator(table, exclusions));
    Outcome {
        violator,
        is_cut_off: !left_out.is_empty() || ticks >= limit,
        matchings,
        ticks: ticks + scan,
    }
}

/// Without a proof nothing else checks the argument, so its premises are checked here: no literal
/// serves two pigeons, any two in one hole exclude each other, and the holes are fewer than the pigeons.
fn assert_is_violator(table: &Table, exclusions: &mut Exclusions) {
    let mut seats = table.concat();
    let distinct: FxHashSet<_> = seats.iter().map(|&(_, lit)| lit).collect();
    assert_eq!(distinct.len(), seats.len(), "two pigeons share a literal");
    seats.sort_unstable();
    let holes = || seats.chunk_by(|a, b| a.0 == b.0);
    assert!(holes().count() < table.len(), "the pigeons fit");
    let (mut rivals, mut unseen) = (Vec::new(), FxHashSet::default());
    for hole in holes() {
        unseen.clear();
        for &(_, lit) in hole {
            exclusions.find(lit, &mut rivals);
            // The search has a limit, so a pair may show from one side only.
            for &(_, other) in hole.iter().filter(|s| s.1 != lit && !exclusions.was_found(s.1)) {
                assert!(unseen.insert([lit.min(other), lit.max(other)]), "a hole takes two");
            }
        }
    }
}

impl Search<'_> {
    fn try_seed(&mut self, seed: usize) -> Option<Table> {
        if self.has_been_pigeon[seed] || self.ticks > self.limit {
            return None;
        }
        let pigeons = self.gather(seed, false);
        let has_binary = pigeons[1..].iter().any(|&pigeon| self.cnf[pigeon].len() == 2);
        self.try_pigeons(&pigeons).or_else(|| {
            let pigeons = has_binary.then(|| self.gather(seed, true))?;
            self.try_pigeons(&pigeons)
        })
    }

    fn try_pigeons(&mut self, pigeons: &[usize]) -> Option<Table> {
        self.matchings += u64::from(pigeons.len() > 1);
        let lits = || pigeons.iter().flat_map(|&pigeon| &self.cnf[pigeon]).copied();
        let (mut holes, all): (_, Vec<_>) = (0, lits().collect());
        for &lit in &all {
            if self.holes[lit.code()] == NONE {
                self.grow_hole(lit, holes);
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

    /// Whether a binary clause looks like a link of a ladder that keeps a hole to one pigeon.
    fn is_link(&self, clause: usize) -> bool {
        let is_shared = |lit: Lit| self.exclusions.direct(!lit).len() > 1;
        self.cnf[clause].iter().any(|&lit| self.owners[(!lit).code()] != NONE || is_shared(lit))
    }

    /// The seed, and again and again the clauses of the rivals of a pigeon's literals. Binary clauses are
    /// pigeons only beside a short seed; and if it `shuns_links`, only those that are left to be.
    fn gather(&mut self, seed: usize, shuns_links: bool) -> Vec<usize> {
        let (cnf, mut pigeons, mut rivals, mut next) = (self.cnf, Vec::new(), Vec::new(), 0);
        let mut binaries = Vec::new();
        self.adopt(seed, &mut pigeons);
        while self.ticks < self.limit {
            let Some(&pigeon) = pigeons.get(next) else {
                match binaries.pop() {
                    Some(clause) if self.is_link(clause) => {}
                    Some(clause) => self.adopt(clause, &mut pigeons),
                    None => break,
                }
                continue;
            };
            next += 1;
            for &lit in &cnf[pigeon] {
                self.exclusions.find(lit, &mut rivals);
                self.ticks += rivals.len() as u64;
                for &rival in &rivals {
                    for place in self.starts[rival.code()]..self.starts[rival.code() + 1] {
                        let clause = self.candidates[place as usize] as usize;
                        if self.owners[rival.code()] != NONE {
                            break;
                        } else if cnf[clause].len() == 2 && shuns_links {
                            binaries.push(clause);
                        } else if cnf[clause].len() > 2 || cnf[seed].len() <= SHORT_SEED {
                            self.adopt(clause, &mut pigeons);
                        }
                    }
                }
            }
        }
        pigeons
    }

    /// Makes a hole of `first` and as many literals of other pigeons as can join, greedily.
    fn grow_hole(&mut self, first: Lit, hole: u32) {
        let (mut open, mut rivals) = (Vec::new(), Vec::new());
        if self.ticks < 2 * self.limit {
            self.exclusions.find(first, &mut open);
        }
        open.retain(|lit| self.owners[lit.code()] != NONE && self.holes[lit.code()] == NONE);
        // The nearest rivals go first: a binary pigeon makes distant ones of another hole's literals.
        open.reverse();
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
