//! Model counting, without listing the models: exact, weighted, projected or approximate; and sampling.
//!
//! A problem becomes an `instance` in whole numbers, which `simplify` shrinks. The exact `search` then
//! cuts it into components. `hashing` counts a random share of its models.

mod cache;
mod component;
mod decomposition;
mod hashing;
mod instance;
mod learner;
mod portfolio;
mod propagator;
mod sample;
mod search;
mod simplify;
mod support;
#[cfg(test)]
mod tests;
mod weights;

pub use hashing::{Tolerance, count_approximately};
use instance::Instance;
use portfolio::Portfolio;
pub use sample::Sampling;
pub use weights::Weights;

use crate::cnf::{Cnf, Var};
use crate::limits::{Limits, Stop};
use crate::util::count::Count;
use crate::util::rational::Rational;

/// Budgets and thresholds. Tests make them tiny.
struct Sizes {
    backbone_ticks: u64,
    definition_ticks: u64,
    first_turn: u64,
    /// The conflicts between two reductions of the learned clauses.
    reduce_interval: u64,
    /// For each of the two searches.
    cache_bytes: usize,
}

const SIZES: Sizes = Sizes {
    backbone_ticks: 20_000_000,
    definition_ticks: 50_000_000,
    first_turn: 1 << 23,
    reduce_interval: 3000,
    cache_bytes: 1 << 29,
};

/// The number of models over all of the formula's [`var_count`](Cnf::var_count) variables.
///
/// # Errors
/// If a limit is reached, or over 2^24 variables are in no clause.
pub fn count(cnf: &Cnf, limits: &Limits) -> Result<Count, Stop> {
    count_weighted(cnf, None, &Weights::new(), limits).map(|count| whole(&count))
}

/// The number of assignments of `vars` that extend to a model.
///
/// # Errors
/// If a limit is reached.
pub fn count_projected(cnf: &Cnf, vars: &[Var], limits: &Limits) -> Result<Count, Stop> {
    count_weighted(cnf, Some(vars), &Weights::new(), limits).map(|count| whole(&count))
}

/// The sum of the weights of the models; with a `projection`, of the assignments of those variables that
/// extend to a model. The weights of other variables play no part.
///
/// ```
/// use clausal::cnf::{Cnf, Lit};
/// use clausal::limits::Limits;
/// use clausal::query::{Weights, count_weighted};
///
/// let [rain, sprinkler] = [1, 2].map(Lit::from_dimacs);
/// let mut weights = Weights::new();
/// for (lit, chance) in [(rain, "0.2"), (!rain, "0.8"), (sprinkler, "1/2"), (!sprinkler, "1/2")] {
///     weights.set(lit, chance.parse()?);
/// }
/// let wet = Cnf::from_iter([[rain, sprinkler]]);
/// assert_eq!(count_weighted(&wet, None, &weights, &Limits::none())?.to_string(), "0.6");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`count`].
pub fn count_weighted(
    cnf: &Cnf,
    projection: Option<&[Var]>,
    weights: &Weights,
    limits: &Limits,
) -> Result<Rational, Stop> {
    Ok(count_if_any(cnf, projection, weights, limits)?.unwrap_or_else(|| 0.into()))
}

/// The same; `None` if there is no model, which a weight of zero does not say.
pub(crate) fn count_if_any(
    cnf: &Cnf,
    projection: Option<&[Var]>,
    weights: &Weights,
    limits: &Limits,
) -> Result<Option<Rational>, Stop> {
    let Some(instance) = Instance::new(cnf, projection, weights, limits)? else {
        return Ok(None);
    };
    Ok(Some(Portfolio::new(instance, &SIZES, limits)?.count(u64::MAX)?.0))
}

fn whole(count: &Rational) -> Count {
    count.to_count().expect("without weights a count is a natural number")
}
