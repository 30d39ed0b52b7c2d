//! FDG and the other metrics, which say how much a candidate's answer would teach.

mod baselines;
mod cells;
mod fdg;
mod gain;
mod metric;
mod scan;
mod tile;

pub use fdg::fdg_parts;
pub use metric::Metric;
