//! A map from variables whose memory follows the number of entries, not the largest index.

use rustc_hash::FxHashMap;

use super::Var;

/// An array for the low indices and a hash table for the rest. The array only grows over an index
/// when that leaves it reasonably full.
#[derive(Clone, Debug)]
pub(crate) struct VarMap<T> {
    dense: Vec<Option<T>>,
    sparse: FxHashMap<Var, T>,
    len: usize,
}

impl<T> Default for VarMap<T> {
    fn default() -> Self {
        Self { dense: Vec::new(), sparse: FxHashMap::default(), len: 0 }
    }
}

impl<T: Copy> VarMap<T> {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn get(&self, var: Var) -> Option<T> {
        match self.dense.get(var.index()) {
            Some(&entry) => entry,
            None => self.sparse.get(&var).copied(),
        }
    }

    #[inline]
    pub(crate) fn insert(&mut self, var: Var, value: T) {
        if var.index() >= self.dense.len() {
            self.grow_over(var);
        }
        let old = match self.dense.get_mut(var.index()) {
            Some(entry) => entry.replace(value),
            None => self.sparse.insert(var, value),
        };
        self.len += usize::from(old.is_none());
    }

    /// The entries by rising variable.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (Var, T)> {
        let mut sparse: Vec<_> = self.sparse.iter().map(|(&var, &value)| (var, value)).collect();
        sparse.sort_unstable_by_key(|&(var, _)| var);
        let dense = self.dense.iter().enumerate();
        dense.filter_map(|(index, entry)| entry.map(|value| (Var::new(index), value))).chain(sparse)
    }

    #[cold]
    fn grow_over(&mut self, var: Var) {
        if var.index() > 16 * self.len + (1 << 16) {
            return;
        }
        let dense = &mut self.dense;
        dense.resize((var.index() + 1).max(dense.len() + dense.len() / 8), None);
        self.sparse.retain(|var, value| {
            dense.get_mut(var.index()).map(|entry| *entry = Some(*value)).is_none()
        });
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn agrees_with_an_ordered_map_and_stays_small() {
        let mut random = fastrand::Rng::with_seed(3);
        let (mut map, mut oracle) = (VarMap::default(), BTreeMap::new());
        for value in 0..50_000 {
            let var = Var::new(random.usize(..Var::LIMIT) >> random.u32(..31));
            assert_eq!(map.get(var), oracle.insert(var, value));
            map.insert(var, value);
        }
        assert_eq!(map.len(), oracle.len());
        assert!(map.iter().eq(oracle));
        assert!(map.dense.len() < 1 << 20);
    }
}
