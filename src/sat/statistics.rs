//! Counts of what a solver has done.

/// Declares the struct and its listing from one table.
macro_rules! statistics {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// Counts of what a solver has done, over all its calls.
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Statistics {
            $($(#[$doc])* pub $name: u64,)*
        }

        impl Statistics {
            /// Each count with the name of its field.
            pub fn entries(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
                [$((stringify!($name), self.$name),)*].into_iter()
            }
        }
    };
}

statistics! {
    /// Clauses found false.
    conflicts,
    /// Values chosen freely.
    decisions,
    /// Literals whose consequences were followed.
    propagations,
    /// Work done, in units of about one cache line touched. Unlike time, it repeats exactly.
    ticks,
    /// Literals in all learned clauses.
    learned_literals,
    /// Restarts.
    restarts,
    /// Changes between focused and stable mode.
    mode_switches,
    /// Times that learned clauses were thinned out.
    reductions,
    /// Times that the saved phases were reset.
    rephasings,
    /// Times that the decision order was refreshed.
    reorderings,
    /// Runs of local search.
    walks,
    /// Variables flipped by local search.
    flips,
    /// Models found before any search.
    lucky,
    /// Times that the variables were renumbered.
    compactions,
    /// Runs of the probing passes.
    probings,
    /// Runs of subsumption and variable elimination.
    eliminations,
    /// Variables whose value is settled.
    fixed,
    /// Variables eliminated by resolution.
    eliminated,
    /// Of those, the ones that a gate defined.
    definitions,
    /// Variables replaced by an equivalent literal.
    substituted,
    /// Eliminated or replaced variables that later calls brought back.
    restored,
    /// Clauses deleted because another subsumes them.
    subsumed,
    /// Literals removed by self-subsuming resolution.
    strengthened,
    /// Clauses shortened or deleted by vivification.
    vivified,
    /// Literals refuted by probing.
    failed_literals,
    /// Binary clauses deleted because others imply them.
    transitive,
    /// Gates recovered for congruence closure.
    gates,
    /// Equivalences found by congruence closure.
    congruent,
    /// Gates found equal to another, or constant, by fraiging.
    merged,
    /// Inputs that fraiging found to tell two gates apart.
    counterexamples,
    /// Units and binary clauses found by sweeping.
    swept,
    /// Variables added to factor binary clauses.
    factored,
    /// Times that the formula was searched for pigeons, parities and symmetries.
    snapshots,
    /// Times that counting or Gaussian elimination went on with more effort.
    retries,
    /// Parity constraints recovered.
    xors,
    /// Units, equivalences and contradictions found by Gaussian elimination.
    parities,
    /// Sets of pigeons that were matched with their holes.
    matchings,
    /// Refutations by counting pigeons and holes.
    pigeonholes,
    /// Literals fixed to break a symmetry.
    symmetric,
    /// Clauses taken from other threads.
    imported,
    /// Variables set because they occur with one sign only, by the DPLL engine.
    pure_literals,
    /// Clauses derived by the resolution engine.
    resolvents,
}
