//! The rounds for problems whose hard rules tie meetings to each other, as those of schools do.
//!
//! Few moves then lead from one timetable to another. So a search that strays through plans that break the
//! rules takes turns with annealing, with neighbourhoods on the solver, and with cores.

use super::{Effort, RELAXED_AIM, Worker};
use crate::limits::Limits;
use crate::schedule::anneal::{Aim, Annealer, FINENESS, LENIENT_TEMPERATURE};
use crate::schedule::encoding::Rooms;
use crate::schedule::evaluate::score;
use crate::schedule::feasible::{TICKS_PER_MOVE, size};
use crate::schedule::model::{Problem, Timetable};
use crate::schedule::neighbourhood::Neighbourhoods;
use crate::schedule::rule::Kind;

const FIRST_MOVES_PER_MEETING: u64 = 500;
/// The round after which clauses are built.
const SOLVER_ROUND: u32 = 3;
/// The turns of the others, as parts of that of the search that strays.
const ANNEALING_SHARE: f64 = 0.5;
const NEIGHBOURHOOD_SHARE: f64 = 0.6;
const CORE_SHARE: f64 = 0.5;
/// In units of the usual weight.
const HOT: f64 = 0.4;
const COLD: f64 = 0.07;

/// A re-plan is to stay where it is, and so never strays.
pub(super) fn suits(problem: &Problem) -> bool {
    let is_local = |kind: &Kind| {
        kind.is_about_rooms()
            || matches!(kind, Kind::Times(_) | Kind::Starts(_) | Kind::Fixed { .. })
    };
    problem.stability.is_none()
        && problem
            .constraints
            .iter()
            .any(|constraint| problem.weight(constraint).is_none() && !is_local(&constraint.kind))
}

/// A weight that three in four of the timetable's breaches are not above.
fn usual_weight(problem: &Problem, table: &Timetable) -> u64 {
    let breaches = score(problem, table).breaches.into_iter();
    let mut weights: Vec<_> =
        breaches.filter_map(|(index, _)| problem.weight(&problem.constraints[index])).collect();
    weights.sort_unstable();
    weights.get(weights.len() * 3 / 4).map_or(1, |&weight| weight.max(1))
}

impl Worker<'_> {
    pub(super) fn run_tight(mut self, limits: &Limits) {
        let (team, problem) = (self.team, self.team.problem);
        let best = || team.read(|best| best.table.clone());
        let hard_weight = usual_weight(problem, &best()).cast_signed() * FINENESS;
        // It goes on from round to round, since its weights are what it has learned.
        let mut strayer = Annealer::new(
            problem,
            Rooms::Named,
            Aim::Straying { hard_weight },
            &best(),
            self.random.u64(..),
        );
        let (mut effort, mut neighbourhoods) =
            (Effort { moves: FIRST_MOVES_PER_MEETING * size(problem), time: None }, None);
        for round in (0..).take_while(|_| limits.reached().is_none()) {
            let (temperature, goal) =
                (LENIENT_TEMPERATURE * hard_weight as f64, team.read(|best| best.lower_bound));
            team.offer(strayer.run(effort.cooling(temperature, temperature, goal), limits).0);

            let (table, seed) = (best(), self.random.u64(..));
            let unit = usual_weight(problem, &table) as f64;
            let cooling = effort.part(ANNEALING_SHARE).cooling(unit * HOT, unit * COLD, goal);
            team.offer(
                Annealer::new(problem, Rooms::Named, RELAXED_AIM, &table, seed)
                    .run(cooling, limits)
                    .0,
            );

            if round == SOLVER_ROUND && limits.due().is_none() {
                neighbourhoods = Neighbourhoods::new(problem, seed, limits).ok();
                self.start_cores(Rooms::Named, limits);
            }
            if let Some(neighbourhoods) = &mut neighbourhoods {
                let (mut table, ticks) =
                    (best(), effort.part(NEIGHBOURHOOD_SHARE).moves.saturating_mul(TICKS_PER_MOVE));
                // Whatever has stopped it, the limits will tell.
                _ = neighbourhoods.run(&mut table, ticks, limits);
                team.offer(table);
            }
            self.raise_bound(effort.part(self.core_share() * CORE_SHARE), limits);
            effort.moves = effort.moves.saturating_add(effort.moves / 2);
        }
    }
}
