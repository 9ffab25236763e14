//! Which search runs when, and for how long.
//!
//! The rounds grow, and in each every search has a turn. It is the shorter the longer the search has moved
//! neither bound. Each is set up at its first turn, so that an easy problem pays only for what solves it.

use std::cell::OnceCell;

use super::descent::Descent;
use super::exclusive::Rivalry;
use super::incumbent::Incumbent;
use super::oll::Oll;
use super::packing::Packing;
use super::polish::Polisher;
use super::relaxation::Relaxation;
use super::rows::Rows;
use super::weighting::Weighting;
use super::{Member, Role};
use crate::limits::{Limits, Stop};
use crate::query::turn::Turn;
use crate::sat::Solver;

/// A search's usual turn, in eighths of a round's ticks; and how often that is halved while it is idle.
#[derive(Clone, Copy)]
struct Share {
    eighths: u64,
    halvings: u32,
}

const FIRST_SOLUTION: Share = Share { eighths: 32, halvings: 0 };
const CORES: Share = Share { eighths: 24, halvings: 2 };
const PACKING: Share = Share { eighths: 8, halvings: 0 };
const WEIGHTING: Share = Share { eighths: 8, halvings: 3 };
const POLISH: Share = Share { eighths: 16, halvings: 4 };
const DESCENT: Share = Share { eighths: 8, halvings: 1 };
/// For the relaxation: while its bound is the best known; and until its root is solved, with linear
/// constraints and without.
const LEADING: Share = Share { eighths: 256, halvings: 3 };
const PROMISING: Share = Share { eighths: 64, halvings: 3 };
const UNTRIED: Share = Share { eighths: 4, halvings: 2 };
/// For a search that only keeps up.
const MINOR: Share = Share { eighths: 1, halvings: 0 };

/// What a search has made of its turns.
#[derive(Default)]
struct Account {
    /// How many in a row have moved neither bound.
    idle: u32,
    /// The ticks by which it has overrun them.
    debt: u64,
}

struct Round<'a, 'b> {
    incumbent: &'a mut Incumbent<'b>,
    whole: Turn,
    ticks: u64,
    member: Member<'a>,
}

impl<'b> Round<'_, 'b> {
    fn give_turn(
        &mut self,
        account: &mut Account,
        share: Share,
        work: impl FnOnce(&mut Incumbent<'b>, &mut Turn) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let earned = self.ticks.div_ceil(8).saturating_mul(share.eighths)
            >> account.idle.min(share.halvings);
        let granted = earned.saturating_sub(account.debt);
        account.debt = account.debt.saturating_sub(earned);
        self.incumbent.confer();
        if granted == 0 || self.incumbent.is_optimal() {
            return Ok(());
        }
        let (bounds, spent) = ((self.incumbent.lower, self.incumbent.upper), self.whole.spent);
        self.whole.share(granted, |turn| work(self.incumbent, turn))?;
        account.debt = (self.whole.spent - spent).saturating_sub(granted);
        let is_idle = bounds == (self.incumbent.lower, self.incumbent.upper);
        account.idle = if is_idle { account.idle + 1 } else { 0 };
        Ok(())
    }

    fn grow(&mut self) {
        self.ticks = self.ticks.saturating_add(self.ticks / 2);
    }
}

/// The searches that need neither clauses nor a solution to start from.
struct OnRows<'a> {
    rows: &'a OnceCell<Rows>,
    /// It is set to `None` if the problem is too large.
    relaxation: OnceCell<Option<Relaxation>>,
    weighting: Option<Weighting<'a>>,
    accounts: [Account; 2],
}

impl OnRows<'_> {
    fn take_turns(&mut self, round: &mut Round<'_, '_>) -> Result<(), Stop> {
        let Incumbent { problem, encoding, .. } = *round.incumbent;
        let rows = || self.rows.get_or_init(|| problem.rows(&encoding.dense));
        let ([flipping, branching], Member { role, seed, .. }) = (&mut self.accounts, round.member);
        if role != Role::Cores {
            // Any solution will do for the relaxation to start with.
            let share =
                if problem.has_linear() && self.weighting.is_none() { MINOR } else { WEIGHTING };
            round.give_turn(flipping, share, |incumbent, turn| {
                self.weighting
                    .get_or_insert_with(|| Weighting::new(rows(), seed))
                    .run(incumbent, turn)
            })?;
        }
        if role == Role::Solutions {
            return Ok(());
        }
        let share = match self.relaxation.get().and_then(|tree| tree.as_ref()?.bound()) {
            Some(bound) if bound >= round.incumbent.lower && bound > encoding.fixed => LEADING,
            Some(_) => MINOR,
            None if problem.has_linear() => PROMISING,
            None => UNTRIED,
        };
        round.give_turn(branching, share, |incumbent, turn| {
            self.relaxation.get_or_init(|| Relaxation::new(rows()));
            self.relaxation
                .get_mut()
                .and_then(Option::as_mut)
                .map_or(Ok(()), |tree| tree.run(incumbent, turn))
        })
    }
}

/// The searches that call the solver.
struct OnClauses {
    oll: Oll,
    packing: Option<Packing>,
    polisher: Polisher,
    descent: Option<Descent>,
    accounts: [Account; 4],
}

impl OnClauses {
    /// The `solver` has the hard constraints, and prefers the soft literals true.
    fn new(mut solver: Solver, incumbent: &mut Incumbent<'_>, seed: u64) -> Self {
        let polisher = Polisher::new(solver.clone(), incumbent.softs(), seed);
        incumbent.softs().iter().for_each(|&(_, lit)| solver.clear_preference(lit.var()));
        let rivalry = Rivalry::new(&mut solver, incumbent.softs());
        let packing = Packing::new(&solver, &rivalry, incumbent.fixed_cost());
        let oll = Oll::new(solver, &rivalry, incumbent);
        Self { oll, packing, polisher, descent: None, accounts: Default::default() }
    }

    fn raise_bound(&mut self, round: &mut Round<'_, '_>) -> Result<(), Stop> {
        let ([cores, packs, ..], role) = (&mut self.accounts, round.member.role);
        // The descent builds on the cores, so a thread that looks for solutions needs some too.
        let share = if role == Role::Solutions { MINOR } else { CORES };
        round.give_turn(cores, share, |incumbent, turn| self.oll.run(incumbent, turn))?;
        if let Some(packing) = self.packing.as_mut().filter(|_| role != Role::Solutions) {
            round.give_turn(packs, PACKING, |incumbent, turn| packing.run(incumbent, turn))?;
        }
        Ok(())
    }

    fn lower_cost(&mut self, round: &mut Round<'_, '_>) -> Result<(), Stop> {
        let [.., polishing, descending] = &mut self.accounts;
        round.give_turn(polishing, POLISH, |incumbent, turn| self.polisher.run(incumbent, turn))?;
        round.give_turn(descending, DESCENT, |incumbent, turn| {
            let current = self.descent.take().filter(|descent| descent.is_current(incumbent));
            self.descent = current.or_else(|| Descent::new(&self.oll, incumbent));
            self.descent.as_mut().map_or(Ok(()), |descent| descent.run(incumbent, turn))
        })
    }
}

/// Goes on until the `incumbent` is optimal. The `solver` has all but the hard linear constraints.
pub(super) fn search(
    mut solver: Solver,
    incumbent: &mut Incumbent<'_>,
    ticks: u64,
    member: Member<'_>,
    limits: &Limits,
) -> Result<(), Stop> {
    let Incumbent { problem, encoding, .. } = *incumbent;
    let (rows, round) =
        (&OnceCell::new(), &mut Round { incumbent, whole: Turn::whole(limits), ticks, member });
    let mut on_rows =
        OnRows { rows, relaxation: OnceCell::new(), weighting: None, accounts: Default::default() };
    if problem.has_linear() {
        on_rows.take_turns(round)?;
        if round.incumbent.is_optimal() {
            return Ok(());
        }
        problem.encode_linear(&encoding.dense, &mut solver);
    }
    encoding.softs.iter().for_each(|&(_, lit)| solver.prefer(lit));
    while !round.incumbent.has_solution() && !round.incumbent.is_optimal() {
        round.give_turn(&mut Account::default(), FIRST_SOLUTION, |incumbent, turn| {
            if turn.solve(&mut solver, &[])? {
                incumbent.offer(&solver);
            } else {
                incumbent.raise(u64::MAX);
            }
            Ok(())
        })?;
        if !round.incumbent.has_solution() {
            on_rows.take_turns(round)?;
            round.grow();
        }
    }
    if round.incumbent.is_optimal() {
        return Ok(());
    }
    let mut on_clauses = OnClauses::new(solver, round.incumbent, member.seed);
    while !round.incumbent.is_optimal() {
        on_clauses.raise_bound(round)?;
        on_rows.take_turns(round)?;
        if member.role != Role::Cores {
            on_clauses.lower_cost(round)?;
        }
        round.grow();
    }
    Ok(())
}
