//! FDG and the other metrics, which say how much a candidate's answer would teach.

mod metric;

pub use metric::Metric;
