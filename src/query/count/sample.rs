//! Random models. Exactly: each branch of the component search is taken with its share of the count.
//! Or nearly so (Chakraborty, Meel and Vardi, 2013): from a small random cell of the models.

use fastrand::Rng;
use num_bigint::{BigInt, BigUint};

use super::hashing::{Cells, LONGEST_EXACT_TURN, Tolerance};
use super::instance::{Instance, Role};
use super::portfolio::Portfolio;
use super::search::Search;
use super::{SIZES, Weights};
use crate::cnf::{Assignment, Cnf, Lit, Var};
use crate::limits::{Limits, Stop};
use crate::sat::Solver;

/// A cell is drawn from if it has fewer models than this. It is meant to have an eighth to a quarter.
const CELL_ROOM: usize = 64;

/// How to draw random models. Each is drawn afresh, so one may come twice.
///
/// ```
/// use clausal::cnf::{Cnf, Lit};
/// use clausal::limits::Limits;
/// use clausal::query::Sampling;
///
/// let (cnf, mut models) = (Cnf::from_iter([[1, 2].map(Lit::from_dimacs)]), Vec::new());
/// Sampling::new(&cnf).seed(7).run(10, &Limits::none(), |model| {
///     models.push(model.clone());
///     true
/// })?;
/// assert!(models.len() == 10 && models.iter().all(|model| model.satisfies(&cnf)));
/// # Ok::<(), clausal::limits::Stop>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Sampling<'a> {
    cnf: &'a Cnf,
    projection: Option<&'a [Var]>,
    weights: Option<&'a Weights>,
    seed: u64,
    /// The longest turn of the exact search, after which cells are used.
    pub(super) longest_turn: u64,
}

impl<'a> Sampling<'a> {
    /// Every model has the same chance.
    pub fn new(cnf: &'a Cnf) -> Self {
        Self { cnf, projection: None, weights: None, seed: 0, longest_turn: u64::MAX }
    }

    /// Every assignment of these variables that extends to a model has the same chance.
    pub fn projected(self, vars: &'a [Var]) -> Self {
        Self { projection: Some(vars), ..self }
    }

    /// Chances go by weight.
    ///
    /// # Panics
    /// If a weight is negative.
    pub fn weighted(self, weights: &'a Weights) -> Self {
        assert!(!weights.has_negative(), "a chance cannot be negative");
        Self { weights: Some(weights), ..self }
    }

    /// Where the exact count is not quickly found, nearly equal chances will do. With weights they will not.
    pub fn approximate(self) -> Self {
        Self { longest_turn: LONGEST_EXACT_TURN, ..self }
    }

    /// The same seed gives the same models.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Shows `visit` so many whole models, or fewer if it returns false. Gives whether there is any to draw.
    ///
    /// # Errors
    /// As [`count`](super::count).
    ///
    /// # Panics
    /// If what is drawn is no model, which would be a fault of ours.
    pub fn run(
        self,
        count: u64,
        limits: &Limits,
        mut visit: impl FnMut(&Assignment) -> bool,
    ) -> Result<bool, Stop> {
        let none = Weights::new();
        let instance =
            Instance::new(self.cnf, self.projection, self.weights.unwrap_or(&none), limits)?;
        let Some(instance) = instance else { return Ok(false) };
        let (mut random, listed) = (Rng::with_seed(self.seed), instance.names());
        let portfolio = Portfolio::new(instance, &SIZES, limits)?;
        let longest = if self.weights.is_some() { u64::MAX } else { self.longest_turn };
        let (instance, mut source) = match portfolio.count(longest) {
            Ok((count, _)) if count == 0.into() => return Ok(false),
            Ok((_, search)) => (search.instance, Source::Search(Box::new(search))),
            Err(Stop::Ticks) => {
                let Portfolio { simplified, support, .. } = &portfolio;
                (
                    simplified,
                    Source::cells(Cells::new(&simplified.cnf, support, random.u64(..), limits))?,
                )
            }
            Err(stop) => return Err(stop),
        };
        let mut solver = Solver::new();
        solver.add_cnf(self.cnf);
        for _ in 0..count {
            let name = |lit: Lit| instance.vars[lit.var().index()].name.lit(lit.is_positive());
            let mut drawn: Vec<_> = source.draw(&mut random)?.into_iter().map(name).collect();
            drawn
                .extend(instance.free.iter().map(|var| var.name.lit(toss(&var.role, &mut random))));
            // What simplifying has taken away follows from the rest, or is hidden.
            assert!(solver.solve_within(&drawn, limits).decided()?, "a sample is no model");
            let mut model = solver.model().cloned().expect("it has just found one");
            if self.projection.is_none() {
                let unused = (0..self.cnf.var_count())
                    .map(Var::new)
                    .filter(|var| listed.binary_search(var).is_err());
                unused.for_each(|var| model.assign(var.lit(random.bool())));
            }
            if !visit(&model) {
                break;
            }
        }
        Ok(true)
    }
}

enum Source<'a> {
    Search(Box<Search<'a>>),
    /// With the number of XORs.
    Cells(Cells<'a>, usize),
}

impl<'a> Source<'a> {
    fn cells(mut cells: Cells<'a>) -> Result<Self, Stop> {
        let bits = cells.estimate(Tolerance::default())?.bits() as usize;
        Ok(Self::Cells(cells, bits.saturating_sub((CELL_ROOM / 4).ilog2() as usize)))
    }

    /// Values for an independent support at least.
    fn draw(&mut self, random: &mut Rng) -> Result<Vec<Lit>, Stop> {
        match self {
            Self::Search(search) => descend(search, random),
            // Every model is in the cell with the same chance, and has one of equally many lots there.
            // It is passed over only where the cell overflows.
            Self::Cells(cells, xors) => loop {
                cells.rehash();
                let (lot, mut cell) = (random.usize(..CELL_ROOM), cells.list(*xors, CELL_ROOM)?);
                if cell.len() == CELL_ROOM {
                    // The estimate was far too low.
                    *xors += 1;
                } else if lot < cell.len() {
                    return Ok(cell.swap_remove(lot));
                }
            },
        }
    }
}

fn descend(search: &mut Search<'_>, random: &mut Rng) -> Result<Vec<Lit>, Stop> {
    let (mut drawn, mut pending) = (Vec::new(), Vec::new());
    let mut next = Some((search.splitter.whole(), None));
    while let Some((component, decision)) = next.take() {
        search.learner.state.open_level();
        assert!(decision.is_none_or(|lit| search.learner.assume(lit)), "the branch has a model");
        let settled = search.splitter.split(&component, &mut search.learner, &mut pending);
        for &var in search.splitter.vars(settled) {
            let (role, value) =
                (search.instance.role(var), search.learner.state.value(var.positive()));
            if *role != Role::Hidden {
                drawn.push(var.lit(value.unwrap_or_else(|| toss(role, random))));
            }
        }
        if let Some(part) = std::iter::from_fn(|| pending.pop()).find(|part| part.counts) {
            // The same variable as before leads to components that are cached.
            let known = search.cache.get(part.key).map(|entry| entry.branch);
            let var = known.unwrap_or_else(|| search.choose(&part));
            let if_false = search.count(&part, Some(var.negative()), u64::MAX)?;
            let if_true = search.count(&part, Some(var.positive()), u64::MAX)?;
            next = Some((part, Some(var.lit(is_true(&if_false, &if_true, random)))));
        }
    }
    search.learner.state.backtrack(0, drop);
    Ok(drawn)
}

fn toss(role: &Role, random: &mut Rng) -> bool {
    is_true(&role.weight(Some(false)), &role.weight(Some(true)), random)
}

/// Draws by the two weights, exactly. Their sum must be positive.
fn is_true(if_false: &BigInt, if_true: &BigInt, random: &mut Rng) -> bool {
    let total = if_false.magnitude() + if_true.magnitude();
    assert!(total.bits() > 0, "there is nothing to draw");
    let mut bytes = vec![0; total.bits().div_ceil(8) as usize];
    loop {
        random.fill(&mut bytes);
        let lot = BigUint::from_bytes_le(&bytes) >> (8 * bytes.len() as u64 - total.bits());
        if lot < total {
            return lot < *if_true.magnitude();
        }
    }
}
