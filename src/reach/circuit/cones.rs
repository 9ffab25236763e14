//! Questions that are settled within the cones of the gates that they name.
//!
//! A solver gets a gate's clauses when a question first reaches it. Each gate is a function of its inputs, so
//! values for a cone extend to all other gates. That fails for any further clause, so the cones of those are
//! part of every question.

use fixedbitset::FixedBitSet;

use super::netlist::Netlist;
use crate::cnf::{Lit, Var};
use crate::limits::{Limits, Stop};
use crate::sat::{Local, Options, Scope, Solver};

/// The work of a call, beside the solver's own.
const TICKS_PER_CALL: u64 = 30;

/// The netlist, and the cone of the latest question, for any number of solvers.
pub(super) struct Cones {
    pub netlist: Netlist,
    /// Those that the question names come first.
    cone: Vec<Var>,
    is_in_cone: Vec<bool>,
    /// All work so far, that of the solvers too.
    pub ticks: u64,
}

#[derive(Clone)]
pub(super) struct ConeSolver {
    solver: Solver,
    is_loaded: FixedBitSet,
    /// The cones of the clauses that are no gate's.
    pinned: Vec<Var>,
    is_pinned: FixedBitSet,
    added: usize,
}

impl Cones {
    /// The netlist has all gates that will be asked about.
    pub fn new(netlist: Netlist) -> Self {
        Self {
            cone: Vec::new(),
            is_in_cone: vec![false; netlist.len()],
            ticks: netlist.ticks,
            netlist,
        }
    }

    /// The roots, and all below them.
    pub fn collect(&mut self, roots: impl IntoIterator<Item = Var>) -> &mut [Var] {
        let Self { netlist, cone, is_in_cone, .. } = self;
        cone.drain(..).for_each(|var| is_in_cone[var.index()] = false);
        let mut is_new = |var: &Var| !std::mem::replace(&mut is_in_cone[var.index()], true);
        cone.extend(roots.into_iter().filter(&mut is_new));
        let mut next = 0;
        while let Some(&var) = cone.get(next) {
            cone.extend(netlist.inputs(var).iter().copied().filter(&mut is_new));
            next += 1;
        }
        self.ticks += cone.len() as u64;
        cone
    }

    /// As the latest call of [`collect`](Self::collect) left it.
    pub fn latest(&self) -> &[Var] {
        &self.cone
    }
}

impl ConeSolver {
    pub fn new(cones: &Cones, seed: u64) -> Self {
        let none = FixedBitSet::with_capacity(cones.netlist.len());
        let solver = Solver::with_options(Options::default().seed(seed).plain());
        Self { solver, is_loaded: none.clone(), pinned: Vec::new(), is_pinned: none, added: 0 }
    }

    fn load(&mut self, cones: &Cones) {
        for &var in cones.cone.iter().rev() {
            if !self.is_loaded.put(var.index()) {
                cones.netlist.clauses(var, |clause| self.solver.add_clause(clause));
            }
        }
    }

    /// Fixes an input or a latch, which constrains no other.
    pub fn fix(&mut self, lit: Lit) {
        self.solver.add_clause(&[lit]);
    }

    pub fn prefer(&mut self, lit: Lit) {
        self.solver.prefer(lit);
    }

    /// Those that it was given, but for the gates', and those that it has learned.
    pub fn clause_count(&self) -> usize {
        self.added + self.solver.statistics().conflicts as usize
    }

    pub fn add_clause(&mut self, cones: &Cones, clause: &[Lit]) {
        self.added += 1;
        let mut next = self.pinned.len();
        let mut is_new = |var: &Var| !self.is_pinned.put(var.index());
        self.pinned.extend(clause.iter().map(|lit| lit.var()).filter(&mut is_new));
        while let Some(&var) = self.pinned.get(next) {
            self.pinned.extend(cones.netlist.inputs(var).iter().copied().filter(&mut is_new));
            if !self.is_loaded.put(var.index()) {
                cones.netlist.clauses(var, |clause| self.solver.add_clause(clause));
            }
            next += 1;
        }
        self.solver.add_clause(clause);
    }

    /// Whether the assumptions can hold, with a `clause` for this question alone.
    pub fn ask(
        &mut self,
        cones: &mut Cones,
        assumptions: &[Lit],
        clause: Option<&[Lit]>,
        limits: &Limits,
    ) -> Result<bool, Stop> {
        cones.collect(assumptions.iter().chain(clause.unwrap_or_default()).map(|lit| lit.var()));
        self.load(cones);
        cones.cone.extend(&self.pinned);
        let before = self.solver.statistics().ticks;
        let question = Local { assumptions, clause, scope: Scope::Cone(&cones.cone) };
        let answer = self.solver.solve_locally(question, limits);
        cones.ticks += self.solver.statistics().ticks - before + TICKS_PER_CALL;
        answer.decided()
    }

    /// After a yes; a variable outside the cone counts as false.
    pub fn holds(&self, lit: Lit) -> bool {
        self.solver.value(lit) == Some(true)
    }

    /// After a no.
    pub fn failed_assumptions(&self) -> &[Lit] {
        self.solver.failed_assumptions()
    }
}
