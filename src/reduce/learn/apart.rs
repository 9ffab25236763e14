//! Prefixes that no fitting automaton takes to one state, since some suffix tells them apart.

use std::cmp::Reverse;
use std::collections::BTreeMap;

/// Only so many prefixes are compared: those that the most words begin with.
const MAX_PREFIXES: usize = 200;

#[derive(Default)]
struct Node<'a> {
    prefix: &'a [usize],
    children: BTreeMap<usize, usize>,
    label: Option<bool>,
    words: usize,
}

pub(super) struct Apartness {
    pub prefixes: Vec<Vec<usize>>,
    pub pairs: Vec<(usize, usize)>,
    /// Prefixes that are all apart, chosen greedily.
    pub clique: Vec<usize>,
}

fn are_apart(tree: &[Node<'_>], a: usize, b: usize) -> bool {
    let mut pairs = vec![(a, b)];
    while let Some((a, b)) = pairs.pop() {
        if tree[a].label.zip(tree[b].label).is_some_and(|(a, b)| a != b) {
            return true;
        }
        let common = |(letter, &child)| Some((child, *tree[b].children.get(letter)?));
        pairs.extend(tree[a].children.iter().filter_map(common));
    }
    false
}

impl Apartness {
    pub fn new(words: &[(Vec<usize>, bool)]) -> Self {
        let mut tree = vec![Node::default()];
        for (word, label) in words {
            let mut node = 0;
            for (place, &letter) in word.iter().enumerate() {
                tree[node].words += 1;
                let new = tree.len();
                node = *tree[node].children.entry(letter).or_insert(new);
                tree.extend(
                    (node == new).then(|| Node { prefix: &word[..=place], ..Node::default() }),
                );
            }
            tree[node].label = Some(*label);
        }
        let mut nodes: Vec<_> = (0..tree.len()).collect();
        nodes.sort_by_key(|&node| Reverse(tree[node].words));
        nodes.truncate(MAX_PREFIXES);
        let row = |&a: &usize| nodes.iter().map(|&b| a != b && are_apart(&tree, a, b)).collect();
        let table: Vec<Vec<bool>> = nodes.iter().map(row).collect();
        let grow = |seed| {
            let mut clique = vec![seed];
            for (next, row) in table.iter().enumerate() {
                clique.extend(clique.iter().all(|&member| row[member]).then_some(next));
            }
            clique
        };
        let pairs = (0..nodes.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        Self {
            pairs: pairs.filter(|&(a, b)| table[a][b]).collect(),
            clique: (0..nodes.len()).rev().map(grow).max_by_key(Vec::len).unwrap_or_default(),
            prefixes: nodes.iter().map(|&node| tree[node].prefix.to_vec()).collect(),
        }
    }
}
