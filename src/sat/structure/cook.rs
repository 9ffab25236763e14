//! A proof that pigeons do not fit, by Cook's reduction (1976).
//!
//! One pigeon p and one hole h are dropped at a time. Whoever sat in h takes the place of p:
//! `x'[i, j] = x[i, j] | x[i, h] & x[p, j]`. That each pigeon has a hole and each hole one pigeon
//! carries over to x', until one pigeon is left with none.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::hall::Table;
use super::prover::Prover;
use crate::cnf::Lit;

type Row = BTreeMap<u32, Lit>;

/// The proof can grow as the fourth power of the pigeons, or with few holes to each as the cube.
pub(super) fn steps(table: &Table) -> usize {
    let entries: usize = table.iter().map(Vec::len).sum();
    entries.saturating_mul(table.len().pow(2))
}

pub(super) fn refute(table: Table, prover: &mut Prover<'_>) {
    let mut rows: Vec<Row> = table.into_iter().map(Row::from_iter).collect();
    let mut lemmas = Vec::new();
    loop {
        rows.sort_by_key(|row| std::cmp::Reverse(row.len()));
        let mut dropped = rows.pop().expect("the last pigeon has no hole");
        let Some((hole, _)) = dropped.pop_first() else { return };
        let mut add = |prover: &mut Prover<'_>, clause: Vec<Lit>| {
            prover.add(&clause);
            lemmas.push(clause);
        };
        let movers: Vec<_> = rows.iter_mut().map(|row| row.remove(&hole)).collect();
        for (&place, &vacated) in &dropped {
            // The hole's pigeons so far, and whether each has a new literal.
            let mut column: Vec<(Lit, bool)> = Vec::new();
            for (row, &mover) in rows.iter_mut().zip(&movers) {
                let old = row.get(&place).copied();
                if let Some(mover) = mover {
                    let new = prover.fresh();
                    for part in [mover, vacated] {
                        add(prover, [!new, part].into_iter().chain(old).collect());
                    }
                    add(prover, vec![new, !mover, !vacated]);
                    old.into_iter().for_each(|old| add(prover, vec![new, !old]));
                    row.insert(place, new);
                }
                let Some(&lit) = row.get(&place) else { continue };
                for &(other, _) in column.iter().filter(|other| other.1 || mover.is_some()) {
                    if let Some(old) = old.filter(|_| mover.is_some()) {
                        add(prover, vec![!lit, !other, old]);
                    }
                    add(prover, vec![!lit, !other]);
                }
                column.push((lit, mover.is_some()));
            }
        }
        for (row, _) in
            rows.iter().zip(&movers).filter(|(row, mover)| mover.is_some() && !row.is_empty())
        {
            add(prover, row.values().copied().collect());
        }
        if rows.iter().any(Row::is_empty) {
            return;
        }
        let alive: FxHashSet<_> = rows.iter().flat_map(Row::values).map(|lit| lit.var()).collect();
        let stale =
            lemmas.extract_if(.., |lemma| !lemma.iter().all(|lit| alive.contains(&lit.var())));
        stale.filter(|lemma| lemma.len() > 1).for_each(|lemma| prover.delete(&lemma));
    }
}
