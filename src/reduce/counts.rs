//! Words whose letter counts satisfy linear constraints.
