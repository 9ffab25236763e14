//! Tells an [`Observer`] what the search does, reading it off the trail so that the search itself
//! carries no logging.

use super::{Antecedent, Conflict, Core, Formula, Lit};
use crate::cnf;
use crate::sat::observe::{Event, Observer, Progress, Stage};

pub(super) struct Reporter<'a> {
    observer: Option<&'a mut dyn Observer>,
    is_tracing: bool,
    /// How much of the trail has been told, and the level that it had then.
    told: usize,
    level: u32,
}

impl<'a> Reporter<'a> {
    pub fn new(observer: Option<&'a mut dyn Observer>) -> Self {
        let is_tracing = observer.as_ref().is_some_and(|observer| observer.wants_events());
        Self { observer, is_tracing, told: 0, level: 0 }
    }

    pub fn is_tracing(&self) -> bool {
        self.is_tracing
    }

    pub fn wants_stop(&mut self) -> bool {
        self.observer.as_mut().is_some_and(|observer| observer.wants_stop())
    }

    /// Propagation has ended.
    #[inline]
    pub fn propagated(&mut self, core: &Core, conflict: Option<Conflict>) {
        if self.is_tracing {
            self.tell_trail(core, conflict);
        }
    }

    /// A clause has been learned and its first literal assigned.
    pub fn learned(&mut self, core: &Core) {
        let Some(observer) = &mut self.observer else { return };
        let (formula, lits) = (&core.formula, &core.analysis.learned);
        if lits.len() <= observer.longest_learned() {
            observer.learned(&user_clause(formula, lits));
        }
        if self.is_tracing {
            observer.event(Event::Learn(&user_clause(formula, lits)));
            observer.event(Event::Backjump(formula.trail.level()));
            self.told = formula.trail.len() - 1;
        }
    }

    /// A routine has run in between conflicts.
    pub fn interrupted(&mut self, core: &Core, stage: Stage) {
        let formula = &core.formula;
        if self.is_tracing && formula.trail.level() < self.level {
            self.tell(Event::Restart(formula.trail.level()));
        }
        self.told = formula.trail.len();
        if stage != Stage::Restart {
            self.progress(core, stage);
        }
    }

    pub fn progress(&mut self, core: &Core, stage: Stage) {
        let formula = &core.formula;
        let Some(observer) = &mut self.observer else { return };
        let stable = core.mode.is_stable();
        observer.progress(&Progress {
            stage,
            is_stable: stable,
            conflicts: formula.stats.conflicts,
            restarts: formula.stats.restarts,
            variables: formula.var_count() - formula.trail.len_at(0),
            clauses: formula.clause_count(),
            learned: formula.arena.learned_count(),
            glue: core.restarts.glue(stable),
        });
    }

    #[cold]
    fn tell_trail(&mut self, core: &Core, conflict: Option<Conflict>) {
        let formula = &core.formula;
        for &own in &formula.trail.lits()[self.told..] {
            let (lit, level) = (formula.names.user_lit(own), formula.trail.level_of(own));
            let reason = match formula.trail.reason_of(own).unpack() {
                Antecedent::Binary(other) => user_clause(formula, &[own, other]),
                Antecedent::Long(clause) => user_clause(formula, formula.arena.lits(clause)),
                Antecedent::None if level == 0 => vec![lit],
                Antecedent::None => {
                    let is_assumed = level <= core.assumed_levels();
                    self.tell(if is_assumed {
                        Event::Assume(lit)
                    } else {
                        Event::Decide(lit, level)
                    });
                    continue;
                }
            };
            self.tell(Event::Propagate(lit, &reason));
        }
        (self.told, self.level) = (formula.trail.len(), formula.trail.level());
        if let Some(conflict) = conflict {
            self.tell(Event::Conflict(&user_clause(formula, conflict.lits(&formula.arena))));
        }
    }

    fn tell(&mut self, event: Event<'_>) {
        if let Some(observer) = &mut self.observer {
            observer.event(event);
        }
    }
}

/// Watching reorders a clause's literals; sorted, it reads the same every time.
fn user_clause(formula: &Formula, lits: &[Lit]) -> Vec<cnf::Lit> {
    let mut clause: Vec<_> = formula.names.export(lits).collect();
    clause.sort_unstable();
    clause
}
