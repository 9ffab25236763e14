//! Bounded variable addition on the binary clauses (Manthey, Heule and Biere, 2012).
//!
//! If every `l | q` is a clause, for l among some factors and q among some quotients, a new variable x
//! replaces them all by `x | l` and `!x | q`. That turns a pairwise "at most one" into a compact one.

use std::collections::BinaryHeap;

use crate::sat::cdcl::{Formula, Lit, LitTable, Marks};
use crate::sat::tuning::Tuning;

/// The assertion of a biclique is cubic, and so looks at no more factors than this.
const MAX_ASSERTED: usize = 16;

fn saving(factors: usize, quotients: usize) -> usize {
    (factors * quotients).saturating_sub(factors + quotients)
}

/// Gives whether it has added a variable. The formula must [allow that](Formula::can_add_vars).
pub fn factor(formula: &mut Formula, budget: u64) -> bool {
    let (mut limit, before) = (formula.stats.ticks + budget, formula.stats.factored);
    let Tuning { factor_saving, factor_degree, factor_reward, factor_usual, factor_plenty, .. } =
        *formula.tuning();
    let reward = if formula.watches().binary_count() >= factor_plenty { factor_reward } else { 0 };
    let ranked = |formula: &Formula, lit: Lit| (formula.watches().binaries(lit).len(), lit);
    let all = formula.lits().map(|lit| ranked(formula, lit));
    let mut candidates: BinaryHeap<_> =
        all.filter(|&(degree, _)| degree >= factor_degree).collect();
    let (mut counts, mut marks) = (LitTable::default(), Marks::default());
    formula.charge(2 * formula.var_count());
    while let Some((queued_degree, lit)) = candidates.pop()
        && formula.within(limit)
    {
        let (degree, _) = ranked(formula, lit);
        if degree < queued_degree {
            // It has lost clauses since, and waits for its new turn.
            if degree >= factor_degree {
                candidates.push((degree, lit));
            }
            continue;
        }
        counts.grow(formula.var_count(), 0);
        marks.grow(formula.var_count() + 1, false);
        let (factors, quotients) = biclique(formula, lit, &mut counts, &mut marks);
        let saved = saving(factors.len(), quotients.len());
        if saved >= factor_saving {
            limit += reward * saved.saturating_sub(factor_usual) as u64;
            let new = replace_biclique(formula, &factors, &quotients, &mut marks);
            candidates.extend([lit, new, !new].map(|lit| ranked(formula, lit)));
        }
    }
    formula.stats.factored > before
}

/// Adds to `first`, one at a time, the factor that keeps the most quotients.
fn biclique(
    formula: &mut Formula,
    first: Lit,
    counts: &mut LitTable<u32>,
    marks: &mut Marks,
) -> (Vec<Lit>, Vec<Lit>) {
    let mut quotients = formula.watches().binaries(first).to_vec();
    quotients.retain(|&lit| formula.trail().is_free(lit) && formula.trail().is_free(first));
    quotients.sort_unstable();
    quotients.dedup();
    let (mut factors, mut others) = (vec![first], Vec::new());
    for &quotient in &quotients {
        formula.stats.ticks += 1 + formula.watches().binaries(quotient).len() as u64 / 4;
        for &other in formula.watches().binaries(quotient) {
            if counts[other] == 0 {
                others.push(other);
            }
            counts[other] += 1;
        }
    }
    let mut rest = others.clone();
    rest.retain(|&other| other != first && formula.trail().is_free(other));
    while let Some(place) = (0..rest.len()).max_by_key(|&place| counts[rest[place]]) {
        let factor = rest.swap_remove(place);
        let partners = formula.watches().binaries(factor).to_vec();
        formula.charge(4 * (rest.len() + partners.len()));
        marks.set_all(&partners, true);
        let (kept, lost): (Vec<_>, Vec<_>) = quotients.iter().partition(|&&lit| marks[lit]);
        marks.set_all(&partners, false);
        if saving(factors.len() + 1, kept.len()) <= saving(factors.len(), quotients.len()) {
            break;
        }
        for quotient in lost {
            formula.stats.ticks += 1 + formula.watches().binaries(quotient).len() as u64 / 4;
            formula.watches().binaries(quotient).iter().for_each(|&other| counts[other] -= 1);
        }
        factors.push(factor);
        quotients = kept;
        rest.retain(|&other| counts[other] > 2);
    }
    others.into_iter().for_each(|other| counts[other] = 0);
    (factors, quotients)
}

fn replace_biclique(
    formula: &mut Formula,
    factors: &[Lit],
    quotients: &[Lit],
    marks: &mut Marks,
) -> Lit {
    let is_clause = |&factor: &Lit| {
        quotients.iter().all(|quotient| formula.watches().binaries(factor).contains(quotient))
    };
    debug_assert!(factors.iter().take(MAX_ASSERTED).all(is_clause), "this is no biclique");
    let new = formula.add_var().positive();
    #[cfg(test)]
    {
        let clauses = factors.iter().map(|&factor| [new, factor]);
        let clauses = clauses.chain(quotients.iter().map(|&quotient| [!new, quotient]));
        let clauses = clauses.map(|lits| lits.map(|lit| formula.names().user_lit(lit))).collect();
        formula.known_model.define(formula.names().user_lit(new).var(), &clauses);
    }
    factors.iter().for_each(|&factor| formula.derive_short(&[new, factor]));
    quotients.iter().for_each(|&quotient| formula.derive_short(&[!new, quotient]));
    let mut replaced = Vec::new();
    for (side, others, is_logged) in [(factors, quotients, true), (quotients, factors, false)] {
        marks.set_all(others, true);
        for &lit in side {
            formula.charge(formula.watches().binaries(lit).len());
            formula.retain_half_binaries(lit, |other| {
                if marks[other] && is_logged {
                    replaced.push([lit, other]);
                }
                !marks[other]
            });
            replaced.drain(..).for_each(|clause| formula.log_deletion(&clause));
        }
        marks.set_all(others, false);
        formula.note_loss(side);
    }
    formula.stats.factored += 1;
    new
}
