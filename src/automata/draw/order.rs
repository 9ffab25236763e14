//! Orders the nodes of each layer so that few edges cross: by the mean place of their neighbours, sweeping right and
//! left, and by swapping two that are side by side (Gansner et al., 1993).

use super::layout::Graph;

const SWEEPS: usize = 16;
/// Small graphs start over from random orders, until so many nodes have had their turn.
const NODE_BUDGET: usize = 6_000;
const MAX_STARTS: usize = 30;

fn note(layer: &[usize], places: &mut [usize]) {
    layer.iter().enumerate().for_each(|(place, &node)| places[node] = place);
}

fn crossings(graph: &Graph, places: &[usize]) -> usize {
    let between = |layer: &Vec<usize>| {
        let (mut ends, mut count) = (Vec::new(), 0);
        for &node in layer {
            let own = || graph.neighbours[node][1].iter().map(|&next| places[next]);
            count += own()
                .map(|end| ends.len() - ends.partition_point(|&other| other <= end))
                .sum::<usize>();
            own().for_each(|end| ends.insert(ends.partition_point(|&other| other <= end), end));
        }
        count
    };
    graph.layers.iter().map(between).sum()
}

/// The crossings among the edges of two nodes, if the first is above the second.
fn crossings_of(graph: &Graph, places: &[usize], upper: usize, lower: usize) -> usize {
    let on_side = |side: usize| {
        let below = |&end: &usize| {
            graph.neighbours[lower][side]
                .iter()
                .filter(|&&other| places[other] < places[end])
                .count()
        };
        graph.neighbours[upper][side].iter().map(below).sum::<usize>()
    };
    on_side(0) + on_side(1)
}

fn sweep(graph: &mut Graph, places: &mut [usize], side: usize, swaps_ties: bool) {
    let count = graph.layers.len();
    for index in (0..count).map(|index| if side == 0 { index } else { count - 1 - index }) {
        let mut layer = std::mem::take(&mut graph.layers[index]);
        let mean = |node: usize| {
            let others = &graph.neighbours[node][side];
            (!others.is_empty()).then(|| {
                1024 * others.iter().map(|&other| places[other]).sum::<usize>() / others.len()
            })
        };
        // A node with no neighbour on that side keeps its place.
        let mut movable: Vec<_> =
            layer.iter().filter_map(|&node| Some((mean(node)?, places[node], node))).collect();
        movable.sort_unstable();
        layer
            .iter_mut()
            .filter(|node| mean(**node).is_some())
            .zip(movable)
            .for_each(|(slot, moved)| *slot = moved.2);
        note(&layer, places);
        graph.layers[index] = layer;
    }
    for index in (0..3).flat_map(|_| 0..count) {
        for place in 1..graph.layers[index].len() {
            let (upper, lower) = (graph.layers[index][place - 1], graph.layers[index][place]);
            let (now, swapped) = (
                crossings_of(graph, places, upper, lower),
                crossings_of(graph, places, lower, upper),
            );
            if swapped < now || swaps_ties && swapped == now && now > 0 {
                graph.layers[index].swap(place - 1, place);
                places.swap(upper, lower);
            }
        }
    }
}

/// Gives the crossings that are left.
pub(super) fn untangle(graph: &mut Graph) -> usize {
    let (mut places, mut random) = (vec![0; graph.neighbours.len()], fastrand::Rng::with_seed(0));
    let mut best = (usize::MAX, graph.layers.clone());
    for _ in 0..(NODE_BUDGET / places.len().max(1)).clamp(1, MAX_STARTS) {
        graph.layers.iter().for_each(|layer| note(layer, &mut places));
        for round in 0..SWEEPS {
            sweep(graph, &mut places, round % 2, round % 4 < 2);
            let count = crossings(graph, &places);
            if count < best.0 {
                best = (count, graph.layers.clone());
            }
        }
        graph.layers.iter_mut().for_each(|layer| random.shuffle(layer));
    }
    graph.layers = best.1;
    best.0
}
