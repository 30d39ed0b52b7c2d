//! Who answers in a simulation.

use clap::ValueEnum;

use super::Subject;
use super::person::Person;
use super::subject::Trial;
use crate::session::{Label, Verdict};
use crate::spectrum::{CandidateId, Outcome};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Answers {
    /// The truth: Correct or Incorrect
    #[default]
    Verdicts,
    /// The truth, and with Incorrect a value that is wrong
    Values,
    /// The mistakes, skips and wrong inputs of a blind reader of calls
    Person,
}

pub struct Oracle<'a> {
    pub subject: &'a Subject,
    pub trial: &'a Trial,
    pub answers: Answers,
    /// The chance that a Correct or an Incorrect is flipped.
    pub noise: f64,
}

impl Oracle<'_> {
    /// Each of the `draws` is uniform in [0, 1): one for the noise, and one for the person.
    pub fn answer(&self, candidate: CandidateId, draws: [f64; 2]) -> Label {
        let Trial { spectrum, truth } = self.trial;
        let verdict = match self.answers {
            Answers::Person => {
                Person { spectrum, truth, faulty: &self.subject.faulty }.answer(candidate, draws[1])
            }
            Answers::Verdicts | Answers::Values => truth[candidate].map_or(Verdict::Skip, Verdict::from),
        };
        let verdict = match verdict.outcome().filter(|_| draws[0] < self.noise) {
            Some(Outcome::Pass) => Verdict::Incorrect,
            Some(Outcome::Fail) => Verdict::Correct,
            None => verdict,
        };
        let points = self.answers == Answers::Values && verdict == Verdict::Incorrect;
        Label { candidate, verdict, output: points.then(|| self.wrong_output(candidate)).flatten() }
    }

    /// The first that the truth names and that can be pointed at.
    fn wrong_output(&self, candidate: CandidateId) -> Option<usize> {
        let candidate = &self.trial.spectrum.candidates[candidate];
        let place = candidate.place.as_ref()?;
        self.subject.wrong_values.get(&candidate.name)?.iter().find_map(|path| place.output_at(path))
    }
}
