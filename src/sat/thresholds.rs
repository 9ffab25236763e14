//! The sizes and efforts at which a technique gives up, or takes another path.
//!
//! Real formulas must be large to cross them. They stand in one table so that the random tester can
//! shrink every one, and reach both sides of each with formulas of a hundred variables.

/// Declares the struct from rows `name: default, the range that tests draw from`.
macro_rules! thresholds {
    ($($(#[$doc:meta])* $name:ident: $kind:ty = $default:expr, $tiny:expr;)*) => {
        #[derive(Clone, Copy, Debug)]
        pub(super) struct Thresholds {
            $($(#[$doc])* pub $name: $kind,)*
        }

        impl Default for Thresholds {
            fn default() -> Self {
                Self { $($name: $default,)* }
            }
        }

        #[cfg(test)]
        impl Thresholds {
            /// Each is tiny or has its default, by the toss of a coin.
            pub fn shrunk(random: &mut fastrand::Rng) -> Self {
                Self { $($name: if random.bool() { random.u64($tiny) as $kind } else { $default },)* }
            }
        }
    };
}

thresholds! {
    /// From so many new clauses on, if they also outweigh the old, all watch lists are laid out anew.
    bulk_import: usize = 64, 0..8;
    /// Minimising a learned clause follows reasons this deep.
    minimise_depth: u32 = 1000, 0..4;

    /// Elimination resolves and produces no longer clause.
    resolvent_len: usize = 100, 3..8;
    /// It leaves a variable that is in more clauses, unless it is pure.
    occurrences: u32 = 2000, 4..30;
    /// It looks for a definition by truth table among at most so many short clauses.
    definition_clauses: usize = 200, 3..12;
    /// Subsumption passes over longer clauses.
    subsumption_len: usize = 1000, 3..6;
    /// It compares a clause with at most so many others for each of its literals.
    subsumption_list: usize = 1000, 1..4;

    /// The variables in a neighbourhood that is swept.
    sweep_vars: usize = 64, 3..12;
    /// The clauses in it.
    sweep_clauses: usize = 400, 4..30;
    /// The length of each.
    sweep_len: usize = 10, 3..6;
    /// The conflicts of each question about it.
    sweep_conflicts: u64 = 100, 1..4;

    /// The binary clauses that a new variable must save. With less, elimination would take it out again.
    factor_saving: usize = 24, 1..4;
    /// The binary clauses that a literal needs to be tried as a factor.
    factor_degree: usize = 6, 2..4;

    /// Beyond its direct ones, so many of a literal's implications are followed to find what it excludes.
    indirect_rivals: usize = 400, 0..8;
    /// The ticks that the search for pigeons may cost on any formula.
    counting_effort: u64 = 300_000, 1..1000;
    /// The steps of a proof by Cook's reduction.
    cook_steps: usize = 50_000_000, 100..5000;

    /// The variables of a parity constraint that is recovered from its clauses; at most 16.
    xor_len: usize = 10, 3..6;
    /// The ticks that Gaussian elimination may cost on any formula.
    gauss_effort: u64 = 1_000_000, 1..100;
    /// Its ticks for variables that hardly occur but in parity constraints.
    closed_gauss_effort: u64 = 200_000_000, 1..2000;
    /// The bits of its matrix.
    gauss_bits: u64 = 1 << 30, 50..5000;
    /// With more rows, a system is first reduced to what can take part in a contradiction.
    unreduced_rows: usize = 500, 0..8;
    /// The steps of all proofs of one elimination, each of about twenty lemmas.
    parity_proof_steps: usize = 2_000_000, 10..500;

    /// Symmetry is not sought among more clauses.
    symmetry_clauses: usize = 2_000_000, 100..1000;
    /// The ticks that fixing one literal may cost, besides those for each clause.
    symmetry_effort: u64 = 2_000_000, 0..1000;
}
