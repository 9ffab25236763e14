//! Graphs in the DIMACS `.col` format: `p edge VERTICES EDGES`, then `e U V` for each edge.

use crate::cnf::dimacs::skip_comments;
use crate::input::{Diagnostic, Source};

const MAX_VERTICES: u64 = 10_000_000;

/// A graph without loops. Vertices are numbered from 0 here, and from 1 in files and solutions.
#[derive(Clone, Debug)]
pub struct Graph {
    /// For each vertex, sorted and without itself.
    pub(super) neighbours: Vec<Vec<usize>>,
    pub(super) is_directed: bool,
}

impl Graph {
    /// One with so many vertices and these edges. Loops are dropped.
    ///
    /// # Panics
    /// If an edge has a vertex that does not exist.
    pub fn new(
        vertices: usize,
        edges: impl IntoIterator<Item = (usize, usize)>,
        is_directed: bool,
    ) -> Self {
        let mut neighbours = vec![Vec::new(); vertices];
        for (from, to) in edges {
            assert!(from.max(to) < vertices, "there is no such vertex");
            if from != to {
                neighbours[from].push(to);
                neighbours[to].extend((!is_directed).then_some(from));
            }
        }
        Self::of_lists(neighbours, is_directed)
    }

    fn of_lists(mut neighbours: Vec<Vec<usize>>, is_directed: bool) -> Self {
        for list in &mut neighbours {
            list.sort_unstable();
            list.dedup();
        }
        Self { neighbours, is_directed }
    }

    /// Reads DIMACS `.col`, with warnings of loops, which are dropped, and of a header that miscounts.
    ///
    /// # Errors
    /// If it is malformed, or has over ten million vertices.
    pub fn read(
        source: Source<'_>,
        is_directed: bool,
    ) -> Result<(Self, Vec<Diagnostic>), Diagnostic> {
        let mut scanner = source.scan()?;
        skip_comments(&mut scanner)?;
        let header = scanner.error("");
        let is_header = scanner.accept("p")
            && scanner.next_word_on_line()?.is_some()
            && ["edge", "edges", "col"].iter().any(|format| scanner.accept(format));
        if !is_header {
            return Err(scanner.expected("the header `p edge VERTICES EDGES`"));
        }
        let vertices = scanner.natural("the number of vertices", MAX_VERTICES)?;
        let declared = scanner.natural("the number of edges", u64::MAX)?;
        let (mut neighbours, mut warnings) = (vec![Vec::new(); vertices as usize], Vec::new());
        let mut found = 0;
        while skip_comments(&mut scanner)?.is_some() {
            let place = scanner.place();
            // Vertex weights do not matter here.
            if scanner.accept("n") {
                scanner.skip_line()?;
                continue;
            }
            if !scanner.accept("e") && !scanner.accept("a") {
                return Err(scanner.expected("an edge `e U V`"));
            }
            let mut vertex = || {
                let index = scanner.natural("a vertex", vertices)?.checked_sub(1);
                index
                    .map(|index| index as usize)
                    .ok_or_else(|| scanner.error_at(place, "vertices are numbered from 1"))
            };
            let (from, to) = (vertex()?, vertex()?);
            found += 1;
            if from != to {
                neighbours[from].push(to);
                neighbours[to].extend((!is_directed).then_some(from));
            } else if warnings.is_empty() {
                warnings.push(
                    scanner.error_at(place, "loops such as this one are ignored").into_warning(),
                );
            }
        }
        // Many files count each edge in both directions but list it once, or the other way round.
        let is_doubled = declared == 2 * found || found / 2 == declared;
        warnings.extend(header.miscount("edge", declared, found).filter(|_| !is_doubled));
        Ok((Self::of_lists(neighbours, is_directed), warnings))
    }

    /// Whether an edge leads only one way.
    #[must_use]
    pub fn is_directed(&self) -> bool {
        self.is_directed
    }

    pub(super) fn len(&self) -> usize {
        self.neighbours.len()
    }

    pub(super) fn has_arc(&self, from: usize, to: usize) -> bool {
        self.neighbours[from].binary_search(&to).is_ok()
    }

    /// An undirected edge comes once in each direction.
    pub(super) fn arcs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.neighbours
            .iter()
            .enumerate()
            .flat_map(|(from, list)| list.iter().map(move |&to| (from, to)))
    }
}
