//! Places states in columns by their distance from the start, each near its neighbours.

use std::collections::VecDeque;

use super::Diagram;

const SWEEPS: usize = 4;

/// The states of each column, from the top.
pub(super) fn columns(diagram: &Diagram) -> Vec<Vec<usize>> {
    let count = diagram.state_count();
    let (mut columns, mut is_placed) = (Vec::<Vec<usize>>::new(), vec![false; count]);
    let starts = diagram.starts.iter().map(|&state| (state, 0)).collect::<VecDeque<_>>();
    for mut queue in [starts].into_iter().chain((0..count).map(|state| [(state, 0)].into())) {
        while let Some((state, depth)) = queue.pop_front() {
            if !std::mem::replace(&mut is_placed[state], true) {
                columns.resize(columns.len().max(depth + 1), Vec::new());
                columns[depth].push(state);
                queue.extend(
                    diagram
                        .edges
                        .range((state, 0)..(state + 1, 0))
                        .map(|(edge, _)| (edge.1, depth + 1)),
                );
            }
        }
    }
    let mut neighbours = vec![Vec::new(); count];
    for &(from, to) in diagram.edges.keys() {
        neighbours[from].push(to);
        neighbours[to].push(from);
    }
    let mut heights = vec![0.0; count];
    for sweep in 0..SWEEPS {
        for column in &mut columns {
            let pull = |state: usize| {
                neighbours[state].iter().map(|&n| heights[n]).sum::<f64>()
                    / neighbours[state].len().max(1) as f64
            };
            if sweep > 0 {
                column.sort_by(|&a, &b| pull(a).total_cmp(&pull(b)));
            }
            let middle = (column.len() - 1) as f64 / 2.0;
            column
                .iter()
                .enumerate()
                .for_each(|(row, &state)| heights[state] = row as f64 - middle);
        }
    }
    columns
}
