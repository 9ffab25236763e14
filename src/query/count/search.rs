//! The component search: a count is the sum over a variable's two values, and the product over the
//! components that are left (Bayardo and Pehoushek, 2000), which are cached (Sang et al., 2004).
//!
//! Invariant: a component is counted only once all others of its branch are known to have a model
//! (Lagniez and Marquis, 2017). So no learned clause cuts off a model of it, and the cache is right.

use num_bigint::BigInt;

use super::Sizes;
use super::cache::Cache;
use super::component::{Component, Splitter};
use super::instance::{Instance, Role};
use super::learner::Learner;
use crate::cnf::{Lit, Var};
use crate::limits::{Limits, Monitor, Stop};
use crate::util::rational::Rational;

/// What one recent conflict weighs in the choice of a variable, where one clause weighs 1.
const ACTIVITY_WEIGHT: f64 = 1.0;

/// A component whose count is under way.
struct Frame {
    component: Component,
    decision: Lit,
    /// The count of the first branch, once that is finished.
    first: Option<BigInt>,
    /// The branch that it is a part of.
    parent: Branch,
}

struct Branch {
    /// Of the weights of the settled variables, and the counts of the finished components.
    product: BigInt,
    /// Its other components are the pending ones from here on.
    start: usize,
}

pub(super) struct Search<'a> {
    pub instance: &'a Instance,
    pub learner: Learner,
    pub splitter: Splitter<'a>,
    pub cache: Cache,
    /// By variable, what is added to its score.
    pub bonuses: Vec<f64>,
    pending: Vec<Component>,
    monitor: Monitor,
}

impl<'a> Search<'a> {
    pub fn new(instance: &'a Instance, sizes: &Sizes, limits: &Limits) -> Self {
        let model = instance.vars.iter().map(|var| var.value).collect();
        Self {
            instance,
            learner: Learner::new(&instance.cnf, model, sizes.reduce_interval),
            splitter: Splitter::new(instance),
            cache: Cache::new(sizes.cache_bytes),
            bonuses: vec![0.0; instance.vars.len()],
            pending: Vec::new(),
            monitor: Monitor::new(&limits.clone().ticks(u64::MAX)),
        }
    }

    /// The user's count; `None` if it takes more than `ticks`. The cache keeps what was finished.
    pub fn total(&mut self, ticks: u64) -> Result<Option<Rational>, Stop> {
        match self.count(&self.splitter.whole(), None, ticks) {
            Err(Stop::Ticks) => Ok(None),
            count => Ok(Some(self.instance.total(count?))),
        }
    }

    /// The count of the component under the `decision`; [`Stop::Ticks`] if it takes more than `ticks`.
    pub fn count(
        &mut self,
        whole: &Component,
        decision: Option<Lit>,
        ticks: u64,
    ) -> Result<BigInt, Stop> {
        let level = self.learner.state.level();
        let count = self.descend(whole, decision, self.learner.state.ticks.saturating_add(ticks));
        self.learner.state.backtrack(level, drop);
        self.pending.clear();
        count
    }

    fn descend(
        &mut self,
        whole: &Component,
        decision: Option<Lit>,
        last_tick: u64,
    ) -> Result<BigInt, Stop> {
        let (mut stack, mut branch) = (Vec::<Frame>::new(), self.enter(whole, decision)?);
        while self.learner.state.ticks < last_tick {
            self.monitor.check(self.learner.state.ticks)?;
            if self.pending.len() > branch.start {
                let component = self.pending.pop().expect("one is pending");
                let var = self.choose(&component);
                // The phases are a model, so this side needs no search for one.
                let decision = var.lit(self.learner.phases[var.index()]);
                let parent =
                    std::mem::replace(&mut branch, self.enter(&component, Some(decision))?);
                stack.push(Frame { component, decision, first: None, parent });
                continue;
            }
            let Some(mut frame) = stack.pop() else { return Ok(branch.product) };
            self.learner.state.backtrack(self.learner.state.level() - 1, drop);
            if let Some(first) = frame.first {
                let count = first + branch.product;
                branch = frame.parent;
                branch.product *= &count;
                self.cache.insert(frame.component.key, count, frame.decision.var());
            } else {
                frame.first = Some(branch.product);
                branch = self.enter(&frame.component, Some(!frame.decision))?;
                stack.push(frame);
            }
        }
        Err(Stop::Ticks)
    }

    /// Opens a level for the `decision`, and leaves pending the components that have to be counted.
    fn enter(&mut self, whole: &Component, decision: Option<Lit>) -> Result<Branch, Stop> {
        let start = self.pending.len();
        let refuted = Branch { product: BigInt::ZERO, start };
        self.learner.state.open_level();
        if !decision.is_none_or(|lit| self.learner.assume(lit)) {
            return Ok(refuted);
        }
        let settled = self.splitter.split(whole, &mut self.learner, &mut self.pending);
        let mut product = BigInt::from(1);
        for &var in self.splitter.vars(settled) {
            self.instance.role(var).weigh(self.learner.state.value(var.positive()), &mut product);
        }
        for place in (start..self.pending.len()).rev() {
            let part = self.pending[place];
            // Only components with a model are cached.
            if let Some(known) = self.cache.get(part.key) {
                product *= &known.count;
                self.pending.swap_remove(place);
                continue;
            }
            let vars = self.splitter.vars(part.vars);
            if part.needs_model && !self.learner.satisfy(vars, &mut self.monitor)? {
                self.pending.truncate(start);
                return Ok(refuted);
            }
            if !part.counts {
                if part.needs_model {
                    self.cache.insert(part.key, BigInt::from(1), vars[0]);
                }
                self.pending.swap_remove(place);
            }
        }
        Ok(Branch { product, start })
    }

    /// The variable to branch on, which is never a hidden one.
    pub fn choose(&self, component: &Component) -> Var {
        let score = |var: Var| {
            f64::from(self.splitter.occurrences[var.index()])
                + ACTIVITY_WEIGHT * self.learner.activity(var)
                + self.bonuses[var.index()]
        };
        let vars = self.splitter.vars(component.vars).iter().copied();
        let shown = vars.filter(|&var| !matches!(self.instance.role(var), Role::Hidden));
        let best = shown
            .map(|var| (score(var), var))
            .max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        best.expect("the component counts").1
    }
}
