//! Branch and bound for the heaviest set of soft literals of which no two are rivals: the method of the
//! clique solvers (Tomita and Seki, 2003; San Segundo et al., 2011). It suits dense rivalries.
//!
//! At each node the candidates are covered by sets of mutual rivals. Each set pays the least weight left
//! among its members, and no solution gains more than all sets pay. The solver is asked about every set of
//! literals that would beat the incumbent, so further constraints cost time but never make it wrong.

use fixedbitset::FixedBitSet;

use super::exclusive::Rivalry;
use super::incumbent::Incumbent;
use crate::cnf::Lit;
use crate::limits::Stop;
use crate::query::turn::Turn;
use crate::sat::Solver;

const MAX_SOFTS: usize = 2048;
/// At least one pair in so many must be rivals.
const MAX_SPARSENESS: usize = 20;
/// When the solver has refused so many sets, the rivalries are not what makes the problem hard.
const MAX_REFUSALS: u32 = 10;

struct Node {
    /// Of the literals chosen on the way here.
    weight: u64,
    /// Those that may join them.
    candidates: FixedBitSet,
    /// Candidates to try, the last first, each with what it and all before it can add at most.
    branches: Vec<(usize, u64)>,
}

pub(super) struct Packing {
    solver: Solver,
    /// Those with few rivals first, since the cover then leaves fewer branches.
    softs: Vec<(u64, Lit)>,
    rivals: Vec<FixedBitSet>,
    /// The cost if no soft literal were true.
    worst: u64,
    path: Vec<Node>,
    /// One for each node of the path but the first.
    chosen: Vec<Lit>,
    /// By soft literal, the weight that the cover has not yet paid.
    unpaid: Vec<u64>,
    refusals: u32,
    ticks: u64,
}

impl Packing {
    /// `None` if the rivalries are too sparse, or the literals too many. `solver` has the hard clauses.
    pub fn new(solver: &Solver, rivalry: &Rivalry<'_>, fixed_cost: u64) -> Option<Self> {
        let count = rivalry.softs.len();
        let pairs: usize = rivalry.rivals.iter().map(Vec::len).sum();
        if count > MAX_SOFTS || pairs * MAX_SPARSENESS <= count * count {
            return None;
        }
        let mut order: Vec<_> = (0..count).collect();
        order.sort_by_key(|&index| rivalry.rivals[index].len());
        let mut places = vec![0; count];
        order.iter().enumerate().for_each(|(place, &index)| places[index] = place);
        let rivals_of = |&index: &usize| {
            let mut set = FixedBitSet::with_capacity(count);
            set.extend(rivalry.rivals[index].iter().map(|&rival| places[rival]));
            set
        };
        let mut packing = Self {
            solver: solver.clone(),
            softs: order.iter().map(|&index| rivalry.softs[index]).collect(),
            rivals: order.iter().map(rivals_of).collect(),
            worst: fixed_cost + rivalry.softs.iter().map(|soft| soft.0).sum::<u64>(),
            path: Vec::new(),
            chosen: Vec::new(),
            unpaid: vec![0; count],
            refusals: 0,
            ticks: 0,
        };
        let mut possible = FixedBitSet::with_capacity(count);
        possible.extend((0..count).filter(|&place| !rivalry.is_impossible[order[place]]));
        packing.enter(0, possible, 0);
        Some(packing)
    }

    pub fn run(&mut self, incumbent: &mut Incumbent<'_>, turn: &mut Turn) -> Result<(), Stop> {
        while !incumbent.is_optimal() && self.refusals < MAX_REFUSALS {
            turn.charge(std::mem::take(&mut self.ticks) + 1)?;
            let Some(node) = self.path.last_mut() else {
                incumbent.raise(u64::MAX);
                break;
            };
            // What the true soft literals of a better solution weigh more than.
            let record = self.worst - incumbent.upper;
            let Some(&(next, _)) =
                node.branches.last().filter(|last| node.weight + last.1 > record)
            else {
                self.path.pop();
                self.chosen.pop();
                continue;
            };
            let (weight, lit) = (node.weight + self.softs[next].0, self.softs[next].1);
            // This comes before any change, since the turn may end in it.
            let is_refused = weight > record
                && !turn.solve(&mut self.solver, &[&self.chosen[..], &[lit]].concat())?;
            node.branches.pop();
            node.candidates.remove(next);
            if is_refused {
                self.refusals += 1;
                continue;
            }
            if weight > record {
                incumbent.offer(&self.solver);
            }
            let mut candidates = node.candidates.clone();
            candidates.difference_with(&self.rivals[next]);
            self.chosen.push(lit);
            self.enter(weight, candidates, record);
        }
        Ok(())
    }

    /// Covers the candidates. Those that are paid for while the `record` is out of reach need no branch.
    fn enter(&mut self, weight: u64, candidates: FixedBitSet, record: u64) {
        candidates.ones().for_each(|index| self.unpaid[index] = self.softs[index].0);
        let (mut uncovered, mut eligible) = (candidates.clone(), FixedBitSet::new());
        let (mut set, mut branches, mut paid) = (Vec::new(), Vec::new(), 0);
        while !uncovered.is_clear() {
            eligible.clone_from(&uncovered);
            while let Some(member) = eligible.minimum() {
                eligible.intersect_with(&self.rivals[member]);
                set.push(member);
            }
            self.ticks += (set.len() * (1 + self.softs.len() / 512)) as u64;
            let share = set.iter().fold(u64::MAX, |least, &member| least.min(self.unpaid[member]));
            paid += share;
            for member in set.drain(..) {
                self.unpaid[member] -= share;
                if self.unpaid[member] == 0 {
                    uncovered.remove(member);
                    branches.extend((weight + paid > record).then_some((member, paid)));
                }
            }
        }
        self.path.push(Node { weight, candidates, branches });
    }
}
