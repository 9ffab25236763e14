//! Every number that tunes the CDCL solver, with its default, range and meaning.
//!
//! None changes an answer. A size or effort that only large formulas cross also has a tiny range, from
//! which the random tester draws, to reach both sides of it with formulas of a hundred variables.

mod setting;

use setting::Number;
pub use setting::{Setting, SettingError};

/// Declares the struct and its listing from rows `name: type = default, in range, tiny range;`.
macro_rules! tuning {
    ($(
        $(#[doc = $doc:literal])+
        $name:ident: $kind:ty = $default:literal, in $min:literal..=$max:literal $(, tiny $tiny:expr)?;
    )*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(super) struct Tuning {
            $($(#[doc = $doc])+ pub $name: $kind,)*
        }

        impl Default for Tuning {
            fn default() -> Self {
                Self { $($name: $default,)* }
            }
        }

        const SETTINGS: &[Setting] = &[$(
            Setting {
                field: stringify!($name),
                meaning: concat!($($doc),+),
                default: $default as f64,
                min: $min as f64,
                max: $max as f64,
                is_whole: <$kind>::IS_WHOLE,
                store: |tuning, value| tuning.$name = Number::from_f64(value),
            },
        )*];

        #[cfg(test)]
        impl Tuning {
            /// Each that has a tiny range is drawn from it or has its default, by the toss of a coin.
            pub fn shrunk(random: &mut fastrand::Rng) -> Self {
                let mut tuning = Self::default();
                $($(if random.bool() {
                    tuning.$name = random.u64($tiny) as $kind;
                })?)*
                tuning
            }
        }
    };
}

tuning! {
    /// From so many new clauses on, if they also outweigh the old, all watch lists are laid out anew.
    bulk_import: usize = 64, in 0..=1_000_000_000, tiny 0..8;
    /// Between calls and after a reduction, variables are renumbered once one in so many is fixed.
    compact_ratio: usize = 10, in 1..=1000;
    /// The ticks that a try of luck may take for each word of the formula.
    lucky_effort: u64 = 20, in 0..=10_000;

    /// Minimising a learned clause follows reasons this deep.
    minimise_depth: u32 = 1000, in 0..=2000, tiny 0..4;
    /// Shrinking walks down a level unless the clause's literals there lie this far apart on average.
    shrink_gap: usize = 16, in 0..=1_000_000, tiny 0..3;
    /// The factor by which EVSIDS scores decay at each conflict.
    score_decay: f64 = 0.95, in 0.5..=0.999;
    /// Reasons are bumped while there are fewer decisions to a conflict than this.
    reason_bump_rate: f64 = 10.0, in 0.0..=1e9;
    /// They are not bumped if they outnumber the analysed variables by this factor.
    reason_bump_limit: usize = 10, in 1..=1000;
    /// The conflicts between bursts of random decisions, before they grow.
    random_interval: f64 = 500.0, in 1.0..=1e15;
    /// The conflicts in one burst, before they grow.
    random_length: f64 = 10.0, in 0.0..=1000.0;

    /// Focused mode restarts when recent glue is this many times its long-run average.
    restart_margin: f64 = 1.1, in 1.0..=10.0;
    /// Stable mode restarts after so many conflicts for each unit of the Luby sequence.
    luby_unit: f64 = 1024.0, in 1.0..=1e9;
    /// The sequence starts over when a term reaches this.
    luby_max: u64 = 1024, in 1..=1_000_000_000;
    /// The conflicts of the first phase of focused mode.
    mode_interval: f64 = 1000.0, in 1.0..=1e9;
    /// The conflicts before the first rephasing.
    rephase_interval: f64 = 1000.0, in 1.0..=1e9;
    /// The conflicts before the first reordering of the variables.
    reorder_interval: f64 = 10_000.0, in 1.0..=1e9;
    /// The share of the search's ticks that local search gets.
    walk_effort: f64 = 0.05, in 0.0..=10.0;
    /// A walk goes on for so many times what its latest record took.
    walk_patience: u64 = 4, in 1..=100;
    /// It takes at most so many times its budget.
    walk_stretch: u64 = 30, in 1..=1000;

    /// The conflicts before the first reduction of the learned clauses.
    reduce_interval: f64 = 1000.0, in 10.0..=1e9;
    /// The share of its candidates that the first reduction deletes.
    reduce_first: f64 = 0.5, in 0.0..=1.0;
    /// The share that later reductions tend to.
    reduce_last: f64 = 0.9, in 0.0..=1.0;
    /// The first tier of glues covers this percentage of the uses of learned clauses.
    tier1_percent: u64 = 50, in 1..=100;
    /// The first two tiers cover this percentage.
    tier2_percent: u64 = 90, in 1..=100;
    /// The conflicts between exchanges of clauses with other threads.
    exchange_interval: f64 = 300.0, in 1.0..=1e9;
    /// The same in stable mode.
    stable_exchange_interval: f64 = 800.0, in 1.0..=1e9;
    /// Look-ahead tries so many variables by their clauses, and as many by the search's order.
    look_ahead_vars: usize = 40, in 1..=10_000;

    /// A pass's budget is a share of at least this many ticks of search.
    least_search: f64 = 1e7, in 0.0..=1e12;
    /// The conflicts before the first probing, to be multiplied by 25 or more for the formula's size.
    probe_interval: f64 = 100.0, in 1.0..=1e9;
    /// The same for elimination.
    eliminate_interval: f64 = 500.0, in 1.0..=1e9;
    /// The first elimination waits only this part of its interval: circuits gain most from it.
    eliminate_first: f64 = 0.25, in 0.0..=1.0;

    /// The share of the search's ticks that elimination gets, in resolutions.
    eliminate_effort: f64 = 0.1, in 0.0..=10.0;
    /// The rounds of subsumption and elimination in one run.
    eliminate_rounds: usize = 2, in 1..=100;
    /// Garbage is collected in between once resolvents have added half to the clauses, and so many words.
    eliminate_words: usize = 500_000, in 0..=1_000_000_000, tiny 0..20;
    /// Eliminating a variable may in the end add so many clauses.
    eliminate_growth: usize = 16, in 0..=8192;
    /// Elimination resolves and produces no longer clause.
    resolvent_len: usize = 100, in 2..=100_000, tiny 3..8;
    /// The resolvents may have this many times the literals of the clauses that they replace.
    resolvent_growth: f64 = 2.0, in 1.0..=1e9;
    /// It leaves a variable that is in more clauses, unless it is pure.
    occurrences: u32 = 2000, in 0..=1_000_000, tiny 4..30;
    /// It looks for a definition by truth table among at most so many short clauses.
    definition_clauses: usize = 200, in 0..=255, tiny 3..12;
    /// The share of the search's ticks that subsumption gets.
    subsume_effort: f64 = 0.1, in 0.0..=10.0;
    /// It also gets so many ticks for each candidate, so that one run usually gets through all.
    subsume_ticks: u64 = 20, in 0..=10_000;
    /// It passes over longer clauses.
    subsume_len: usize = 1000, in 0..=1_000_000, tiny 3..6;
    /// It compares a clause with at most so many others for each of its literals.
    subsume_list: usize = 1000, in 0..=1_000_000, tiny 1..4;

    /// The share of the search's ticks that probing for failed literals gets.
    probe_effort: f64 = 0.02, in 0.0..=10.0;
    /// The share that transitive reduction gets.
    transitive_effort: f64 = 0.02, in 0.0..=10.0;
    /// The share that vivification gets.
    vivify_effort: f64 = 0.1, in 0.0..=10.0;
    /// The weight of the first tier of learned clauses in that.
    vivify_tier1: u64 = 3, in 0..=100;
    /// The weight of the second tier.
    vivify_tier2: u64 = 3, in 0..=100;
    /// The weight of the other learned clauses.
    vivify_tier3: u64 = 1, in 0..=100;
    /// The weight of the irredundant clauses.
    vivify_irredundant: u64 = 3, in 0..=100;
    /// The ticks that congruence closure may take for each input of each gate.
    congruence_effort: u64 = 30, in 0..=10_000;

    /// The share of the search's ticks that fraiging gets before it has merged a gate.
    fraig_effort: f64 = 0.02, in 0.0..=10.0;
    /// It also gets so many ticks for each gate.
    fraig_ticks: u64 = 30, in 0..=100_000;
    /// And so many for each gate that simulation has not told from another.
    fraig_advance: u64 = 1000, in 0..=1_000_000_000;
    /// But no more than this for all of those.
    fraig_most_advance: u64 = 10_000_000, in 0..=1_000_000_000_000_u64;
    /// The ticks that it earns by each gate that it merges.
    fraig_reward: u64 = 4000, in 0..=1_000_000_000;
    /// One question about two gates may take what is left of the budget, divided by this.
    fraig_questions: u64 = 100, in 1..=1_000_000_000, tiny 10_000..1_000_000;
    /// It may always take so many ticks.
    fraig_question_ticks: u64 = 5000, in 0..=1_000_000_000, tiny 0..100;
    /// The random patterns in each of the four words of a round of simulation.
    fraig_patterns: u32 = 64, in 0..=64, tiny 0..2;
    /// The rounds before the first question.
    fraig_rounds: usize = 4, in 0..=1000, tiny 0..2;
    /// So many gates below the two are decided first.
    fraig_focus: usize = 32, in 0..=100_000, tiny 0..4;
    /// The prover starts afresh once it has assigned gates in vain that outnumber a cone by this factor.
    fraig_waste: usize = 20, in 0..=100_000, tiny 0..2;

    /// The share of the search's ticks that sweeping gets.
    sweep_effort: f64 = 0.05, in 0.0..=10.0;
    /// The ticks that it earns by each fact.
    sweep_reward: u64 = 50_000, in 0..=1_000_000_000;
    /// With those, it takes at most so many times its budget.
    sweep_stretch: u64 = 6, in 1..=100_000;
    /// A neighbourhood that is swept reaches so many clauses away from its centre.
    sweep_depth: usize = 3, in 1..=100;
    /// The variables in it at first. They double each time that all variables have had their turn.
    sweep_vars: usize = 256, in 2..=10_000, tiny 3..12;
    /// The clauses in it.
    sweep_clauses: usize = 1024, in 1..=100_000, tiny 4..30;
    /// The length of each.
    sweep_len: usize = 10, in 2..=1000, tiny 3..6;
    /// The conflicts of each question about it.
    sweep_conflicts: u64 = 100, in 1..=100_000, tiny 1..4;

    /// The share of the search's ticks that variable addition gets.
    factor_effort: f64 = 0.05, in 0.0..=10.0;
    /// The ticks that a new variable earns it by each clause that it saves beyond the usual.
    factor_reward: u64 = 500, in 0..=1_000_000;
    /// That usual number. Smaller savings are many, and hinder local search more than they help.
    factor_usual: usize = 100, in 0..=1_000_000_000, tiny 0..3;
    /// It earns ticks only among so many binary clauses, where the memory is worth that hindrance.
    factor_plenty: usize = 400_000, in 0..=1_000_000_000, tiny 0..30;
    /// The binary clauses that a new variable must save. With less, elimination would take it out again.
    factor_saving: usize = 24, in 1..=1_000_000, tiny 1..4;
    /// The binary clauses that a literal needs to be tried as a factor.
    factor_degree: usize = 6, in 2..=1_000_000, tiny 2..4;

    /// The conflicts before the formula is first searched for pigeons, parities and symmetries.
    structure_delay: u64 = 2000, in 0..=1_000_000_000;
    /// Another search waits for the work to grow by this factor. A retry has this many times the effort.
    structure_growth: u64 = 4, in 2..=100;
    /// The ticks of search that pay for one tick of such a search without new clauses.
    snapshot_price: u64 = 100, in 1..=10_000;
    /// The ticks of search that pay for one tick of a retry.
    retry_price: u64 = 20, in 1..=10_000;

    /// Beyond its direct ones, so many of a literal's implications are followed to find what it excludes.
    indirect_rivals: usize = 400, in 0..=1_000_000, tiny 0..8;
    /// The ticks that the search for pigeons may cost on any formula.
    counting_effort: u64 = 300_000, in 1..=1_000_000_000_000_u64, tiny 1..1000;
    /// The steps of a proof by Cook's reduction.
    cook_steps: usize = 50_000_000, in 0..=500_000_000, tiny 100..5000;

    /// The variables of a parity constraint that is recovered from its clauses.
    xor_len: usize = 10, in 3..=16, tiny 3..6;
    /// The ticks that Gaussian elimination may cost on any formula.
    gauss_effort: u64 = 1_000_000, in 1..=1_000_000_000_000_u64, tiny 1..100;
    /// Its ticks for variables that hardly occur but in parity constraints.
    closed_gauss_effort: u64 = 200_000_000, in 1..=1_000_000_000_000_u64, tiny 1..2000;
    /// The bits of its matrix.
    gauss_bits: u64 = 0x4000_0000, in 0..=0x10_0000_0000_u64, tiny 50..5000;
    /// With more rows, a system is first reduced to what can take part in a contradiction.
    unreduced_rows: usize = 500, in 0..=1_000_000_000, tiny 0..8;
    /// The steps of all proofs of one elimination, each of about twenty lemmas.
    parity_proof_steps: usize = 2_000_000, in 0..=20_000_000, tiny 10..500;

    /// Symmetry is not sought among more clauses.
    symmetry_clauses: usize = 2_000_000, in 0..=1_000_000_000, tiny 100..1000;
    /// The ticks that fixing one literal may cost, besides those for each clause.
    symmetry_ticks: u64 = 2_000_000, in 0..=1_000_000_000_000_u64, tiny 0..1000;
    /// The share of the search's ticks that symmetry gets at first.
    symmetry_effort: f64 = 0.02, in 0.0..=10.0;
    /// Its share once it has fixed a literal.
    symmetry_later_effort: f64 = 0.5, in 0.0..=10.0;
}
