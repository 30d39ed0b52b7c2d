//! Formulas, and the way from lines' scores to a ranking of methods.

mod formula;

pub use formula::Formula;
