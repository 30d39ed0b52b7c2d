//! The user's answers: kept on disk, and matched to a case's candidates by name and body.

mod journal;
mod location;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use anyhow::Result;

use self::journal::{Answer, Contents, Event, TestKey, Writer};
use super::Case;
use crate::java::body_fingerprint;
use crate::session::{Label, Verdict};
use crate::spectrum::CandidateId;

pub use location::default_path;

/// The answer in force for one candidate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Applied {
    pub candidate: CandidateId,
    pub verdict: Verdict,
    /// The right value as a Java expression, where the user typed one.
    pub expected: Option<String>,
}

impl Applied {
    pub fn label(&self) -> Label {
        Label { candidate: self.candidate, verdict: self.verdict }
    }
}

/// By default they last only as long as this value.
#[derive(Debug, Default)]
pub struct Answers {
    /// All that were given and not taken back, oldest first. A later one about the same test overrules.
    given: Vec<Answer>,
    file_warnings: Vec<String>,
    writer: Option<Writer>,
}

impl Answers {
    /// A copy of the answers in `path`, which another fdg may be writing. Changes to it are not saved.
    pub fn read(path: &Path) -> Result<Self> {
        Ok(Self::replay(journal::read(path)?, None))
    }

    /// The answers in `path`, locked against other writers. Every change is saved before it takes effect.
    pub fn open(path: &Path) -> Result<Self> {
        let (writer, contents) = Writer::open(path)?;
        Ok(Self::replay(contents, Some(writer)))
    }

    fn replay(contents: Contents, writer: Option<Writer>) -> Self {
        let mut answers = Self { given: Vec::new(), file_warnings: contents.warnings, writer };
        contents.events.into_iter().for_each(|event| answers.apply(event));
        answers
    }

    /// Where changes are saved, if they are.
    pub fn path(&self) -> Option<&Path> {
        self.writer.as_ref().map(Writer::path)
    }

    /// The answers that belong to the case's candidates, in the order that they were first given.
    pub fn applied(&self, case: &Case) -> Vec<Applied> {
        let mut applied: Vec<Applied> = Vec::new();
        let mut positions = HashMap::new();
        for (answer, candidate) in self.matched(case) {
            let Some(candidate) = candidate else { continue };
            let latest = Applied { candidate, verdict: answer.verdict, expected: answer.expected.clone() };
            let position = *positions.entry(candidate).or_insert(applied.len());
            match applied.get_mut(position) {
                Some(earlier) => *earlier = latest,
                None => applied.push(latest),
            }
        }
        applied
    }

    /// Damage to the file, and answers that no longer belong to a candidate.
    pub fn warnings(&self, case: &Case) -> Vec<String> {
        const NAMES_SHOWN: usize = 3;
        let mut seen = HashSet::new();
        let stale: Vec<&str> = (self.matched(case).into_iter())
            .filter(|(answer, candidate)| candidate.is_none() && seen.insert(&answer.key))
            .map(|(answer, _)| answer.key.test.as_str())
            .collect();
        let mut warnings = self.file_warnings.clone();
        if !stale.is_empty() {
            let subject = match stale.len() {
                1 => "1 saved answer is kept but not applied, as its test has".to_owned(),
                count => format!("{count} saved answers are kept but not applied, as their tests have"),
            };
            let names = stale[..stale.len().min(NAMES_SHOWN)].join(", ");
            let more = if stale.len() > NAMES_SHOWN { ", …" } else { "" };
            warnings.push(format!("{subject} changed or gone: {names}{more}"));
        }
        warnings
    }

    /// Saves an answer. One that is already in force is not saved again, so that undo always does something.
    pub fn record(&mut self, case: &Case, answer: Applied) -> Result<()> {
        let key = key_of(case, answer.candidate);
        let answer = Answer { key, verdict: answer.verdict, expected: answer.expected };
        if self.given.iter().rfind(|given| given.key == answer.key) == Some(&answer) {
            return Ok(());
        }
        self.save(Event::Answer(answer))
    }

    /// Takes back the latest answer that applies to `case`, and returns it. One that it overruled counts again.
    pub fn undo(&mut self, case: &Case) -> Result<Option<Label>> {
        let latest = self.matched(case).into_iter().rev().find_map(|(answer, candidate)| {
            Some((answer.key.clone(), Label { candidate: candidate?, verdict: answer.verdict }))
        });
        let Some((key, label)) = latest else { return Ok(None) };
        self.save(Event::Undo(key))?;
        Ok(Some(label))
    }

    fn save(&mut self, event: Event) -> Result<()> {
        if let Some(writer) = &mut self.writer {
            writer.append(&event)?;
        }
        self.apply(event);
        Ok(())
    }

    fn apply(&mut self, event: Event) {
        match event {
            Event::Answer(answer) => self.given.push(answer),
            Event::Undo(key) => {
                if let Some(latest) = self.given.iter().rposition(|answer| answer.key == key) {
                    self.given.remove(latest);
                }
            }
        }
    }

    fn matched(&self, case: &Case) -> Vec<(&Answer, Option<CandidateId>)> {
        let names: HashSet<&str> = self.given.iter().map(|answer| answer.key.test.as_str()).collect();
        let candidates: HashMap<TestKey, CandidateId> = (case.spectrum.candidates.iter().enumerate())
            .filter(|(_, candidate)| names.contains(candidate.name.as_str()))
            .map(|(id, _)| (key_of(case, id), id))
            .collect();
        self.given.iter().map(|answer| (answer, candidates.get(&answer.key).copied())).collect()
    }
}

fn key_of(case: &Case, candidate: CandidateId) -> TestKey {
    let script = case.scripts.get(candidate).and_then(Option::as_ref);
    TestKey {
        test: case.spectrum.candidates[candidate].name.clone(),
        body: script.map(|script| body_fingerprint(&script.test.source)),
    }
}
