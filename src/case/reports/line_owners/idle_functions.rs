//! A line that runs while a function is never entered is not that function's.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::case::formats::coverage::listing::Unit;

/// What all the reports of one file show. A function is known by the line that it starts on.
#[derive(Default)]
pub struct IdleFunctions {
    /// The first later line that ran without it.
    ends_before: FxHashMap<u32, u32>,
    first_line_ran: FxHashSet<u32>,
}

impl IdleFunctions {
    pub fn note(&mut self, unit: &Unit) {
        if unit.functions.idle_starts.is_empty() {
            return;
        }
        let mut ran: Vec<u32> =
            unit.lines.iter().filter(|line| line.covered).map(|line| line.number).collect();
        ran.sort_unstable();
        for &start in &unit.functions.idle_starts {
            if ran.binary_search(&start).is_ok() {
                self.first_line_ran.insert(start);
            }
            if let Some(&next) = ran.get(ran.partition_point(|&line| line <= start)) {
                let known = self.ends_before.entry(start).or_insert(next);
                *known = next.min(*known);
            }
        }
    }

    pub fn last_possible_line(&self, start: u32) -> Option<u32> {
        self.ends_before.get(&start).map(|next| next - 1)
    }

    pub fn first_line_runs_without(&self, start: u32) -> bool {
        self.first_line_ran.contains(&start)
    }
}
