//! The passing tests that show what a suspect does when all is well.

use std::collections::{BTreeMap, HashSet};

use super::{Coverage, MethodId, Outcome, Spectrum, Test};

impl Spectrum {
    /// For each method that tests of both kinds run, the passing one that is most like the failing ones.
    pub fn passing_neighbours(&self) -> BTreeMap<MethodId, &Test> {
        fn class(test: &Test) -> Option<&str> {
            test.name.split("::").next()
        }
        let lines = self.failing_tests().flat_map(|test| test.coverage.ranges());
        let failing = Coverage::from_ranges(self.program.line_count(), lines);
        let classes = HashSet::<_>::from_iter(self.failing_tests().map(class));
        let likeness = |test: &Test| {
            let (own, failing) = (test.coverage.bits(), failing.bits());
            (
                classes.contains(&class(test)),
                (own.intersection_count(failing) << 16) / own.union_count(failing).max(1),
            )
        };
        let mut passing = Vec::from_iter(self.tests.iter().filter(|test| test.outcome == Outcome::Pass));
        passing.sort_by_cached_key(|&test| (std::cmp::Reverse(likeness(test)), &test.name));
        let runs = |coverage: &Coverage, method| coverage.covers_any(self.program.lines_of(method));
        let suspects = (0..self.program.methods().len()).filter(|&method| runs(&failing, method));
        suspects.filter_map(|it| Some((it, *passing.iter().find(|test| runs(&test.coverage, it))?))).collect()
    }
}
