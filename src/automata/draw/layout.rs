//! A layered layout from left to right (Sugiyama, Tagawa and Toda, 1981).
//!
//! States are in the even layers. An edge has a node of its own in each layer that it crosses, and one of those
//! in an odd layer is as large as its label; so edges and labels keep clear of the states and of each other.

use std::collections::{BTreeSet, VecDeque};

use super::geometry::Point;
use super::order;

/// Between neighbours in a layer, and at least between layers.
const ROW_GAP: f64 = 12.0;
const COLUMN_GAP: f64 = 24.0;
/// Layers move apart by this part of the height that an edge climbs between them.
const GAP_PER_CLIMB: f64 = 0.22;
const ALIGNING_SWEEPS: usize = 60;
/// A ranking that needs more nodes is tried only if it is the first.
const MAX_NODES: usize = 20_000;

/// The room that a node takes around its point.
#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    pub half_width: f64,
    pub above: f64,
    pub below: f64,
}

/// The two ends of an edge, and half the size of its label.
pub(super) type Link = ((usize, usize), Point);

/// The points of an edge from the centre of one state to that of the other, and the centre of its label.
pub(super) struct Route {
    pub points: Vec<Point>,
    pub label: Point,
}

impl Route {
    /// Where the curve heads at one of its points.
    pub fn direction(&self, index: usize) -> Point {
        /// So that an edge leaves a state at its side, and not into the one above or below.
        const MAX_SLOPE: f64 = 1.3;
        let (before, here, after) = (
            self.points[index.saturating_sub(1)],
            self.points[index],
            self.points[(index + 1).min(self.points.len() - 1)],
        );
        let span = after - before;
        let is_end = index == 0 || index + 1 == self.points.len();
        if !is_end && (here.0 - before.0) * (after.0 - here.0) < 0.0 {
            return Point(0.0, span.1.signum());
        }
        // Between its ends it never overshoots: it is no steeper than on either side.
        let slopes = [here - before, after - here].map(|side| side.1 / side.0.abs().max(1.0));
        let slope = match slopes {
            [a, b] if is_end => a + b,
            [a, b] if a * b > 0.0 => 2.0 * a * b / (a + b),
            _ => 0.0,
        };
        Point::default().towards(Point(span.0.signum(), slope.clamp(-MAX_SLOPE, MAX_SLOPE)), 1.0)
    }
}

/// The states, and then the nodes of the edges.
pub(super) struct Graph {
    shapes: Vec<Shape>,
    layer_of: Vec<usize>,
    /// For each node, its neighbours in the layer before, and in the one after.
    pub neighbours: Vec<[Vec<usize>; 2]>,
    /// For each link, its nodes. The second is its label.
    chains: Vec<Vec<usize>>,
    pub layers: Vec<Vec<usize>>,
}

fn successors(count: usize, links: &[Link]) -> Vec<Vec<usize>> {
    let mut successors = vec![Vec::new(); count];
    links.iter().for_each(|&((from, to), _)| successors[from].push(to));
    successors
}

/// By distance from a start: few layers, and some edges within one.
fn ranks_by_distance(successors: &[Vec<usize>], starts: &BTreeSet<usize>) -> Vec<usize> {
    let mut ranks = vec![None; successors.len()];
    let first: VecDeque<_> = starts.iter().map(|&state| (state, 0)).collect();
    for mut queue in [first].into_iter().chain((0..ranks.len()).map(|state| [(state, 0)].into())) {
        while let Some((state, rank)) = queue.pop_front() {
            if ranks[state].is_none() {
                ranks[state] = Some(rank);
                queue.extend(successors[state].iter().map(|&next| (next, rank + 1)));
            }
        }
    }
    ranks.into_iter().flatten().collect()
}

/// By longest path, less the edges that close a cycle in a depth-first search: no edge within a layer.
fn ranks_by_depth(successors: &[Vec<usize>], starts: &BTreeSet<usize>) -> Vec<usize> {
    let (mut finished, mut is_seen) = (Vec::new(), vec![false; successors.len()]);
    let mut open: Vec<_> = (0..successors.len())
        .rev()
        .chain(starts.iter().copied())
        .map(|state| (state, false))
        .collect();
    while let Some((state, is_done)) = open.pop() {
        if is_done {
            finished.push(state);
        } else if !std::mem::replace(&mut is_seen[state], true) {
            open.push((state, true));
            open.extend(successors[state].iter().rev().map(|&next| (next, false)));
        }
    }
    let (mut ranks, mut is_ranked) = (vec![0; successors.len()], vec![false; successors.len()]);
    for &state in finished.iter().rev() {
        is_ranked[state] = true;
        for &next in successors[state].iter().filter(|&&next| !is_ranked[next]) {
            ranks[next] = ranks[next].max(ranks[state] + 1);
        }
    }
    ranks
}

/// A state that no start leads to has the first rank. This moves it up to the states that it leads to.
fn tightened(
    mut ranks: Vec<usize>,
    successors: &[Vec<usize>],
    starts: &BTreeSet<usize>,
) -> Vec<usize> {
    let (mut is_settled, mut open) =
        (vec![false; ranks.len()], starts.iter().copied().collect::<Vec<_>>());
    while let Some(state) = open.pop() {
        if !std::mem::replace(&mut is_settled[state], true) {
            open.extend(&successors[state]);
        }
    }
    for state in (0..ranks.len()).flat_map(|_| 0..successors.len()) {
        let targets =
            successors[state].iter().filter(|&&next| !is_settled[state] && is_settled[next]);
        if let Some(rank) = targets.map(|&next| ranks[next]).min() {
            (ranks[state], is_settled[state]) = (rank.saturating_sub(1), true);
        }
    }
    ranks
}

impl Graph {
    fn new(states: &[Shape], links: &[Link], ranks: &[usize]) -> Self {
        let layer_of: Vec<_> = ranks.iter().map(|rank| 2 * rank).collect();
        let (chains, layers) =
            (Vec::new(), vec![Vec::new(); layer_of.iter().max().map_or(0, |last| last + 2)]);
        let mut graph = Self {
            shapes: states.to_vec(),
            layer_of,
            neighbours: vec![Default::default(); states.len()],
            chains,
            layers,
        };
        for &((from, to), label) in links {
            let (first, last) = (graph.layer_of[from], graph.layer_of[to]);
            let mut between: Vec<_> =
                (first.min(last) + 1..first.max(last).max(first.min(last) + 2)).collect();
            if last < first {
                between.reverse();
            }
            // The label is near the state that the edge leaves, where one looks for it.
            let mut chain = vec![from];
            for (place, layer) in between.into_iter().enumerate() {
                let shape = match place {
                    0 if first == last => {
                        Shape { half_width: label.0 + 3.0, above: label.1, below: label.1 }
                    }
                    0 => Shape { half_width: label.0, above: 2.0 * label.1 + 3.0, below: 0.0 },
                    _ => Shape::default(),
                };
                chain.push(graph.shapes.len());
                graph.shapes.push(shape);
                graph.layer_of.push(layer);
                graph.neighbours.push(Default::default());
            }
            chain.push(to);
            for pair in chain.windows(2) {
                let is_forward = graph.layer_of[pair[0]] < graph.layer_of[pair[1]];
                graph.neighbours[pair[0]][usize::from(is_forward)].push(pair[1]);
                graph.neighbours[pair[1]][usize::from(!is_forward)].push(pair[0]);
            }
            graph.chains.push(chain);
        }
        graph.layer_of.iter().enumerate().for_each(|(node, &layer)| graph.layers[layer].push(node));
        graph
    }

    /// Each node is drawn towards its neighbours, those of a long edge most, so that it runs straight. Nodes that
    /// would come too close move as one block: that is isotonic regression.
    fn heights(&self, states: usize) -> Vec<f64> {
        let mut heights = vec![0.0; self.shapes.len()];
        let there_and_back = self.layers.iter().chain(self.layers.iter().rev());
        for layer in there_and_back.cycle().take(ALIGNING_SWEEPS * self.layers.len()) {
            // Each block has the number of its nodes, their weight, and their weighted wish for its top.
            let (mut blocks, mut offsets, mut bottom) =
                (Vec::<(usize, f64, f64)>::new(), Vec::new(), 0.0);
            for &node in layer {
                let offset = bottom + self.shapes[node].above;
                bottom = offset + self.shapes[node].below + ROW_GAP;
                offsets.push(offset);
                let pull = |&other: &usize| {
                    (if node.min(other) >= states { 4.0 } else { 1.0 }, heights[other] - offset)
                };
                let pulls = self.neighbours[node]
                    .iter()
                    .flatten()
                    .map(pull)
                    .chain([(0.01, heights[node] - offset)]);
                let mut block = pulls.fold((1, 0.0, 0.0), |block, (weight, wish)| {
                    (1, block.1 + weight, block.2 + weight * wish)
                });
                while let Some(upper) = blocks.pop_if(|upper| upper.2 / upper.1 > block.2 / block.1)
                {
                    block = (upper.0 + block.0, upper.1 + block.1, upper.2 + block.2);
                }
                blocks.push(block);
            }
            let tops =
                blocks.iter().flat_map(|block| std::iter::repeat_n(block.2 / block.1, block.0));
            layer
                .iter()
                .zip(offsets)
                .zip(tops)
                .for_each(|((&node, offset), top)| heights[node] = top + offset);
        }
        heights
    }

    fn points(&self, states: usize) -> Vec<Point> {
        let heights = self.heights(states);
        let (mut points, mut right) = (vec![Point::default(); heights.len()], 0.0);
        for layer in &self.layers {
            let climb = |&node: &usize| {
                self.neighbours[node][0]
                    .iter()
                    .map(|&other| (heights[node] - heights[other]).abs())
                    .fold(0.0, f64::max)
            };
            let half_width =
                layer.iter().map(|&node| self.shapes[node].half_width).fold(0.0, f64::max);
            let x = right
                + COLUMN_GAP.max(GAP_PER_CLIMB * layer.iter().map(climb).fold(0.0, f64::max))
                + half_width;
            layer.iter().for_each(|&node| points[node] = Point(x, heights[node]));
            right = x + half_width;
        }
        points
    }
}

/// The centres of the states, and a route for each link. Of two rankings it takes that with less to untangle.
pub(super) fn arrange(
    states: &[Shape],
    links: &[Link],
    starts: &BTreeSet<usize>,
) -> (Vec<Point>, Vec<Route>) {
    let successors = successors(states.len(), links);
    let size = |ranks: &Vec<usize>| {
        links.iter().map(|&((from, to), _)| 2 * ranks[from].abs_diff(ranks[to])).sum::<usize>()
    };
    let by_depth =
        Some(ranks_by_depth(&successors, starts)).filter(|ranks| size(ranks) <= MAX_NODES);
    let candidates =
        [ranks_by_distance(&successors, starts)].into_iter().chain(by_depth).map(|ranks| {
            let ranks = tightened(ranks, &successors, starts);
            let mut graph = Graph::new(states, links, &ranks);
            let within = links.iter().filter(|&&((from, to), _)| ranks[from] == ranks[to]).count();
            (4 * order::untangle(&mut graph) + 2 * within + size(&ranks) / 2, graph)
        });
    let (_, graph) = candidates.min_by_key(|candidate| candidate.0).expect("there is one at least");
    let points = graph.points(states.len());
    let route = |(chain, &(_, half)): (&Vec<usize>, &Link)| {
        let (mut own, centre): (Vec<_>, _) =
            (chain.iter().map(|&node| points[node]).collect(), points[chain[1]]);
        let forward = (centre.0 - own[0].0).signum();
        if graph.layer_of[chain[0]] == graph.layer_of[chain[chain.len() - 1]] {
            own[1] = centre - Point(half.0 + 3.0, 0.0);
            return Route { points: own, label: centre };
        }
        own.splice(1..=1, [-forward, forward].map(|side| centre + Point(side * half.0, 0.0)));
        Route { points: own, label: centre - Point(0.0, half.1 + 3.0) }
    };
    let routes = graph.chains.iter().zip(links).map(route).collect();
    (points[..states.len()].to_vec(), routes)
}
