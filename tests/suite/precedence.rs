//! Operator-precedence parsing and layered grammars.
