//! Tells an [`Observer`] what the search does, reading it off the trail so that the search itself
//! carries no logging.

use super::{Antecedent, Conflict, Engine, Lit};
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

    /// Propagation has ended.
    #[inline]
    pub fn propagated(&mut self, engine: &Engine, conflict: Option<Conflict>) {
        if self.is_tracing {
            self.tell_trail(engine, conflict);
        }
    }

    /// A clause has been learned and its first literal assigned.
    #[inline]
    pub fn learned(&mut self, engine: &Engine) {
        if self.is_tracing {
            self.tell(Event::Learn(&user_clause(engine, &engine.analysis.learned)));
            self.tell(Event::Backjump(engine.trail.level()));
            self.told = engine.trail.len() - 1;
        }
    }

    /// A routine has run in between conflicts.
    pub fn interrupted(&mut self, engine: &Engine, stage: Stage) {
        if self.is_tracing && engine.trail.level() < self.level {
            self.tell(Event::Restart(engine.trail.level()));
        }
        self.told = engine.trail.len();
        if stage != Stage::Restart {
            self.progress(engine, stage);
        }
    }

    pub fn progress(&mut self, engine: &Engine, stage: Stage) {
        let Some(observer) = &mut self.observer else { return };
        let stable = engine.mode.is_stable();
        observer.progress(&Progress {
            stage,
            stable,
            conflicts: engine.stats.conflicts,
            restarts: engine.stats.restarts,
            variables: engine.var_count() - engine.trail.len_at(0),
            clauses: engine.arena.irredundant_count() + engine.watches.binary_count(),
            learned: engine.arena.learned_count(),
            glue: engine.restarts.glue(stable),
        });
    }

    #[cold]
    fn tell_trail(&mut self, engine: &Engine, conflict: Option<Conflict>) {
        for &own in &engine.trail.lits()[self.told..] {
            let (lit, level) = (engine.names.user_lit(own), engine.trail.level_of(own));
            let reason = match engine.trail.reason_of(own).unpack() {
                Antecedent::Binary(other) => user_clause(engine, &[own, other]),
                Antecedent::Long(clause) => user_clause(engine, engine.arena.lits(clause)),
                Antecedent::None if level == 0 => vec![lit],
                Antecedent::None => {
                    let is_assumed = level <= engine.assumed_levels();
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
        (self.told, self.level) = (engine.trail.len(), engine.trail.level());
        if let Some(conflict) = conflict {
            self.tell(Event::Conflict(&user_clause(engine, conflict.lits(&engine.arena))));
        }
    }

    fn tell(&mut self, event: Event<'_>) {
        if let Some(observer) = &mut self.observer {
            observer.event(event);
        }
    }
}

/// Watching reorders a clause's literals; sorted, it reads the same every time.
fn user_clause(engine: &Engine, lits: &[Lit]) -> Vec<cnf::Lit> {
    let mut clause: Vec<_> = engine.names.export(lits).collect();
    clause.sort_unstable();
    clause
}
