//! Vivification: assumes a clause's literals false one by one, and propagates without the clause.
//! A conflict or a true literal shows which of them are needed (Piette, Hamadi and Saïs, 2008; Luo
//! et al., 2017).
//!
//! Frequent literals go first and clauses are sorted by them, so that neighbours share decisions.

use crate::sat::cdcl::{
    Antecedent, ClauseRef, Conflict, Delay, Formula, Lit, LitTable, Marks, Reason, Tiers,
};

/// No more clauses are sorted than a budget could pay for at this price.
const MIN_TICKS_PER_CLAUSE: u64 = 20;
/// A run has paid if it improves one clause in so many.
const TRIES_PER_SUCCESS: u64 = 100;
/// Clauses are sorted by so many of their most frequent literals.
const SORTED_BY: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Tier(u8),
    Irredundant,
}

/// How assuming a clause false has ended.
#[derive(Clone, Copy)]
enum Ending {
    Conflict(Conflict),
    /// One of its literals became true.
    Implied(Lit),
    /// All its literals are false, and no other clause minds.
    Quiet,
}

/// What the reasons behind an [`Ending`] show.
#[derive(Default)]
struct Evidence {
    /// A reason that is a subset of the clause.
    subsumer: Option<Antecedent>,
    uses_learned: bool,
}

struct Vivifier<'a> {
    formula: &'a mut Formula,
    tiers: Tiers,
    counts: LitTable<u32>,
    marks: Marks,
    /// The open literals of the current clause, most frequent first.
    lits: Vec<Lit>,
    /// Those of them that turned out to be needed.
    needed: Vec<Lit>,
}

/// How many clauses of a class were tried, and how many of them were shortened or deleted.
#[derive(Default)]
struct Yield {
    tried: u64,
    improved: u64,
}

/// Irredundant clauses seldom yield, so they have a `delay`.
pub fn vivify(formula: &mut Formula, budget: u64, tiers: Tiers, delay: &mut Delay) {
    let tuning = formula.tuning();
    let weights = [
        (Class::Tier(1), tuning.vivify_tier1),
        (Class::Tier(2), tuning.vivify_tier2),
        (Class::Tier(3), tuning.vivify_tier3),
        (Class::Irredundant, tuning.vivify_irredundant),
    ];
    let total: u64 = weights.iter().map(|&(_, weight)| weight).sum();
    let mut limit = formula.stats.ticks;
    for (class, weight) in weights {
        // What one class leaves goes to the next.
        limit += budget * weight / total.max(1);
        let is_irredundant = class == Class::Irredundant;
        if !formula.within(limit) || (is_irredundant && delay.skips()) {
            continue;
        }
        let vars = formula.var_count();
        let (counts, marks) = (LitTable::new(vars, 0), Marks::new(vars, false));
        let vivifier =
            Vivifier { formula, tiers, counts, marks, lits: Vec::new(), needed: Vec::new() };
        let Yield { tried, improved } = vivifier.run(class, limit);
        formula.stats.vivified += improved;
        if is_irredundant {
            delay.record(TRIES_PER_SUCCESS * improved >= tried);
        }
    }
}

fn class_of(formula: &Formula, clause: ClauseRef, tiers: Tiers) -> Class {
    let header = formula.arena().header(clause);
    match header.glue {
        _ if !header.is_learned() => Class::Irredundant,
        glue if glue <= tiers.first => Class::Tier(1),
        glue if glue <= tiers.second => Class::Tier(2),
        _ => Class::Tier(3),
    }
}

impl Vivifier<'_> {
    fn run(mut self, class: Class, limit: u64) -> Yield {
        let room = (limit - self.formula.stats.ticks) / MIN_TICKS_PER_CLAUSE + 1;
        let mut result = Yield::default();
        for clause in self.schedule(class, room as usize) {
            if !self.formula.within(limit) {
                break;
            }
            self.formula.set_tried(clause, true);
            result.tried += 1;
            result.improved += u64::from(self.vivify(clause));
        }
        self.formula.retract(0);
        result
    }

    /// Up to `room` clauses of the class in the order to try them, those not yet tried first.
    fn schedule(&mut self, class: Class, room: usize) -> Vec<ClauseRef> {
        let formula = &mut *self.formula;
        let start = match class {
            Class::Irredundant => ClauseRef::FIRST,
            Class::Tier(_) => formula.arena().first_learned(),
        };
        let members = formula
            .arena()
            .clauses_from(start)
            .filter(|&c| class_of(formula, c, self.tiers) == class);
        let (tried, mut clauses): (Vec<_>, Vec<_>) =
            members.partition(|&clause| formula.arena().header(clause).is_tried());
        formula.charge(formula.arena().end().offset() - start.offset());
        if clauses.is_empty() {
            tried.iter().for_each(|&clause| formula.set_tried(clause, false));
        }
        clauses.extend(tried);
        clauses.truncate(room);
        for &clause in &clauses {
            formula.arena().lits(clause).iter().for_each(|&lit| self.counts[lit] += 1);
        }
        clauses.sort_by_cached_key(|&clause| {
            let arena = self.formula.arena();
            let mut lowest = [u64::MAX; SORTED_BY];
            for &lit in arena.lits(clause) {
                // An insertion sort: each place keeps the lower rank, and passes the higher on.
                let mut rank = Self::rank(&self.counts, lit);
                for low in &mut lowest {
                    (*low, rank) = (rank.min(*low), rank.max(*low));
                }
            }
            (arena.header(clause).is_tried(), lowest)
        });
        clauses
    }

    /// Lower for a more frequent literal, and different for each.
    fn rank(counts: &LitTable<u32>, lit: Lit) -> u64 {
        u64::from(!counts[lit]) << 32 | lit.index() as u64
    }

    /// Gives whether the clause was shortened or deleted.
    fn vivify(&mut self, clause: ClauseRef) -> bool {
        let (arena, trail) = (self.formula.arena(), self.formula.trail());
        let is_fixed = |lit: Lit| !trail.is_free(lit) && trail.level_of(lit) == 0;
        arena.lits(clause).clone_into(&mut self.lits);
        if self.lits.iter().any(|&lit| is_fixed(lit) && trail.is_true(lit)) {
            self.formula.delete_clause(clause);
            return false;
        }
        self.lits.retain(|&lit| !is_fixed(lit));
        self.lits.sort_unstable_by_key(|&lit| Self::rank(&self.counts, lit));
        let is_own =
            |&&lit: &&Lit| trail.is_true(lit) && trail.reason_of(lit) == Reason::long(clause);
        if let Some(&implied) = self.lits.iter().find(is_own) {
            // A reused decision has propagated through this very clause, which must take no part.
            self.formula.retract(trail.level_of(implied) - 1);
        }
        self.formula.charge(4 * self.lits.len());

        let ending = self.assume_false(clause);
        let evidence = self.explain(clause, ending);
        let improved = self.conclude(clause, ending, &evidence);
        if let Ending::Conflict(_) = ending {
            // The level of the conflict is only half propagated.
            self.formula.retract(self.formula.trail().level().saturating_sub(1));
        }
        improved
    }

    /// Decides the negated literals, reusing the decisions that are in place.
    fn assume_false(&mut self, clause: ClauseRef) -> Ending {
        let formula = &mut *self.formula;
        let mut level = 0;
        for &lit in &self.lits {
            if !formula.trail().is_free(lit) && formula.trail().level_of(lit) <= level {
                if formula.trail().is_true(lit) {
                    return Ending::Implied(lit);
                }
                continue;
            }
            level += 1;
            if level > formula.trail().level() || formula.trail().decision(level) != !lit {
                formula.retract(level - 1);
                formula.decide(!lit);
                if let Some(conflict) = formula.propagate_without(clause) {
                    return Ending::Conflict(conflict);
                }
            }
        }
        formula.retract(level);
        Ending::Quiet
    }

    /// Traces the ending back to the decisions that caused it, which fill `needed`.
    fn explain(&mut self, clause: ClauseRef, ending: Ending) -> Evidence {
        let mut evidence = Evidence::default();
        self.marks.set_all(&self.lits, true);
        let marks = &self.marks;
        let mut examine = |formula: &Formula, lit: Lit, antecedent| {
            let is_subset = match antecedent {
                Antecedent::Binary(other) => marks[lit] && marks[other],
                Antecedent::Long(reason) => {
                    evidence.uses_learned |= formula.arena().header(reason).is_learned();
                    formula.arena().lits(reason).iter().all(|&lit| marks[lit])
                }
                Antecedent::None => false,
            };
            evidence.subsumer = evidence.subsumer.or(is_subset.then_some(antecedent));
        };
        self.needed.clear();
        let start = match ending {
            Ending::Conflict(Conflict::Binary([a, b])) => {
                examine(self.formula, a, Antecedent::Binary(b));
                vec![a, b]
            }
            Ending::Conflict(Conflict::Long(conflict)) => {
                examine(self.formula, self.lits[0], Antecedent::Long(conflict));
                self.formula.arena().lits(conflict).to_vec()
            }
            Ending::Implied(lit) => {
                self.needed.push(lit);
                vec![lit]
            }
            Ending::Quiet => self.formula.arena().lits(clause).to_vec(),
        };
        self.formula.trace_back(&start, |formula, lit, reason| match reason.unpack() {
            Antecedent::None => self.needed.push(!lit),
            antecedent => examine(formula, lit, antecedent),
        });
        self.marks.set_all(&self.lits, false);
        evidence
    }

    fn conclude(&mut self, clause: ClauseRef, ending: Ending, evidence: &Evidence) -> bool {
        let is_learned = self.formula.arena().header(clause).is_learned();
        if let Some(subsumer) = evidence.subsumer {
            match subsumer {
                Antecedent::Long(subsumer) => self.formula.delete_subsumed(clause, subsumer),
                _ => self.formula.delete_clause(clause),
            }
            return true;
        }
        if self.needed.len() < self.lits.len() {
            self.shorten(clause);
            return true;
        }
        // The other clauses imply it. An original may go only if no learned clause had a part in that.
        let is_dispensable = match ending {
            Ending::Quiet => return self.instantiate(clause),
            Ending::Implied(_) if is_learned => true,
            _ => !is_learned && !evidence.uses_learned,
        };
        if is_dispensable {
            self.formula.delete_clause(clause);
        }
        is_dispensable
    }

    /// With every literal a decision, flips the last: a conflict shows it is not needed.
    fn instantiate(&mut self, clause: ClauseRef) -> bool {
        let formula = &mut *self.formula;
        let level = formula.trail().level();
        let last = !formula.trail().decision(level);
        formula.retract(level - 1);
        formula.decide(last);
        let fails = formula.propagate_without(clause).is_some();
        formula.retract(level - 1);
        if fails {
            self.needed.retain(|&lit| lit != last);
            self.shorten(clause);
        }
        fails
    }

    /// Cuts the clause down to `needed`, backtracking until two of those can be watched.
    fn shorten(&mut self, clause: ClauseRef) {
        let formula = &mut *self.formula;
        self.needed.sort_unstable_by_key(|&lit| std::cmp::Reverse(formula.trail().level_of(lit)));
        let level = self.needed.get(1).map_or(0, |&lit| formula.trail().level_of(lit) - 1);
        formula.retract(level);
        formula.rewrite_watched(clause, &self.needed);
        if self.needed.len() == 1 {
            formula.propagate_root();
        }
    }
}
