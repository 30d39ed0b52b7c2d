//! The user's answers: kept on disk, and matched to a case's candidates by name and body.

mod decisions;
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
use self::journal::{Answer, Contents, Event, Journal};
use super::Case;
use crate::java::short_name;
use crate::session::{Label, Verdict};
use crate::spectrum::CandidateId;

pub use decisions::{Choice, Confirmation, Decisions};
pub use journal::Author;
pub use location::{default_path, state_file};

/// The answer in force for one candidate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Applied {
    pub candidate: CandidateId,
    pub verdict: Verdict,
    /// The right value as a Java expression, where the user typed one.
    pub expected: Option<String>,
    /// A skip of a call that holds for every call of its method, even one that is recorded later.
    pub whole_method: bool,
    /// The path of the value that was pointed at as wrong.
    pub value: Option<String>,
    pub author: Author,
}

impl Applied {
    pub fn new(candidate: CandidateId, verdict: Verdict) -> Self {
        Self { candidate, verdict, expected: None, whole_method: false, value: None, author: Author::Person }
    }

    /// "every call of Months.length", where it skips a whole method.
    pub fn skipped_method(&self, case: &Case) -> Option<String> {
        let method = case.called_method(self.candidate).filter(|_| self.whole_method)?;
        Some(format!("every call of {}", short_name(case.spectrum.program.method(method))))
    }
}

impl Case {
    /// The same question as this one of an `earlier` case: it has its name, and the same body or values.
    pub fn find_again(&self, earlier: &Case, candidate: CandidateId) -> Option<CandidateId> {
        let name = &earlier.spectrum.candidates[candidate].name;
        let found = self.spectrum.candidates.iter().position(|it| it.name == *name)?;
        (key_of(self, found) == key_of(earlier, candidate)).then_some(found)
    }

    /// A label for each answer, and then a skip for each other call of a method that is skipped whole.
    pub fn labels(&self, applied: &[Applied]) -> Vec<Label> {
        let method = |candidate| self.called_method(candidate);
        let skipped: HashSet<_> =
            applied.iter().filter(|it| it.whole_method).filter_map(|it| method(it.candidate)).collect();
        let answered: HashSet<_> = applied.iter().map(|it| it.candidate).collect();
        let others = (0..self.questions.len())
            .filter(|&id| method(id).is_some_and(|it| skipped.contains(&it)) && !answered.contains(&id));
        let given = applied.iter().map(|it| {
            let pointed = self.spectrum.candidates[it.candidate].place.as_ref().zip(it.value.as_ref());
            let output = pointed.and_then(|(place, path)| place.output_at(path));
            Label { candidate: it.candidate, verdict: it.verdict, output }
        });
        given.chain(others.map(|candidate| Label::new(candidate, Verdict::Skip))).collect()
    }
}

/// By default they last only as long as this value.
#[derive(Debug, Default)]
pub struct Answers {
    /// All that were given and not taken back, oldest first. A later one about the same test overrules.
    given: Vec<Answer>,
    decisions: Decisions,
    file_warnings: Vec<String>,
    journal: Option<Journal>,
}

impl Answers {
    /// A copy of the answers in `path`, which another fdg may be writing. Changes to it are not saved.
    pub fn read(path: &Path) -> Result<Self> {
        Ok(Self::replay(journal::read(path)?))
    }

    /// The answers in `path`, which others may add to. Every change is saved before it takes effect.
    pub fn open(path: &Path) -> Result<Self> {
        let (journal, contents) = Journal::open(path)?;
        Ok(Self { journal: Some(journal), ..Self::replay(contents) })
    }

    fn replay(contents: Contents) -> Self {
        let mut answers = Self { file_warnings: contents.warnings, ..Self::default() };
        contents.events.into_iter().for_each(|event| answers.apply(event));
        answers
    }

    /// Changes to it are not saved.
    pub fn copy(&self) -> Self {
        Self { given: self.given.clone(), decisions: self.decisions.clone(), ..Self::default() }
    }

    /// Takes in what others have saved, and says whether they had.
    pub fn refresh(&mut self) -> bool {
        let has_changed = self.journal.as_ref().is_some_and(Journal::has_changed);
        if has_changed && let Err(error) = self.change(|_| Ok(None)) {
            self.file_warnings = vec![format!("{error:#}")];
        }
        has_changed
    }

    /// Where changes are saved, if they are.
    pub fn path(&self) -> Option<&Path> {
        self.journal.as_ref().map(Journal::path)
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
        self.change(|answers| answers.event_for(case, answer))
    }

    fn event_for(&self, case: &Case, answer: Applied) -> Result<Option<Event>> {
        let Applied { candidate, verdict, expected, whole_method, value, author } = answer;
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
        let answer =
            Answer { key: earlier.unwrap_or(key), verdict, expected, method, whole_method, value, author };
        let in_force = self.given.iter().rfind(|given| given.key == answer.key);
        if let Some(persons) = in_force.filter(|it| it.author == Author::Person && author == Author::Agent) {
            ensure!(
                persons.verdict == verdict || persons.verdict == Verdict::Skip,
                "a person has answered {} for {}, and only a person can change that",
                persons.verdict,
                answer.key.test
            );
            if persons.verdict == verdict {
                return Ok(None);
            }
        }
        Ok((in_force != Some(&answer)).then_some(Event::Answer(answer)))
    }

    /// Takes back the latest answer that applies to `case`, and returns it. One that it overruled counts again.
    /// Where `author` has given one that is still in force, it is the latest of those.
    pub fn undo(&mut self, case: &Case, author: Option<Author>) -> Result<Option<Applied>> {
        let mut undone = None;
        self.change(|answers| {
            let mut seen = HashSet::new();
            let matched = answers.matched(case).into_iter().rev().filter(|(it, _)| seen.insert(&it.key));
            let in_force = matched.filter_map(|(answer, candidate)| Some((answer, candidate?)));
            let latest = in_force.min_by_key(|(answer, _)| Some(answer.author) != author);
            undone = latest.map(|(answer, candidate)| answer.applied_to(candidate));
            Ok(latest.map(|(answer, _)| Event::Undo(answer.key.clone())))
        })?;
        Ok(undone)
    }

    /// Decides on all that anybody has saved, with the file locked meanwhile. An error leaves all as it was.
    fn change(&mut self, decide: impl FnOnce(&Self) -> Result<Option<Event>>) -> Result<()> {
        let Some(journal) = &mut self.journal else {
            decide(self)?.into_iter().for_each(|event| self.apply(event));
            return Ok(());
        };
        let (turn, contents) = journal.take_turn()?;
        let mut latest = Self::replay(contents);
        let saved =
            decide(&latest).and_then(|event| event.map(|it| turn.append(&it).map(|()| it)).transpose());
        let event = saved.inspect_err(|_| journal.look_again())?;
        event.into_iter().for_each(|event| latest.apply(event));
        *self = Self { journal: self.journal.take(), ..latest };
        Ok(())
    }

    fn apply(&mut self, event: Event) {
        match event {
            Event::Answer(answer) => self.given.push(answer),
            Event::Choose(choice) => self.decisions.choose(choice),
            Event::Confirm(confirmation) => self.decisions.confirm(confirmation),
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
        let Self { verdict, expected, whole_method, value, author, .. } = self.clone();
        Applied { candidate, verdict, expected, whole_method, value, author }
    }
}
