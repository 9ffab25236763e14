//! Looks for any timetable, or for why there is none. Annealing and the solver take turns.

use super::anneal::{Aim, Annealer, Cooling, HARD_WEIGHT, LENIENT_TEMPERATURE};
use super::conflict::{Conflict, Inquiry};
use super::counting;
use super::encoding::{Layout, Rooms, encode};
use super::evaluate::score;
use super::model::{Problem, Timetable};
use super::scope::Scope;
use crate::limits::{Limits, Stop};
use crate::sat::{Options, Solver};

/// A move takes about as long as so many ticks of the solver.
pub(super) const TICKS_PER_MOVE: u64 = 8;
const MAX_SUSPECTS: usize = 12;
/// Most timetables are found in the first turns, in less time than clauses take to build. From these turns on,
/// the solver is asked about single parties, and about the whole.
const SUSPECTS_TURN: u32 = 3;
const EXACT_TURN: u32 = 5;

/// What stands in for a timetable.
pub(super) struct Failure {
    /// `None` if a limit came first.
    pub conflict: Option<Conflict>,
    /// The best plan that leaves meetings out.
    pub partial: Timetable,
}

fn cooling(moves: u64, goal: u64) -> Cooling {
    let temperature = LENIENT_TEMPERATURE * HARD_WEIGHT as f64;
    Cooling { hot: temperature, cold: temperature, moves, time: None, goal }
}

/// Gives rooms to the meetings of `table`, moving some in time if it must.
pub(super) fn seat(
    problem: &Problem,
    table: &Timetable,
    seed: u64,
    limits: &Limits,
) -> Option<Timetable> {
    let is_sound = |table: &Timetable| score(problem, table).violations == 0;
    let cheap = Annealer::new(problem, Rooms::Named, Aim::Cheap { time_factor: 1 }, table, seed)
        .timetable();
    if is_sound(&cheap) {
        return Some(cheap);
    }
    let mut mender = Annealer::new(problem, Rooms::Named, Aim::Feasible, &cheap, seed);
    Some(mender.run(cooling(200 * size(problem), 0), limits).0).filter(is_sound)
}

pub(super) fn size(problem: &Problem) -> u64 {
    problem.lessons.iter().map(|lesson| lesson.count as u64).sum::<u64>().max(20)
}

/// The hard rules in a solver.
struct Exact {
    rooms: Rooms,
    solver: Solver,
    layout: Layout,
}

impl Exact {
    fn new(
        problem: &Problem,
        rooms: Rooms,
        near: &Timetable,
        seed: u64,
        limits: &Limits,
    ) -> Option<Self> {
        let (clauses, layout) = encode(problem, &Scope::hard(problem), rooms, limits).ok()?;
        let mut solver = Solver::with_options(Options::default().seed(seed));
        solver.add_cnf(&clauses.hard_clauses());
        if problem.stability.is_some() {
            layout.spell(problem, near).into_iter().for_each(|lit| solver.prefer(lit));
        }
        Some(Self { rooms, solver, layout })
    }
}

/// Asks the solver about the parties of the lessons that annealing has trouble with, each alone.
/// That finds a local clash which a search of the whole would be slow to come upon.
fn question_suspects(problem: &Problem, table: &Timetable, turn: &Limits) -> Option<Scope> {
    let score = score(problem, table);
    let broken = score.breaches.iter().map(|&(index, _)| &problem.constraints[index]);
    let broken = broken.filter(|constraint| problem.weight(constraint).is_none());
    let lessons = score.missing.iter().map(|missing| missing.0);
    let parties = lessons.flat_map(|lesson| &problem.lessons[lesson].parties);
    let mut suspects: Vec<_> = broken.map(|constraint| &constraint.lessons).collect();
    suspects.extend(parties.map(|&party| &problem.parties[party].lessons));
    suspects.dedup();
    suspects.into_iter().take(MAX_SUSPECTS).find_map(|lessons| {
        let scope = Scope::around(problem, lessons.clone());
        Inquiry::new(problem, scope, Rooms::Counted, turn).ok()?.refute(turn).ok()?
    })
}

/// Starts from `start`. `on_partial` is shown the best plan so far after each turn.
pub(super) fn find(
    problem: &Problem,
    start: &Timetable,
    seed: u64,
    limits: &Limits,
    on_partial: &dyn Fn(&Timetable),
) -> Result<Timetable, Failure> {
    let partial = |from: &Timetable, goal| {
        let mut annealer = Annealer::new(problem, Rooms::Named, Aim::Partial, from, seed);
        annealer.run(cooling((3000 * size(problem)).min(5_000_000), goal), limits).0
    };
    if let Some(overload) = counting::overload(problem, limits) {
        let longest = problem.lessons.iter().map(|lesson| lesson.length).max().unwrap_or(1);
        let goal = HARD_WEIGHT as u64 * overload.excess.div_ceil(longest) as u64;
        let conflict = Some(Conflict::of_overload(problem, overload, limits));
        return Err(Failure { conflict, partial: partial(start, goal) });
    }
    let mut best = start.clone();
    match take_turns(problem, &mut best, seed, limits, on_partial) {
        Ok(None) => Ok(best),
        Ok(Some(core)) => {
            let conflict = Some(Conflict::of_core(problem, core, limits));
            Err(Failure { conflict, partial: partial(&best, HARD_WEIGHT as u64) })
        }
        Err(_) => Err(Failure { conflict: None, partial: best }),
    }
}

/// Makes `best` a timetable, or gives a scope that has none.
fn take_turns(
    problem: &Problem,
    best: &mut Timetable,
    seed: u64,
    limits: &Limits,
    on_partial: &dyn Fn(&Timetable),
) -> Result<Option<Scope>, Stop> {
    let mut annealer = Annealer::new(problem, Rooms::Named, Aim::Feasible, best, seed);
    let (mut moves, mut least, mut exact) = (200 * size(problem), u64::MAX, None);
    for turn in 0.. {
        let (table, _) = annealer.run(cooling(moves, 0), limits);
        let violations = score(problem, &table).violations;
        if violations <= least {
            (*best, least) = (table, violations);
        }
        if least == 0 {
            break;
        }
        on_partial(best);
        limits.check()?;
        let ticks = moves * TICKS_PER_MOVE / 4;
        if turn >= SUSPECTS_TURN
            && let Some(core) =
                question_suspects(problem, best, &limits.turn(ticks / MAX_SUSPECTS as u64))
        {
            return Ok(Some(core));
        }
        if turn == EXACT_TURN {
            exact = Exact::new(problem, Rooms::Counted, best, seed, limits);
        }
        moves = moves.saturating_mul(2);
        let Some(Exact { rooms, solver, layout }) = &mut exact else { continue };
        let Ok(has_model) = solver.solve_within(&[], &limits.turn(ticks)).decided() else {
            continue;
        };
        let Some(model) = solver.model().filter(|_| has_model) else {
            let whole = Scope::hard(problem);
            let core = Inquiry::new(problem, whole.clone(), *rooms, limits)
                .and_then(|mut all| all.refute(limits));
            return Ok(Some(core.ok().flatten().unwrap_or(whole)));
        };
        if let Some(table) = seat(problem, &layout.decode(problem, model), seed, limits) {
            *best = table;
            break;
        }
        exact = Exact::new(problem, Rooms::Named, best, seed, limits);
    }
    Ok(None)
}
