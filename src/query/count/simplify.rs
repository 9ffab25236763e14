//! Preprocessing that keeps the count (Lagniez, Lonca and Marquis, 2016; Soos and Meel, 2022).
//!
//! A variable whose value follows from the others' adds no models, so it may be hidden or shown at will.
//! It is hidden while the engine eliminates variables, and shown again to be branched on.

use num_bigint::BigInt;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::Sizes;
use super::instance::{Instance, Role};
use super::support::Definitions;
use crate::cnf::{Cnf, Lit, Var};
use crate::limits::{Limits, Stop};
use crate::query::backbone::prove_backbone;
use crate::query::turn::Turn;
use crate::sat::{Options, Solver};

/// The conflicts allowed to one question about the backbone.
const BACKBONE_CONFLICTS: u64 = 1000;

impl Instance {
    /// Gives an independent support: variables whose values settle all that are not hidden.
    pub fn simplify(&mut self, sizes: &Sizes, limits: &Limits) -> Result<Vec<Var>, Stop> {
        self.eliminate(limits)?;
        self.fix_backbone(sizes.backbone_ticks, limits)?;
        self.merge_equivalents(limits)?;
        let defined = Definitions::new(self).among_shown(sizes.definition_ticks, limits)?;
        let names =
            crate::util::sorted(defined.iter().map(|var| self.vars[var.index()].name).collect());
        if !defined.is_empty() {
            defined.iter().for_each(|var| self.vars[var.index()].role = Role::Hidden);
            self.eliminate(limits)?;
        }
        let support: Vec<_> =
            self.all_vars().filter(|&var| *self.role(var) != Role::Hidden).collect();
        for var in self.vars.iter_mut().filter(|var| names.binary_search(&var.name).is_ok()) {
            var.role = Role::Counted;
        }
        if self.vars.iter().any(|var| var.role == Role::Hidden) {
            for var in Definitions::new(self).among_hidden(sizes.definition_ticks, limits)? {
                self.vars[var.index()].role = Role::Counted;
            }
        }
        Ok(support)
    }

    /// Has the engine simplify the clauses, and quantify away what hidden variables it can.
    pub fn eliminate(&mut self, limits: &Limits) -> Result<(), Stop> {
        let kept: Vec<_> = self.all_vars().filter(|&var| *self.role(var) != Role::Hidden).collect();
        let cnf = Solver::project(&self.cnf, &kept, Options::default().thorough(), limits)?;
        self.replace(&cnf);
        Ok(())
    }

    /// Fixes the literals that are true in every model, as far as the `ticks` go.
    pub fn fix_backbone(&mut self, ticks: u64, limits: &Limits) -> Result<(), Stop> {
        let (mut solver, mut found) = (Solver::new(), Vec::new());
        solver.add_cnf(&self.cnf);
        let candidates = self.all_vars().map(|var| var.lit(self.vars[var.index()].value)).collect();
        Turn::endless(limits).share(ticks, |turn| {
            let ask =
                |solver: &mut Solver, lit: Lit| turn.attempt(solver, &[lit], BACKBONE_CONFLICTS);
            prove_backbone(&mut solver, candidates, &mut found, ask)
        })?;
        found.chunks(1).for_each(|unit| self.cnf.add_clause(unit));
        if found.is_empty() { Ok(()) } else { self.eliminate(limits) }
    }

    /// Of variables that binary clauses make equivalent, the first takes the weights of all, and the
    /// others are eliminated.
    pub fn merge_equivalents(&mut self, limits: &Limits) -> Result<(), Stop> {
        let binaries = self.cnf.clauses().filter_map(|clause| <[Lit; 2]>::try_from(clause).ok());
        let edges = binaries.flat_map(|[a, b]| [(!a, b), (!b, a)]);
        let graph =
            DiGraph::<(), ()>::from_edges(edges.map(|(a, b)| (a.code() as u32, b.code() as u32)));
        let mut representatives: Vec<_> = self.all_vars().map(Var::positive).collect();
        for class in kosaraju_scc(&graph).into_iter().filter(|class| class.len() > 1) {
            let class = crate::util::sorted(
                class.iter().map(|node| Lit::from_code(node.index())).collect(),
            );
            // Each class has a mirror image.
            if !class[0].is_positive() {
                continue;
            }
            let mut weights = [1, 1].map(BigInt::from);
            let is_shown = class.iter().any(|lit| *self.role(lit.var()) != Role::Hidden);
            for lit in &class {
                let role = std::mem::replace(&mut self.vars[lit.var().index()].role, Role::Hidden);
                role.weigh(Some(!lit.is_positive()), &mut weights[0]);
                role.weigh(Some(lit.is_positive()), &mut weights[1]);
                representatives[lit.var().index()] = class[0].negated_if(!lit.is_positive());
            }
            if is_shown {
                self.set_weights(class[0].var(), weights);
            }
        }
        if self.all_vars().all(|var| representatives[var.index()].var() == var) {
            return Ok(());
        }
        let rename = |lit: &Lit| representatives[lit.var().index()].negated_if(!lit.is_positive());
        self.cnf = self
            .cnf
            .clauses()
            .map(|clause| clause.iter().map(rename).collect::<Vec<_>>())
            .collect::<Cnf>();
        self.eliminate(limits)
    }
}
