//! Variables come and go. Every table that has an entry for each variable or literal is listed here
//! once, and grows and is renumbered with the rest.
//!
//! Compaction renumbers the variables densely, dropping those that are fixed or removed. It follows
//! every pass that removes a variable, so the search never meets one.

use super::collect::RootUnits;
use super::literal::{Key, Table};
use super::{ClauseRef, Core, Formula, Lit, Promise, Var, VarTable};
use crate::cnf;

/// Has an entry for each variable, or for each literal.
pub(super) trait PerVariable {
    /// Makes room for so many variables in all.
    fn grow_to(&mut self, vars: usize);

    fn renumber(&mut self, renumbering: &Renumbering);
}

impl<K: Key, T: Copy + Default> PerVariable for Table<K, T> {
    fn grow_to(&mut self, vars: usize) {
        self.grow(vars, T::default());
    }

    fn renumber(&mut self, renumbering: &Renumbering) {
        self.keep(renumbering.kept());
    }
}

/// The variables that stay keep their order.
pub(super) struct Renumbering {
    kept: Vec<Var>,
    new_vars: VarTable<Var>,
}

impl Renumbering {
    const DROPPED: Var = Var::new(Var::LIMIT);

    fn keeping(is_kept: &VarTable<bool>) -> Self {
        let kept: Vec<_> = (0..is_kept.len()).map(Var::new).filter(|&var| is_kept[var]).collect();
        let mut new_vars = VarTable::new(is_kept.len(), Self::DROPPED);
        kept.iter().enumerate().for_each(|(new, &old)| new_vars[old] = Var::new(new));
        Self { kept, new_vars }
    }

    /// By new variable, the old one.
    pub fn kept(&self) -> &[Var] {
        &self.kept
    }

    pub fn new_var(&self, old: Var) -> Option<Var> {
        Some(self.new_vars[old]).filter(|&new| new != Self::DROPPED)
    }

    /// All their variables must stay.
    #[inline]
    pub fn rename(&self, lits: &mut [Lit]) {
        for lit in lits {
            debug_assert!(self.new_var(lit.var()).is_some(), "a dropped variable is in use");
            *lit = self.new_vars[lit.var()].lit(lit.is_positive());
        }
    }
}

impl Formula {
    /// All but `names`, which the others follow.
    fn tables(&mut self) -> [&mut dyn PerVariable; 5] {
        [&mut self.flags, &mut self.notes, &mut self.marks, &mut self.trail, &mut self.watches]
    }

    /// Creates variables in the user's order, which tends to keep related ones close in memory.
    pub(super) fn activate(&mut self, mut users: Vec<cnf::Var>) {
        if self.var_count() + users.len() > Var::LIMIT {
            self.overflow();
            return;
        }
        users.sort_unstable();
        self.names.activate(&users);
        let count = self.names.active_count();
        self.tables().into_iter().for_each(|table| table.grow_to(count));
    }

    /// Says how many variables the user has by now.
    pub fn set_user_vars(&mut self, count: usize) {
        let names = &mut self.names;
        let has_own_vars = names.first_unused > names.user_vars;
        assert!(!has_own_vars || count == names.user_vars, "a defined variable is used");
        names.user_vars = count;
        names.first_unused = names.first_unused.max(count);
    }

    /// Whether numbers above the user's are free for good, and plenty of them.
    pub fn can_define_vars(&self) -> bool {
        let taken = self.names.first_unused.max(self.var_count());
        self.promise >= Promise::NoNewVars && taken < Var::LIMIT / 2
    }

    /// A number that nothing has used, for a variable that only the proof has.
    pub fn define_var(&mut self) -> cnf::Var {
        let user = cnf::Var::new(self.names.first_unused);
        assert!(self.promise >= Promise::NoNewVars, "a later clause could clash with a definition");
        assert!(user.index() >= self.names.user_vars && self.names.status(user).is_none());
        self.names.first_unused += 1;
        user
    }

    /// Whether the formula itself may have new variables. They would only burden later calls.
    pub fn can_add_vars(&self) -> bool {
        self.is_last_call() && self.can_define_vars()
    }

    /// A variable that no model will show. Precondition: its clauses leave it a value in every model.
    /// The search must [adopt](Core::adopt_added_vars) it before it goes on.
    pub fn add_var(&mut self) -> Var {
        assert!(self.can_add_vars());
        let user = self.define_var();
        self.activate(vec![user]);
        Var::new(self.var_count() - 1)
    }

    /// The long clauses must be detached, and no clause may have a variable that is dropped.
    fn renumber(&mut self, renumbering: &Renumbering) {
        let mut cursor = ClauseRef::FIRST.onwards();
        while let Some(clause) = cursor.next(&self.arena) {
            renumbering.rename(self.arena.lits_mut(clause));
        }
        self.names.compact(renumbering.kept(), self.trail.lits());
        self.tables().into_iter().for_each(|table| table.renumber(renumbering));
        let units = self.trail.len();
        self.roots = RootUnits { logged: units, partly_applied: units, applied: units };
    }
}

impl Core {
    fn tables(&mut self) -> [&mut dyn PerVariable; 3] {
        [&mut self.phases, &mut self.queue, &mut self.scores.heap]
    }

    /// Makes room in the heuristics for the user's new variables. Both modes start with the last.
    pub(super) fn adopt_imported_vars(&mut self) {
        self.adopt_vars(|var| 1.0 - 1.0 / (var.index() + 1) as f64);
    }

    /// The same for those that a pass has added. They have the lowest score, as others define them.
    pub fn adopt_added_vars(&mut self) {
        self.adopt_vars(|_| 0.0);
    }

    fn adopt_vars(&mut self, score: impl Fn(Var) -> f64) {
        let (known, count) = (self.phases.of.len(), self.formula.var_count());
        if known == count {
            return;
        }
        self.tables().into_iter().for_each(|table| table.grow_to(count));
        for var in (known..count).rev().map(Var::new) {
            self.scores.heap.set_score(var, score(var));
            if self.mode.is_stable() {
                self.scores.heap.insert(var);
            }
        }
    }

    /// Whether enough variables are fixed, and enough has been done since the last compaction to pay
    /// for another.
    pub(super) fn compaction_is_due(&self) -> bool {
        let formula = &self.formula;
        let fixed = formula.trail.len_at(0).saturating_sub(self.assumptions.len());
        formula.tuning().compact_ratio * fixed > formula.var_count()
            && formula.stats.ticks >= self.timers.compact
    }

    /// Collects all garbage and renumbers, at the root with everything propagated.
    pub fn compact(&mut self) {
        let formula = &mut self.formula;
        formula.detach_all();
        let mut is_kept: VarTable<_> = formula.vars().map(|var| formula.is_open(var)).collect();
        // An assumption keeps its level, and so its variable, even once it is fixed.
        self.assumptions.iter().for_each(|lit| is_kept[lit.var()] = true);
        let renumbering = Renumbering::keeping(&is_kept);

        formula.renumber(&renumbering);
        formula.reattach_all();
        formula.stats.compactions += 1;
        let size = formula.arena.end().offset() + formula.var_count();
        self.timers.compact = formula.stats.ticks + size as u64;

        renumbering.rename(&mut self.assumptions);
        self.tables().into_iter().for_each(|table| table.renumber(&renumbering));
        self.restore_order();
    }
}
