//! Checks, for tests, what the engine relies on, the conditions of its `unsafe` code among them.

use rustc_hash::FxHashMap;

use super::{ClauseRef, Core, Formula, VarStatus};

impl Core {
    pub fn assert_invariants(&self) {
        if self.formula.is_refuted {
            return;
        }
        self.formula.assert_watches();
        self.formula.assert_variables();
        let order = self.queue.order();
        assert_eq!(order.len(), self.formula.var_count());
        assert!(order.is_sorted_by(|&a, &b| self.queue.stamp(a) < self.queue.stamp(b)));
    }
}

impl Formula {
    fn assert_watches(&self) {
        let mut spans: Vec<_> = self.watches.lists.iter().filter(|l| l.capacity > 0).collect();
        spans.sort_by_key(|list| list.start);
        assert!(spans.windows(2).all(|pair| pair[0].start + pair[0].capacity <= pair[1].start));
        for list in spans {
            assert!(list.binary_slots() <= list.len as usize && list.len <= list.capacity);
            assert!((list.start + list.capacity) as usize <= self.watches.pool.len());
        }
        let mut watched = FxHashMap::<_, u32>::default();
        for lit in self.lits() {
            for &other in self.watches.binaries(lit) {
                assert!(other.var() != lit.var() && self.watches.binaries(other).contains(&lit));
            }
            for watch in self.watches.longs(lit) {
                assert!(self.arena.lits(watch.clause)[..2].contains(&lit));
                assert!(self.arena.lits(watch.clause).contains(&watch.blocker));
                *watched.entry(watch.clause.offset()).or_default() += 1;
            }
        }
        for clause in self.arena.clauses_from(ClauseRef::FIRST) {
            let header = self.arena.header(clause);
            assert_eq!(watched.get(&clause.offset()), Some(&2));
            assert!((2..header.len).contains(&header.searched));
            let mut vars: Vec<_> = self.arena.lits(clause).iter().map(|lit| lit.var()).collect();
            vars.sort_unstable();
            assert!(vars.is_sorted_by(|a, b| a < b));
            assert!(vars.iter().all(|var| var.index() < self.var_count()));
        }
        assert_eq!(self.watches.all_binaries().count(), self.watches.binary_count());
        assert_eq!(self.arena.irredundant().count(), self.arena.irredundant_count());
        let last = self.arena.clauses_from(self.arena.first_learned());
        let learned = last.filter(|&clause| self.arena.header(clause).is_learned());
        assert_eq!(learned.count(), self.arena.learned_count());
    }

    fn assert_variables(&self) {
        assert_eq!(self.lits().filter(|&lit| self.trail.is_true(lit)).count(), self.trail.len());
        assert!(self.marks.iter().all(|&mark| !mark));
        for var in self.vars() {
            assert!(!self.flags[var].removed && self.trail.assigned[var].marks == 0);
            let user = self.names.user_lit(var.positive()).var();
            assert_eq!(self.names.status(user), Some(VarStatus::Active(var)));
        }
    }
}
