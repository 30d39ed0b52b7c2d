//! The runs of a project's tests, each test once, and how each could be run again.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::likeness::{Limit, ran_out_of};
use super::order::Order;
use super::runs::{Status, TestRun};
use crate::collect::os::locks::lock;
use crate::collect::project::Suite;
use crate::collect::project::launch::Launch;
use crate::plural::counted;
use crate::spectrum::Program;

#[derive(Clone)]
pub struct Entry {
    pub run: TestRun,
    /// The label of its suite.
    pub suite: String,
    /// What numbers its lines: the modules that its JVM had.
    pub program: Arc<Program>,
    /// Of its JVM, and its place there.
    pub order: Arc<Mutex<Order>>,
    pub place: usize,
}

#[derive(Clone, Default)]
pub struct Results {
    /// No two share a name.
    pub entries: Vec<Entry>,
    /// Tests that could not be found or started, and why.
    pub problems: Vec<String>,
    pub notes: BTreeSet<String>,
    /// Every suite that started a JVM, by its label, and how its first JVM with a test was started.
    pub suites: BTreeMap<String, Suite>,
    pub launches: BTreeMap<String, Launch>,
    /// The labels of the suites that are not the build's usual ones.
    pub other_suites: BTreeSet<String>,
    /// Where the first entry is for a suite, an id, and how often that id had come before in its class.
    places: FxHashMap<(String, String, usize), usize>,
    name_counts: FxHashMap<String, usize>,
}

/// What becomes of a run of a test that has run before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repeats {
    /// It counts again, as in the build's report, unless it is the build's retry of a failure.
    Count,
    /// It is dropped: fdg caused it.
    Drop,
}

/// What a collection keeps of its JVMs.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Launches {
    pub by_suite: BTreeMap<String, Launch>,
    /// The tests that can be run alone, with the label of each one's suite, and its framework's id for it.
    pub tests: BTreeMap<String, (String, String)>,
    /// The test classes of tasks other than the usual one.
    pub other_classes: BTreeSet<String>,
    /// Of the JVMs that ran those tests, as far as the last of them.
    #[serde(default)]
    pub orders: Vec<Order>,
    #[serde(default)]
    pub places: BTreeMap<String, Place>,
    /// The passing tests that have a place too, with the label of each one's suite.
    #[serde(default)]
    pub passing: BTreeMap<String, String>,
}

const BRIEF: Duration = Duration::from_secs(2);

/// Where a test ran.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Place {
    pub order: usize,
    pub step: usize,
    pub ran_out_of: Option<Limit>,
    /// It is over before an optimising compiler would pay for itself.
    #[serde(default)]
    pub is_brief: bool,
}

impl Results {
    /// Of a suite that has yet to run a test.
    pub fn of_launch(label: String, launch: Launch) -> Self {
        Self { launches: [(label, launch)].into(), ..Self::default() }
    }

    /// Says whether the build would count it as a test of its own.
    pub fn add(&mut self, mut entry: Entry, occurrence: usize, repeats: Repeats) -> bool {
        let key = (entry.suite.clone(), entry.run.id.clone(), occurrence);
        // The Platform gives a JUnit 4 test another id in each suite that lists it.
        let own_part = entry.run.id.rfind("/[test:").map_or(&*entry.run.id, |start| &entry.run.id[start..]);
        let loose_key = (entry.suite.clone(), own_part.to_owned(), occurrence);
        if repeats == Repeats::Drop && self.places.contains_key(&loose_key) {
            return true;
        }
        let earlier = self.places.get(&key).map(|&place| &mut self.entries[place]);
        if let Some(earlier) = earlier.filter(|earlier| earlier.run.status == Status::Fail) {
            if entry.run.status == Status::Pass {
                entry.run.name = earlier.run.name.clone();
                let name = &entry.run.name;
                self.notes.insert(format!(
                    "{name} counts as passing: it failed, and passed when the build tried again"
                ));
                *earlier = entry;
            }
            return false;
        }
        for key in [key, loose_key] {
            self.places.entry(key).or_insert(self.entries.len());
        }
        let count = self.name_counts.entry(entry.run.name.clone()).or_default();
        *count += 1;
        if *count > 1 {
            entry.run.name = format!("{}[#{count}]", entry.run.name);
        }
        self.entries.push(entry);
        true
    }

    pub fn runs(&self) -> impl Iterator<Item = &TestRun> + Clone {
        self.entries.iter().map(|entry| &entry.run)
    }

    pub fn has_failure(&self) -> bool {
        self.runs().any(|run| run.status.is_failure())
    }

    pub fn summary(&self) -> String {
        let failed = self.runs().filter(|run| run.status.is_failure()).count();
        let skipped = self.runs().filter(|run| matches!(run.status, Status::Skip | Status::Crash)).count();
        let skipped = if skipped > 0 { format!(", {skipped} skipped") } else { String::new() };
        format!("{}, {failed} failed{skipped}", counted(self.entries.len(), "test"))
    }

    pub fn launches_for(&self, is_wanted: impl Fn(&TestRun) -> bool, passing: &BTreeSet<&str>) -> Launches {
        let passing = self.entries.iter().filter(|entry| passing.contains(&*entry.run.name));
        let wanted = self.entries.iter().filter(|entry| is_wanted(&entry.run));
        let others = self.entries.iter().filter(|entry| self.other_suites.contains(&entry.suite));
        let (mut jvms, mut places) = (Vec::<(&Arc<Mutex<Order>>, usize)>::new(), BTreeMap::new());
        for Entry { run, order: own, place: step, .. } in wanted.clone().chain(passing.clone()) {
            let order = jvms.iter().position(|(order, _)| Arc::ptr_eq(order, own)).unwrap_or(jvms.len());
            jvms.extend((order == jvms.len()).then_some((own, 0)));
            jvms[order].1 = jvms[order].1.max(*step);
            let (ran_out_of, is_brief) = (ran_out_of(&run.failure), run.lasted.is_some_and(|it| it < BRIEF));
            places.insert(run.name.clone(), Place { order, step: *step, ran_out_of, is_brief });
        }
        Launches {
            orders: jvms.into_iter().map(|(order, last)| lock(order).up_to(last)).collect(),
            places,
            passing: passing.map(|it| (it.run.name.clone(), it.suite.clone())).collect(),
            by_suite: self.launches.clone(),
            tests: wanted.map(|it| (it.run.name.clone(), (it.suite.clone(), it.run.id.clone()))).collect(),
            other_classes: others.map(|entry| entry.run.class().to_owned()).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(statuses: &[Status], repeats: Repeats) -> Vec<(String, Status)> {
        let mut results = Results::default();
        for &status in statuses {
            let run = TestRun { status, ..TestRun::begun("id".into(), "T::a".into(), String::new()) };
            results.add(
                Entry { run, suite: String::new(), program: Arc::default(), order: Arc::default(), place: 0 },
                0,
                repeats,
            );
        }
        results.runs().map(|run| (run.name.clone(), run.status)).collect()
    }

    #[test]
    fn a_retry_is_no_new_test_but_a_second_run_by_the_build_is() {
        let [pass, fail] = [Status::Pass, Status::Fail];
        assert_eq!(after(&[fail, fail, pass], Repeats::Count), [("T::a".into(), pass)]);
        assert_eq!(after(&[pass, fail], Repeats::Count), [("T::a".into(), pass), ("T::a[#2]".into(), fail)]);
        assert_eq!(after(&[fail, pass], Repeats::Drop), [("T::a".into(), fail)]);
    }
}
