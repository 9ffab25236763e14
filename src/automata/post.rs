//! Post systems, whose rules match a whole string.
