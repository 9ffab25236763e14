//! What a solver offers to those who run several on one formula.

use std::io::Write;

use super::Solver;
use crate::cnf::Lit;
use crate::proof::StepWriter;
use crate::sat::options::Leaning;
use crate::sat::{Exchange, Options, Technique};

type Output = Box<dyn Write + Send>;

impl Solver {
    /// From now on it shares clauses. Precondition: all members have the same formula, and at most one
    /// is a last call that may break symmetry. Two would each lose the models that the other keeps.
    pub(crate) fn join(&mut self, exchange: Box<dyn Exchange>) {
        self.formula_mut().join(exchange);
    }

    /// Puts something between the proof, if there is one, and its writer.
    pub(crate) fn wrap_proof(&mut self, wrap: impl FnOnce(Output) -> Output) {
        let proof = self.formula_mut().proof();
        proof.writer = proof.writer.take().map(|writer| writer.map(wrap));
    }

    /// Makes helpers for a team of `size`, which this solver leads, before any has searched. With the
    /// leader always focused and the first helper always stable, two threads do what one does by turns.
    pub(crate) fn form_team(
        &mut self,
        assumptions: &[Lit],
        size: usize,
        proof: impl Fn() -> Option<Output>,
    ) -> Vec<Self> {
        self.take_pending(assumptions);
        assert!(!self.driver.is_breaking_symmetry(), "helpers would go on from half a step");
        // A failure to write is reported when the proof is finished.
        _ = self.flush_proof();
        let notation = self.formula_mut().proof().writer.as_ref().map(StepWriter::notation);
        let helper = |index: usize| {
            let mut helper = self.clone();
            let mut options = self.formula().options().reseeded(index).without(Technique::Lucky);
            options =
                [Technique::Factor, Technique::Symmetry, Technique::Gauss, Technique::Counting]
                    .into_iter()
                    .fold(options, Options::without);
            options = match index % 8 {
                3 => options.without(Technique::Eliminate),
                5 => options.without(Technique::Vivify),
                7 => options.without(Technique::Rephase),
                _ => options,
            };
            options.leaning =
                [Leaning::Neither, Leaning::Stable, Leaning::Neither, Leaning::Focused][index % 4];
            helper.driver.core.diversify(options, index);
            helper.driver.forget_structure();
            #[cfg(test)]
            {
                helper.formula_mut().known_model = self.formula().known_model.shared();
            }
            helper.formula_mut().proof().writer =
                proof().zip(notation).map(|(out, notation)| StepWriter::new(out, notation));
            helper.formula_mut().log_all_clauses();
            _ = helper.flush_proof();
            helper
        };
        let helpers = (1..size).map(helper).collect();
        self.driver.core.stay_focused();
        helpers
    }

    /// A literal to split the cube on; `None` if propagation settles it.
    pub(crate) fn look_ahead(&mut self, cube: &[Lit]) -> Option<Lit> {
        self.forget_answer();
        self.take_pending(cube);
        self.driver.core.look_ahead(cube)
    }
}
