//! The variable-move-to-front (VMTF) queue of focused mode (Ryan, 2004; Biere and Fröhlich, 2015).
//!
//! A linked list, with stamps that rise towards its front. Invariant: every variable ahead of the
//! cursor is assigned.

use super::variables::{PerVariable, Renumbering};
use super::{Var, VarTable};

const NONE: Var = Var::new(Var::LIMIT);

#[derive(Clone, Copy)]
struct Link {
    behind: Var,
    ahead: Var,
    stamp: u32,
}

#[derive(Clone)]
pub struct Queue {
    links: VarTable<Link>,
    front: Var,
    cursor: Var,
    cursor_stamp: u32,
}

impl Default for Queue {
    fn default() -> Self {
        Self { links: VarTable::default(), front: NONE, cursor: NONE, cursor_stamp: 0 }
    }
}

impl Queue {
    /// A queue of all the variables, the last of `order` in front.
    pub fn from_order(order: &[Var]) -> Self {
        let links = VarTable::new(order.len(), Link { behind: NONE, ahead: NONE, stamp: 0 });
        let mut queue = Self { links, ..Self::default() };
        order.iter().for_each(|&var| queue.push(var));
        queue.rewind();
        queue
    }

    /// All variables, from back to front.
    pub fn order(&self) -> Vec<Var> {
        let known = |var: Var| (var != NONE).then_some(var);
        let behind = |&var: &Var| known(self.links[var].behind);
        let mut order: Vec<_> = std::iter::successors(known(self.front), behind).collect();
        order.reverse();
        order
    }

    #[inline]
    pub fn stamp(&self, var: Var) -> u32 {
        self.links[var].stamp
    }

    /// Moves an assigned variable to the front.
    #[inline]
    pub fn bump(&mut self, var: Var) {
        let Link { behind, ahead, .. } = self.links[var];
        if ahead == NONE {
            return;
        }
        self.links[ahead].behind = behind;
        if behind != NONE {
            self.links[behind].ahead = ahead;
        }
        if self.cursor == var {
            self.move_cursor(ahead);
        }
        self.push(var);
    }

    #[inline]
    pub fn on_unassign(&mut self, var: Var) {
        let stamp = self.stamp(var);
        if stamp > self.cursor_stamp {
            (self.cursor, self.cursor_stamp) = (var, stamp);
        }
    }

    /// The foremost variable that `is_free`. There must be one.
    #[inline]
    pub fn first(&mut self, is_free: impl Fn(Var) -> bool) -> Var {
        let mut var = self.cursor;
        while !is_free(var) {
            var = self.links[var].behind;
        }
        self.move_cursor(var);
        var
    }

    /// Puts the cursor at the front, where it is right whatever is assigned.
    pub fn rewind(&mut self) {
        if self.front != NONE {
            self.move_cursor(self.front);
        }
    }

    fn move_cursor(&mut self, var: Var) {
        (self.cursor, self.cursor_stamp) = (var, self.stamp(var));
    }

    #[inline]
    fn push(&mut self, var: Var) {
        let mut stamp = 1;
        if self.front != NONE {
            if self.stamp(self.front) == u32::MAX {
                self.restamp();
            }
            self.links[self.front].ahead = var;
            stamp += self.stamp(self.front);
        }
        self.links[var] = Link { behind: self.front, ahead: NONE, stamp };
        self.front = var;
    }

    #[cold]
    fn restamp(&mut self) {
        for (stamp, var) in (1..).zip(self.order()) {
            self.links[var].stamp = stamp;
        }
        self.rewind();
    }
}

impl PerVariable for Queue {
    /// Puts the new variables in front.
    fn grow_to(&mut self, vars: usize) {
        let old = self.links.len();
        self.links.grow(vars, Link { behind: NONE, ahead: NONE, stamp: 0 });
        (old..vars).for_each(|index| self.push(Var::new(index)));
        self.rewind();
    }

    fn renumber(&mut self, renumbering: &Renumbering) {
        let order = self.order().into_iter().filter_map(|var| renumbering.new_var(var));
        *self = Self::from_order(&order.collect::<Vec<_>>());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn order_survives_stamps_running_out() {
        let mut queue = Queue::default();
        queue.grow_to(4);
        queue.links[queue.front].stamp = u32::MAX - 1;
        for index in [0, 2, 1] {
            queue.bump(Var::new(index));
        }
        assert_eq!(queue.order(), [3, 0, 2, 1].map(Var::new));
        assert!(queue.order().is_sorted_by_key(|&var| queue.stamp(var)));
    }
}
