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
}
