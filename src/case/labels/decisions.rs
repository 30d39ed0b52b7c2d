//! What the user has decided beside the answers: which tests are set aside, and which new results are right.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::Answers;
use super::journal::Event;
use crate::case::Case;
use crate::case::failure_groups::failure_groups;
use crate::spectrum::Outcome;

/// Tests by their names.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Choice {
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub set_aside: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bring_back: Vec<String>,
}

/// After an edit, a candidate that was Incorrect does this, and that is right.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Confirmation {
    pub test: String,
    /// A fingerprint of what it does.
    pub now: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Decisions {
    is_aside: BTreeMap<String, bool>,
    confirmed: BTreeSet<Confirmation>,
}

impl Decisions {
    pub fn choose(&mut self, choice: Choice) {
        self.is_aside.extend(choice.set_aside.into_iter().map(|test| (test, true)));
        self.is_aside.extend(choice.bring_back.into_iter().map(|test| (test, false)));
    }

    pub fn confirm(&mut self, confirmation: Confirmation) {
        self.confirmed.insert(confirmation);
    }
}

impl Answers {
    /// The tests that the user set aside, and in a collected case the failing tests outside the first group that
    /// is left, unless they were brought back. Some failing test that runs the program always stays.
    pub fn aside(&self, case: &Case) -> BTreeSet<String> {
        let chosen = &self.decisions.is_aside;
        let mut aside = BTreeSet::from_iter(chosen.iter().filter(|it| *it.1).map(|it| it.0.clone()));
        let failing = || case.spectrum.tests.iter().filter(|test| test.outcome == Outcome::Fail);
        if failing().all(|test| aside.contains(&test.name) || test.coverage.covers_nothing()) {
            failing().for_each(|test| _ = aside.remove(&test.name));
        }
        if case.is_collected {
            let left = case.spectrum.without(&aside);
            let runs_code = |name: &String| {
                left.failing_tests().any(|test| test.name == *name && !test.coverage.covers_nothing())
            };
            let mut groups = failure_groups(&left);
            if let Some(first) = groups.iter().position(|group| group.tests.iter().any(runs_code)) {
                groups.remove(first);
                let others = groups.into_iter().flat_map(|group| group.tests);
                aside.extend(others.filter(|test| chosen.get(test) != Some(&false)));
            }
        }
        aside
    }

    pub fn decisions(&self) -> &Decisions {
        &self.decisions
    }

    /// By the user, and not for its group.
    pub fn was_set_aside(&self, test: &str) -> bool {
        self.decisions.is_aside.get(test) == Some(&true)
    }

    pub fn choose(&mut self, choice: Choice) -> Result<()> {
        self.change(|answers| {
            let mut after = answers.decisions.clone();
            after.choose(choice.clone());
            Ok((after != answers.decisions).then_some(Event::Choose(choice)))
        })
    }

    pub fn is_confirmed(&self, confirmation: &Confirmation) -> bool {
        self.decisions.confirmed.contains(confirmation)
    }

    pub fn confirm(&mut self, confirmation: Confirmation) -> Result<()> {
        self.change(|_| Ok(Some(Event::Confirm(confirmation))))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::case::failure_groups::tests::spectrum;

    #[test]
    fn choices_are_saved_and_overrule_the_groups() {
        let spectrum =
            spectrum(&[("slow", "still running after 9 s", &[0]), ("a", "", &[0]), ("b", "", &[0])]);
        let case = Case { spectrum: Arc::new(spectrum), is_collected: true, ..Case::default() };
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("answers.jsonl");
        let after = |set_aside: &[&str], bring_back: &[&str]| {
            let [set_aside, bring_back] =
                [set_aside, bring_back].map(|it| it.iter().map(|it| it.to_string()).collect());
            Answers::open(&file).unwrap().choose(Choice { set_aside, bring_back }).unwrap();
            Vec::from_iter(Answers::read(&file).unwrap().aside(&case)).join(" ")
        };
        assert_eq!(after(&[], &[]), "slow");
        assert_eq!(after(&["a"], &[]), "a slow");
        assert_eq!(after(&["b"], &[]), "a b", "the next group takes its turn");
        assert_eq!(after(&["slow"], &[]), "slow", "with none left, it is as if none had been set aside");
        assert_eq!(after(&[], &["a", "b", "slow"]), "");
        assert!(Answers::default().aside(&Case { is_collected: false, ..case }).is_empty());
    }
}
