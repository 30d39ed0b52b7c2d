//! The user's answers: kept on disk, and matched to a case's candidates by name and body.

mod identity;
mod journal;
mod location;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, ensure};

use self::identity::{candidates_of, key_of, method_of};
use self::journal::{Answer, Contents, Event, Writer};
use super::Case;
use crate::java::short_name;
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
    /// A skip of a call that holds for every call of its method, even one that is recorded later.
    pub whole_method: bool,
}

impl Applied {
    pub fn new(candidate: CandidateId, verdict: Verdict) -> Self {
        Self { candidate, verdict, expected: None, whole_method: false }
    }

    /// "every call of Months.length", where it skips a whole method.
    pub fn skipped_method(&self, case: &Case) -> Option<String> {
        let method = case.called_method(self.candidate).filter(|_| self.whole_method)?;
        Some(format!("every call of {}", short_name(case.spectrum.program.method(method))))
    }
}

impl Case {
    /// A label for each answer, and then a skip for each other call of a method that is skipped whole.
    pub fn labels(&self, applied: &[Applied]) -> Vec<Label> {
        let method = |candidate| self.called_method(candidate);
        let skipped: HashSet<_> =
            applied.iter().filter(|it| it.whole_method).filter_map(|it| method(it.candidate)).collect();
        let answered: HashSet<_> = applied.iter().map(|it| it.candidate).collect();
        let others = (0..self.scripts.len())
            .filter(|&id| method(id).is_some_and(|it| skipped.contains(&it)) && !answered.contains(&id));
        let given = applied.iter().map(|it| Label { candidate: it.candidate, verdict: it.verdict });
        given.chain(others.map(|candidate| Label { candidate, verdict: Verdict::Skip })).collect()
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
        self.applied_only_to(case, &[])
    }

    /// As [`Self::applied`], without those that also belong to one of the `later` cases.
    pub fn applied_only_to(&self, case: &Case, later: &[Arc<Case>]) -> Vec<Applied> {
        let taken = Vec::from_iter(later.iter().map(|case| candidates_of(&self.given, case)));
        let mut applied: Vec<Applied> = Vec::new();
        let mut positions = HashMap::new();
        for (index, (answer, candidate)) in self.matched(case).into_iter().enumerate() {
            let Some(candidate) = candidate.filter(|_| taken.iter().all(|found| found[index].is_none()))
            else {
                continue;
            };
            let latest = answer.applied_to(candidate);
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
            .filter(|(answer, candidate)| {
                candidate.is_none() && !answer.whole_method && seen.insert(&answer.key)
            })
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
        let Applied { candidate, verdict, expected, whole_method } = answer;
        let (key, method) = (key_of(case, candidate), method_of(case, candidate));
        ensure!(
            case.call(candidate).is_some() || verdict != Verdict::WrongInput && !whole_method,
            "{} is a test, and this answer is only for a call in a failing run. Answer correct, incorrect or skip",
            key.test
        );
        ensure!(
            method.is_some() || !whole_method,
            "the case does not say which method {} is a call of",
            key.test
        );
        // An answer that was carried over from a renumbered call is overruled under its own name.
        let earlier = self.matched(case).into_iter().find(|&(_, found)| found == Some(candidate));
        let earlier = earlier.map(|(it, _)| &it.key).filter(|it| it.body == key.body).cloned();
        let answer = Answer { key: earlier.unwrap_or(key), verdict, expected, method, whole_method };
        if self.given.iter().rfind(|given| given.key == answer.key) == Some(&answer) {
            return Ok(());
        }
        self.save(Event::Answer(answer))
    }

    /// Takes back the latest answer that applies to `case`, and returns it. One that it overruled counts again.
    pub fn undo(&mut self, case: &Case) -> Result<Option<Applied>> {
        let latest = self
            .matched(case)
            .into_iter()
            .rev()
            .find_map(|(answer, candidate)| Some((answer.key.clone(), answer.applied_to(candidate?))));
        let Some((key, undone)) = latest else { return Ok(None) };
        self.save(Event::Undo(key))?;
        Ok(Some(undone))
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
        self.given.iter().zip(candidates_of(&self.given, case)).collect()
    }
}

impl Answer {
    fn applied_to(&self, candidate: CandidateId) -> Applied {
        let Self { verdict, whole_method, .. } = *self;
        Applied { candidate, verdict, expected: self.expected.clone(), whole_method }
    }
}
