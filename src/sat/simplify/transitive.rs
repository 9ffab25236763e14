//! Transitive reduction: drops a binary clause whose implication a path of others also gives
//! (Heule, Järvisalo and Biere, 2011).

use super::REDUCED;
use crate::sat::cdcl::{Formula, Lit, Marks};

/// Goes on from where the last run ended, and at most once round all literals.
pub fn reduce(formula: &mut Formula, budget: u64) {
    let limit = formula.stats.ticks + budget;
    let mut marks = Marks::new(formula.var_count(), false);
    let (mut others, mut reached) = (Vec::new(), Vec::new());
    let start = formula.lits().position(|lit| !formula.has_note(lit, REDUCED)).unwrap_or(0);
    for lit in formula.lits().skip(start).chain(formula.lits().take(start)) {
        if lit.index() == 0 {
            formula.clear_notes(REDUCED);
        }
        formula.set_note(lit, REDUCED);
        formula.watches().binaries(lit).clone_into(&mut others);
        others.retain(|&other| lit < other && formula.trail().is_free(other));
        for &other in &others {
            if !formula.within(limit) {
                return;
            }
            if formula.trail().is_free(lit)
                && has_detour(formula, [lit, other], &mut reached, &mut marks)
            {
                formula.delete_binary([lit, other]);
                formula.stats.transitive += 1;
            }
        }
    }
}

/// Whether `!a` implies `b` without the clause `a | b`.
fn has_detour(
    formula: &mut Formula,
    [a, b]: [Lit; 2],
    reached: &mut Vec<Lit>,
    marks: &mut Marks,
) -> bool {
    reached.clear();
    reached.push(!a);
    marks[!a] = true;
    let mut head = 0;
    while !marks[b]
        && let Some(&lit) = reached.get(head)
    {
        head += 1;
        formula.charge(4 * formula.watches().binaries(!lit).len());
        for &implied in formula.watches().binaries(!lit) {
            let is_the_clause = [!lit, implied] == [a, b] || [!lit, implied] == [b, a];
            if !is_the_clause && !marks[implied] {
                marks[implied] = true;
                reached.push(implied);
            }
        }
    }
    let found = marks[b];
    marks.set_all(reached, false);
    found
}
