//! Shrinks a large system of parity constraints in linear time, before it becomes a matrix (the
//! structured Gaussian elimination of LaMacchia and Odlyzko, 1990).
//!
//! A sum that is a contradiction has each variable an even number of times. So it has no constraint
//! with a variable of its own, and of two that alone share a variable it has both or neither. Dropping
//! the one kind and adding up the other leaves a system that has a model exactly if the first has. That
//! undoes the cutting of long constraints, and settles Tseitin's formulas outright.

use rustc_hash::FxHashMap;

use super::gauss::Sum;
use super::xor::Xor;
use crate::cnf::{Assignment, Var};

pub(super) struct Reduced {
    pub sums: Vec<Sum>,
    pub repairs: Repairs,
}

/// The constraints that went, each with a variable that is in none of those after it, nor in any that
/// stayed.
#[derive(Default)]
pub(super) struct Repairs(Vec<(Xor, Var)>);

impl Repairs {
    /// Turns a model of the reduced system into one of the whole, with a value for each variable.
    pub fn apply(&self, model: &mut Assignment) {
        for (xor, spare) in self.0.iter().rev() {
            for &var in &xor.vars {
                model.assign(var.lit(model.is_true(var.positive())));
            }
            if !xor.holds(model) {
                model.assign(spare.lit(!model.is_true(spare.positive())));
            }
        }
    }
}

/// Stops as soon as no more than `enough` constraints are left, since a matrix of them all also shows
/// the units and equivalences of the variables that would go.
pub(super) fn reduce(mut sums: Vec<Sum>, enough: usize) -> Reduced {
    let mut repairs = Repairs::default();
    for step in [prune, contract, prune] {
        if sums.len() > enough {
            sums = step(sums, &mut repairs);
        }
    }
    Reduced { sums, repairs }
}

/// The rows that have a variable.
#[derive(Clone, Copy, Default)]
struct Uses {
    count: u32,
    /// The exclusive or of their numbers, which gives the last of them once the others are known.
    rows: usize,
}

fn uses(sums: &[Sum]) -> FxHashMap<Var, Uses> {
    let mut uses = FxHashMap::<_, Uses>::default();
    for (row, sum) in sums.iter().enumerate() {
        for &var in &sum.xor.vars {
            let entry = uses.entry(var).or_default();
            *entry = Uses { count: entry.count + 1, rows: entry.rows ^ row };
        }
    }
    uses
}

/// Drops, again and again, each constraint with a variable of its own.
fn prune(sums: Vec<Sum>, repairs: &mut Repairs) -> Vec<Sum> {
    let mut uses = uses(&sums);
    let mut pending: Vec<_> = sums.iter().flat_map(|sum| sum.xor.vars.iter().copied()).collect();
    let mut sums: Vec<_> = sums.into_iter().map(Some).collect();
    while let Some(spare) = pending.pop() {
        let Uses { count: 1, rows: row } = uses[&spare] else { continue };
        let Sum { xor, .. } = sums[row].take().expect("a row that is counted is there");
        for &var in &xor.vars {
            let Uses { count, rows } = uses[&var];
            uses.insert(var, Uses { count: count - 1, rows: rows ^ row });
            pending.push(var);
        }
        repairs.0.push((xor, spare));
    }
    sums.into_iter().flatten().collect()
}

/// Adds up each group of constraints that is connected by variables which occur just twice.
#[expect(clippy::needless_pass_by_value, reason = "it has the type of the other step")]
fn contract(sums: Vec<Sum>, repairs: &mut Repairs) -> Vec<Sum> {
    let uses = uses(&sums);
    let (mut is_taken, mut contracted) = (vec![false; sums.len()], Vec::new());
    for root in 0..sums.len() {
        if std::mem::replace(&mut is_taken[root], true) {
            continue;
        }
        // Breadth first, so that the variable by which a row is reached is only in an earlier one.
        let (mut group, mut next) = (vec![root], 0);
        while let Some(&row) = group.get(next) {
            next += 1;
            for &var in sums[row].xor.vars.iter().filter(|var| uses[var].count == 2) {
                let other = uses[&var].rows ^ row;
                if !std::mem::replace(&mut is_taken[other], true) {
                    group.push(other);
                    repairs.0.push((sums[other].xor.clone(), var));
                }
            }
        }
        contracted.push(Sum {
            xor: Xor::sum(group.iter().map(|&row| &sums[row].xor)),
            sources: group.iter().flat_map(|&row| sums[row].sources.iter().copied()).collect(),
        });
    }
    contracted
}
