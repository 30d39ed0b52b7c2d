//! The compiled program: its classes, methods and lines, with probes put in.

pub mod overlays;
pub mod probed;
pub mod renumber;
pub mod roots;
pub mod scan;
