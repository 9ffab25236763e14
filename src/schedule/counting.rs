//! Finds by counting that a party, or a pool of rooms, has more lessons than time, or a rule too
//! few. As clauses these are pigeonhole formulas, which resolution cannot refute in any useful time.
//!
//! Periods flow from each lesson through its days, the slots and the days of the week. The hard rules
//! that cover a lesson, or all the lessons, bound the flow on the way. If less arrives than is due,
//! the lessons on the near side of a minimum cut are too many.

use petgraph::algo::maximum_flow::dinics;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, EdgeRef};

use super::model::Problem;
use super::rule::{Constraint, Kind, Unit, Window};
use super::scope::{Allowed, Pool, Scope};
use crate::limits::Limits;
use crate::util::{counted, sorted};

pub(super) struct Overload {
    /// The lessons, and rules that leave them too little time.
    pub scope: Scope,
    pub summary: String,
    /// How many periods have no place.
    pub excess: usize,
}

/// What the lessons compete for.
#[derive(Clone)]
enum Bottleneck {
    Party(usize),
    /// A lesson cannot overlap itself.
    Lesson(usize),
    Rooms(Vec<usize>),
}

/// The most that some lessons can have of each day, of how many days, and of the week.
struct Ceiling {
    daily: Vec<usize>,
    days: usize,
    weekly: usize,
}

impl Ceiling {
    /// From the constraints that cover all of `lessons`, which may take up only `open`.
    fn new(
        problem: &Problem,
        constraints: &[&Constraint],
        lessons: &[usize],
        open: &[u64],
        is_exclusive: bool,
    ) -> Self {
        let longest =
            lessons.iter().map(|&lesson| problem.lessons[lesson].length).max().unwrap_or(1);
        let all = problem.load(lessons);
        let usable = |periods: &u64| if is_exclusive { periods.count_ones() as usize } else { all };
        let mut ceiling =
            Self { daily: open.iter().map(usable).collect(), days: open.len(), weekly: all };
        let covers =
            |constraint: &&&Constraint| lessons.iter().all(|l| constraint.lessons.contains(l));
        for constraint in constraints.iter().filter(covers) {
            let outside = |times: &[u64], day: usize| match open[day] & !times[day] {
                0 => 0,
                periods => usable(&periods),
            };
            let mut limit_days = |most: &dyn Fn(usize) -> usize| {
                ceiling
                    .daily
                    .iter_mut()
                    .enumerate()
                    .for_each(|(day, own)| *own = most(day).min(*own));
            };
            match &*constraint.kind {
                Kind::Count { per, times, bounds, unit, .. }
                    if is_exclusive || *unit != Unit::Slots =>
                {
                    let periods_each = if *unit == Unit::Meetings { longest } else { 1 };
                    let most = bounds.max * periods_each;
                    let beyond = |day| outside(&times.0, day) * periods_each;
                    if *per == Window::Day {
                        limit_days(&|day| most + beyond(day));
                    } else if *per == Window::Week {
                        ceiling.weekly =
                            ceiling.weekly.min(most + (0..open.len()).map(beyond).sum::<usize>());
                    }
                }
                Kind::Days { times, bounds }
                    if (0..open.len()).all(|day| outside(&times.0, day) == 0) =>
                {
                    ceiling.days = ceiling.days.min(bounds.max);
                }
                Kind::Run(bounds) if is_exclusive => {
                    limit_days(&|day| longest_with_rests(open[day], bounds.max));
                }
                Kind::Spread { unit: Window::Day, bounds } if bounds.min > 0 => {
                    limit_days(&|_| longest);
                    ceiling.days = ceiling.days.min(open.len().div_ceil(bounds.min));
                }
                _ => {}
            }
        }
        ceiling
    }

    fn total(&self) -> usize {
        let mut daily = self.daily.clone();
        daily.sort_unstable();
        daily.iter().rev().take(self.days).sum::<usize>().min(self.weekly)
    }
}

/// How many of the periods can be used with no more than `max` in a row.
fn longest_with_rests(periods: u64, max: usize) -> usize {
    let mut run = 0;
    let uses = |&period: &u32| {
        run = if periods >> period & 1 == 1 && run < max { run + 1 } else { 0 };
        run > 0
    };
    (0..64).filter(uses).count()
}

/// If the scope's lessons do not fit through the bottleneck: some that do not, and how many of their
/// periods do.
fn shortfall(
    problem: &Problem,
    scope: &Scope,
    bottleneck: &Bottleneck,
    allowed: &Allowed,
) -> Option<(Vec<usize>, usize)> {
    let (week, lessons) = (&problem.week, &scope.lessons[..]);
    let constraints: Vec<_> = scope.constraints.iter().map(|&c| &problem.constraints[c]).collect();
    let (is_exclusive, mut graph) =
        (!matches!(bottleneck, Bottleneck::Rooms(_)), DiGraph::<(), u64>::new());
    let link = |graph: &mut DiGraph<(), u64>, to, capacity: usize| {
        let node = graph.add_node(());
        graph.add_edge(node, to, capacity as u64);
        node
    };
    let [source, sink] = [(); 2].map(|()| graph.add_node(()));
    let open =
        |day: usize| lessons.iter().fold(0, |all, &lesson| all | allowed.times[lesson].0[day]);
    let open: Vec<_> = (0..week.days.len()).map(open).collect();
    let ceiling = Ceiling::new(problem, &constraints, lessons, &open, is_exclusive);
    let whole_week = link(&mut graph, sink, ceiling.total());
    let days: Vec<_> =
        ceiling.daily.iter().map(|&most| link(&mut graph, whole_week, most)).collect();
    let capacity = |time| match bottleneck {
        Bottleneck::Rooms(rooms) => {
            rooms.iter().filter(|&&room| allowed.open[room].has(time)).count()
        }
        _ => 1,
    };
    let times = (0..week.slots()).map(|slot| week.split(slot));
    let slots: Vec<_> = times.map(|time| link(&mut graph, days[time.0], capacity(time))).collect();
    let mut heads = Vec::new();
    for &lesson in lessons {
        let own = &allowed.times[lesson];
        let ceiling = Ceiling::new(problem, &constraints, &[lesson], &own.0, true);
        let body = graph.add_node(());
        heads.push(link(&mut graph, body, ceiling.total()));
        graph.add_edge(source, heads[heads.len() - 1], problem.load(&[lesson]) as u64);
        for (day, &most) in ceiling.daily.iter().enumerate() {
            let node = graph.add_node(());
            graph.add_edge(body, node, most as u64);
            let periods = (0..week.periods.len()).filter(|&period| own.has((day, period)));
            periods.for_each(|period| _ = graph.add_edge(node, slots[week.slot(day, period)], 1));
        }
    }
    let (arrived, flows) = dinics(&graph, source, sink);
    let lost = Some(problem.load(lessons) - arrived as usize).filter(|&lost| lost > 0)?;
    let near = near_side(&graph, &flows, source);
    let crowd: Vec<_> =
        lessons.iter().zip(heads).filter(|(_, h)| near[h.index()]).map(|l| *l.0).collect();
    let fitting = problem.load(&crowd) - lost;
    Some((crowd, fitting))
}

/// By node, whether more could flow there from the source.
fn near_side(graph: &DiGraph<(), u64>, flows: &[u64], source: NodeIndex) -> Vec<bool> {
    let arcs = graph.edge_references().zip(flows).flat_map(|(edge, flow)| {
        let forth = (flow < edge.weight()).then_some((edge.source(), edge.target()));
        forth.into_iter().chain((*flow > 0).then_some((edge.target(), edge.source())))
    });
    let residual = DiGraph::<(), ()>::from_edges(arcs);
    let (mut near, mut search) = (vec![false; graph.node_count()], Dfs::new(&residual, source));
    while let Some(node) = search.next(&residual) {
        near[node.index()] = true;
    }
    near
}

/// Drops each rule that the shortfall does not need, in halves first.
fn narrow(problem: &Problem, mut scope: Scope, bottleneck: &Bottleneck) -> Option<Overload> {
    let test = |scope: &Scope| {
        let allowed = Allowed::new(problem, &scope.constraints);
        let is_confined = |rooms: &[usize], l: usize| {
            allowed.needs_room[l] && allowed.rooms[l].ones().all(|r| rooms.contains(&r))
        };
        let mut scope = scope.clone();
        if let Bottleneck::Rooms(rooms) = bottleneck {
            scope.lessons.retain(|&lesson| is_confined(rooms, lesson));
        }
        shortfall(problem, &scope, bottleneck, &allowed)
    };
    let mut size = scope.constraints.len().max(1);
    while size > 0 {
        let mut kept = 0;
        while kept < scope.constraints.len() {
            let mut trial = scope.clone();
            trial.constraints.drain(kept..scope.constraints.len().min(kept + size));
            match test(&trial) {
                Some((lessons, _)) => scope = Scope { lessons, ..trial },
                None => kept += size,
            }
        }
        size /= 2;
    }
    let (lessons, fitting) = test(&scope)?;
    let load = problem.load(&lessons);
    let summary = match bottleneck {
        Bottleneck::Party(party) => {
            format!(
                "{} has {} of lessons, but time for only {fitting}",
                problem.parties[*party].describe(),
                counted(load, "period")
            )
        }
        Bottleneck::Lesson(lesson) => {
            format!(
                "{} takes {}, but has time for only {fitting}",
                problem.lessons[*lesson].name,
                counted(load, "period")
            )
        }
        Bottleneck::Rooms(rooms) if rooms.is_empty() => {
            format!("no room suits {}", problem.lessons[lessons[0]].name)
        }
        Bottleneck::Rooms(rooms) => {
            let names: Vec<_> = rooms.iter().map(|&room| &problem.rooms[room].name[..]).collect();
            let rooms = if names.len() > 6 {
                format!("one of {} rooms", names.len())
            } else {
                names.join(" or ")
            };
            format!(
                "lessons of {} need {rooms}, where there is space for only {fitting}",
                counted(load, "period")
            )
        }
    };
    Some(Overload { scope: Scope { lessons, ..scope }, summary, excess: load - fitting })
}

/// A rule that asks for more than its lessons have, wherever they are held.
fn want(problem: &Problem, index: usize) -> Option<Overload> {
    let (constraint, week) = (&problem.constraints[index], &problem.week);
    let (load, meetings) =
        (problem.load(&constraint.lessons), problem.meetings(&constraint.lessons));
    let (needed, held, what) = match &*constraint.kind {
        Kind::Count { per, times, bounds, unit, skips_empty } => {
            let slots =
                (0..week.slots()).map(|slot| week.split(slot)).filter(|&time| times.has(time));
            let windows =
                sorted(slots.map(|time| per.of(time, week.periods.len())).collect()).len();
            let (held, what) =
                if *unit == Unit::Meetings { (meetings, "meetings") } else { (load, "periods") };
            let is_bound_to_count = *times == week.always() && held > 0;
            (bounds.min * if *skips_empty { is_bound_to_count.into() } else { windows }, held, what)
        }
        Kind::Days { bounds, .. } => (bounds.min, meetings, "meetings"),
        _ => return None,
    };
    (needed > held).then(|| Overload {
        scope: Scope { lessons: constraint.lessons.clone(), constraints: vec![index] },
        summary: format!(
            "{} needs {needed} {what}, but its lessons have only {held}",
            problem.describe(constraint)
        ),
        excess: 0,
    })
}

/// The first overload, if there is one and the limits leave time to find it.
pub(super) fn overload(problem: &Problem, limits: &Limits) -> Option<Overload> {
    let hard = Scope::hard(problem);
    if let Some(want) = hard.constraints.iter().find_map(|&index| want(problem, index)) {
        return Some(want);
    }
    let allowed = Allowed::new(problem, &hard.constraints);
    let mut touching = vec![Vec::new(); problem.lessons.len()];
    for &index in &hard.constraints {
        problem.constraints[index].lessons.iter().for_each(|&lesson| touching[lesson].push(index));
    }
    let lessons = hard.lessons.iter().map(|&lesson| (vec![lesson], Bottleneck::Lesson(lesson)));
    let parties = problem.parties.iter().enumerate();
    let parties = parties.map(|(index, party)| (party.lessons.clone(), Bottleneck::Party(index)));
    let pools = allowed.hard_pools(problem, &hard.lessons).into_iter();
    let pools = pools.map(|pool| (pool.lessons, Bottleneck::Rooms(pool.rooms.ones().collect())));
    let mut candidates = lessons.chain(parties).chain(pools).take_while(|_| limits.due().is_none());
    candidates.find_map(|(lessons, bottleneck)| {
        let constraints =
            sorted(lessons.iter().flat_map(|&l| touching[l].iter().copied()).collect());
        let scope = Scope { lessons, constraints };
        let (lessons, _) = shortfall(problem, &scope, &bottleneck, &allowed)?;
        narrow(problem, Scope { lessons, ..scope }, &bottleneck)
    })
}

/// A lower bound on the cost: what soft pools must overflow by, even if they are full all week.
pub(super) fn least_room_cost(problem: &Problem) -> u64 {
    let whole = Scope::whole(problem);
    let pools = Allowed::new(problem, &whole.constraints).soft_pools(problem, &whole.constraints);
    let cost = |pool: &Pool| {
        let excess = problem.load(&pool.lessons).saturating_sub(pool.capacity.iter().sum());
        pool.weight.unwrap_or(0).saturating_mul(excess as u64)
    };
    pools.iter().map(cost).fold(0, u64::saturating_add)
}
