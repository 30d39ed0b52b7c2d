//! `--candidates`: any test can be asked about, in place of its outcome being known.

use std::sync::Arc;

use wildmatch::WildMatch;

use super::generated;
use crate::case::discover::inventory::Found;
use crate::case::notes::Notes;
use crate::case::test_names::matching::nearest;
use crate::case::test_names::{Key, endings};
use crate::case::{Case, Script};
use crate::spectrum::{Candidate, Test};

/// Turns the tests that match into candidates. `java` may hold their sources.
pub fn name_candidates(case: &mut Case, patterns: &[String], java: &[Found], notes: &mut Notes) {
    let spectrum = Arc::make_mut(&mut case.spectrum);
    let mut chosen: Vec<Test> = Vec::new();
    for text in patterns {
        let pattern = WildMatch::new(Key::of(text).as_str());
        let earlier = || spectrum.candidates.iter().map(|candidate| &*candidate.name);
        let was_matched =
            earlier().chain(chosen.iter().map(|test| &*test.name)).any(|name| matches(&pattern, name));
        let count = chosen.len();
        chosen.extend(spectrum.tests.extract_if(.., |test| matches(&pattern, &test.name)));
        if chosen.len() == count && !was_matched && !spectrum.tests.is_empty() {
            let nearest = nearest(text, spectrum.tests.iter().map(|test| &*test.name)).join(", ");
            notes.problems.push(format!(
                "--candidates {text} matches no test. The nearest: {nearest}. `*` stands for anything"
            ));
        }
    }
    let names: Vec<&str> = chosen.iter().map(|test| &*test.name).collect();
    let mut scripts = generated::written(&names, java, case.code_page);
    for test in chosen {
        let script = scripts.remove(&test.name);
        spectrum.candidates.push(match &script {
            Some(script) => script.candidate(test.coverage),
            None => Candidate { name: test.name, coverage: test.coverage, ..Candidate::default() },
        });
        case.questions.push(script.map(Script::question));
    }
}

/// A pattern may leave out the package, and may stop at a class or before the parameters.
fn matches(pattern: &WildMatch, name: &str) -> bool {
    let key = Key::of(name);
    let parents = key.method().match_indices('.').map(|(dot, _)| &key.method()[..dot]).take(32);
    [key.as_str(), key.method()]
        .into_iter()
        .chain(parents)
        .flat_map(endings)
        .any(|form| pattern.matches(form))
}
