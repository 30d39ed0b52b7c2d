//! Formulas, and the way from lines' scores to a ranking of methods.

mod evidence;
mod formula;
pub mod posterior;
mod ranking;

pub use evidence::{Answer, Evidence, Remarks};
pub use formula::{Formula, ratio, tarantula};
pub use ranking::{MethodScore, Ranking, TIE, best_first};
