//! Vivification: assumes a clause's literals false one by one, and propagates without the clause.
//! A conflict or a true literal shows which of them are needed (Piette, Hamadi and Saïs, 2008; Luo
//! et al., 2017).
//!
//! Frequent literals go first and clauses are sorted by them, so that neighbours share decisions.

use crate::sat::cdcl::{Antecedent, ClauseRef, Conflict, Engine, Lit, LitTable, Reason, Tiers};

/// No more clauses are sorted than a budget could pay for at this price.
const MIN_TICKS_PER_CLAUSE: u64 = 20;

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
    engine: &'a mut Engine,
    counts: LitTable<u32>,
    /// The open literals of the current clause, most frequent first.
    lits: Vec<Lit>,
    /// Those of them that turned out to be needed.
    needed: Vec<Lit>,
}

impl Engine {
    pub(super) fn vivify(&mut self) {
        let budget = self.budget(self.options.tuning.vivify_effort, self.simplifier.last_probe);
        let mut limit = self.stats.ticks;
        let tuning = &self.options.tuning;
        let weights = [
            (Class::Tier(1), tuning.vivify_tier1),
            (Class::Tier(2), tuning.vivify_tier2),
            (Class::Tier(3), tuning.vivify_tier3),
            (Class::Irredundant, tuning.vivify_irredundant),
        ];
        let total: u64 = weights.iter().map(|&(_, weight)| weight).sum();
        for (class, weight) in weights {
            // What one class leaves goes to the next.
            limit += budget * weight / total.max(1);
            let is_irredundant = class == Class::Irredundant;
            if !self.within(limit) || (is_irredundant && self.simplifier.vivify_irredundant.skips())
            {
                continue;
            }
            let counts = LitTable::new(self.var_count(), 0);
            let vivifier = Vivifier { engine: self, counts, lits: Vec::new(), needed: Vec::new() };
            let (tried, improved) = vivifier.run(class, limit);
            self.stats.vivified += improved;
            if is_irredundant {
                self.simplifier.vivify_irredundant.record(100 * improved >= tried);
            }
        }
    }

    fn class_of(&self, clause: ClauseRef, tiers: Tiers) -> Class {
        let header = self.arena.header(clause);
        if !header.is_learned() {
            return Class::Irredundant;
        }
        Class::Tier(1 + u8::from(header.glue > tiers.first) + u8::from(header.glue > tiers.second))
    }
}

impl Vivifier<'_> {
    /// Gives how many clauses it tried, and how many of them it shortened or deleted.
    fn run(mut self, class: Class, limit: u64) -> (u64, u64) {
        let room = (limit - self.engine.stats.ticks) / MIN_TICKS_PER_CLAUSE + 1;
        let (mut tried, mut improved) = (0, 0);
        for clause in self.schedule(class, room as usize) {
            if !self.engine.within(limit) {
                break;
            }
            self.engine.arena.header_mut(clause).set_vivified(true);
            tried += 1;
            improved += u64::from(self.vivify(clause));
        }
        self.engine.trail.retract(0);
        (tried, improved)
    }

    /// Up to `room` clauses of the class in the order to try them, those not yet tried first.
    fn schedule(&mut self, class: Class, room: usize) -> Vec<ClauseRef> {
        let engine = &mut *self.engine;
        let tiers = engine.usage.tiers(false, &engine.options.tuning);
        let start = match class {
            Class::Irredundant => ClauseRef::FIRST,
            Class::Tier(_) => engine.arena.first_learned(),
        };
        let members =
            engine.arena.clauses_from(start).filter(|&c| engine.class_of(c, tiers) == class);
        let (tried, mut clauses): (Vec<_>, Vec<_>) =
            members.partition(|&clause| engine.arena.header(clause).is_vivified());
        if clauses.is_empty() {
            tried.iter().for_each(|&clause| engine.arena.header_mut(clause).set_vivified(false));
        }
        clauses.extend(tried);
        clauses.truncate(room);
        for &clause in &clauses {
            engine.arena.lits(clause).iter().for_each(|&lit| self.counts[lit] += 1);
        }
        clauses.sort_by_cached_key(|&clause| {
            let arena = &self.engine.arena;
            let mut first = [u64::MAX; 3];
            for &lit in arena.lits(clause) {
                let mut rank = Self::rank(&self.counts, lit);
                first.iter_mut().for_each(|low| (*low, rank) = (rank.min(*low), rank.max(*low)));
            }
            (arena.header(clause).is_vivified(), first)
        });
        clauses
    }

    fn rank(counts: &LitTable<u32>, lit: Lit) -> u64 {
        u64::from(!counts[lit]) << 32 | lit.index() as u64
    }

    /// Gives whether the clause was shortened or deleted.
    fn vivify(&mut self, clause: ClauseRef) -> bool {
        let Engine { arena, trail, .. } = &mut *self.engine;
        let is_fixed = |lit: Lit| !trail.is_free(lit) && trail.level_of(lit) == 0;
        arena.lits(clause).clone_into(&mut self.lits);
        if self.lits.iter().any(|&lit| is_fixed(lit) && trail.is_true(lit)) {
            self.engine.delete_clause(clause);
            return false;
        }
        self.lits.retain(|&lit| !is_fixed(lit));
        self.lits.sort_unstable_by_key(|&lit| Self::rank(&self.counts, lit));
        let is_own =
            |&&lit: &&Lit| trail.is_true(lit) && trail.reason_of(lit) == Reason::long(clause);
        if let Some(&implied) = self.lits.iter().find(is_own) {
            trail.retract(trail.level_of(implied) - 1);
        }
        self.engine.charge(4 * self.lits.len());

        let ending = self.assume_false(clause);
        let evidence = self.explain(clause, ending);
        let improved = self.conclude(clause, ending, &evidence);
        if let Ending::Conflict(_) = ending {
            // The level of the conflict is only half propagated.
            self.engine.trail.retract(self.engine.trail.level().saturating_sub(1));
        }
        improved
    }

    /// Decides the negated literals, reusing the decisions that are in place.
    fn assume_false(&mut self, clause: ClauseRef) -> Ending {
        let engine = &mut *self.engine;
        let mut level = 0;
        for &lit in &self.lits {
            if !engine.trail.is_free(lit) && engine.trail.level_of(lit) <= level {
                if engine.trail.is_true(lit) {
                    return Ending::Implied(lit);
                }
                continue;
            }
            level += 1;
            if level > engine.trail.level() || engine.trail.decision(level) != !lit {
                engine.trail.retract(level - 1);
                engine.trail.decide(!lit);
                if let Some(conflict) = engine.propagate_without(clause) {
                    return Ending::Conflict(conflict);
                }
            }
        }
        engine.trail.retract(level);
        Ending::Quiet
    }

    /// Traces the ending back to the decisions that caused it, which fill `needed`.
    fn explain(&mut self, clause: ClauseRef, ending: Ending) -> Evidence {
        let mut evidence = Evidence::default();
        let mut examine = |engine: &Engine, lit: Lit, antecedent| {
            let is_subset = match antecedent {
                Antecedent::Binary(other) => engine.marks[lit] && engine.marks[other],
                Antecedent::Long(reason) => {
                    evidence.uses_learned |= engine.arena.header(reason).is_learned();
                    engine.arena.lits(reason).iter().all(|&lit| engine.marks[lit])
                }
                Antecedent::None => false,
            };
            evidence.subsumer = evidence.subsumer.or(is_subset.then_some(antecedent));
        };
        self.needed.clear();
        self.engine.set_marks(&self.lits, true);
        let start = match ending {
            Ending::Conflict(Conflict::Binary([a, b])) => {
                examine(self.engine, a, Antecedent::Binary(b));
                vec![a, b]
            }
            Ending::Conflict(Conflict::Long(conflict)) => {
                examine(self.engine, self.lits[0], Antecedent::Long(conflict));
                self.engine.arena.lits(conflict).to_vec()
            }
            Ending::Implied(lit) => {
                self.needed.push(lit);
                vec![lit]
            }
            Ending::Quiet => self.engine.arena.lits(clause).to_vec(),
        };
        self.engine.trace_back(&start, |engine, lit, reason| match reason.unpack() {
            Antecedent::None => self.needed.push(!lit),
            antecedent => examine(engine, lit, antecedent),
        });
        self.engine.set_marks(&self.lits, false);
        evidence
    }

    fn conclude(&mut self, clause: ClauseRef, ending: Ending, evidence: &Evidence) -> bool {
        let arena = &mut self.engine.arena;
        let is_learned = arena.header(clause).is_learned();
        if let Some(subsumer) = evidence.subsumer {
            if let Antecedent::Long(subsumer) = subsumer
                && arena.header(subsumer).is_learned()
            {
                let glue = arena.header(subsumer).glue.min(arena.header(clause).glue);
                arena.header_mut(subsumer).glue = glue;
                if !is_learned {
                    arena.make_irredundant(subsumer);
                }
            }
            self.engine.delete_clause(clause);
            return true;
        }
        if self.needed.len() < self.lits.len() {
            self.shorten(clause);
            return true;
        }
        let is_dispensable = match ending {
            Ending::Quiet => return self.instantiate(clause),
            Ending::Implied(_) if is_learned => true,
            _ => !is_learned && !evidence.uses_learned,
        };
        if is_dispensable {
            self.engine.delete_clause(clause);
        }
        is_dispensable
    }

    /// With every literal a decision, flips the last: a conflict shows it is not needed.
    fn instantiate(&mut self, clause: ClauseRef) -> bool {
        let engine = &mut *self.engine;
        let level = engine.trail.level();
        let last = !engine.trail.decision(level);
        engine.trail.retract(level - 1);
        engine.trail.decide(last);
        let fails = engine.propagate_without(clause).is_some();
        engine.trail.retract(level - 1);
        if fails {
            self.needed.retain(|&lit| lit != last);
            self.shorten(clause);
        }
        fails
    }

    /// Cuts the clause down to `needed`, backtracking until two of those can be watched.
    fn shorten(&mut self, clause: ClauseRef) {
        let engine = &mut *self.engine;
        self.needed.sort_unstable_by_key(|&lit| std::cmp::Reverse(engine.trail.level_of(lit)));
        let level = self.needed.get(1).map_or(0, |&lit| engine.trail.level_of(lit) - 1);
        engine.trail.retract(level);
        if self.needed.len() > 2 {
            engine.watches.detach(clause, engine.arena.lits(clause));
            engine.watches.attach(clause, &self.needed);
        }
        engine.rewrite_clause(clause, &self.needed);
        if self.needed.len() == 1 {
            engine.propagate_root();
        }
    }
}
