//! The further kinds of machine and grammar as operands of `lang`.
