//! Answers as a blind reader gave them. docs/research/call-model.md has the counts that these rates come from.

use std::sync::Arc;

use crate::session::Verdict;
use crate::spectrum::{Candidate, CandidateId, MethodId, Observation, Outcome, Place, Run, Spectrum};

/// The chance of a skip: for a call that is shown whole, and for one of which a part is cut off.
const SKIP: [f64; 2] = [0.04, 0.2];

/// Of the wrong calls that are not skipped, the shares that are called Incorrect, and whose input is called wrong.
const WRONG: [f64; 2] = [95.0 / 99.0, 1.0 / 99.0];

/// The same, of the right calls that are blamed.
const BLAMED: [f64; 2] = [19.0 / 40.0, 21.0 / 40.0];

/// The chance that a right call is blamed: if it shows a bad value that it was handed, if it is only within the
/// faulty method's wrong call, and otherwise.
const BLAME: [f64; 3] = [0.8, 0.25, 0.05];

/// All that the reader's mistakes depend on.
pub struct Person<'a> {
    pub spectrum: &'a Spectrum,
    pub truth: &'a [Option<Outcome>],
    pub faulty: &'a [MethodId],
}

impl Person<'_> {
    /// `draw` is uniform in [0, 1). The counts are of calls, so a test gets its true answer.
    pub fn answer(&self, id: CandidateId, draw: f64) -> Verdict {
        let candidate = &self.spectrum.candidates[id];
        let [incorrect, wrong_input] = match (self.truth[id], &candidate.place) {
            (None, _) => return Verdict::Skip,
            (Some(truth), None) => return truth.into(),
            (Some(Outcome::Fail), _) => WRONG,
            (_, Some(place)) => BLAMED.map(|share| share * self.chance_of_blame(candidate, place)),
        };
        let skip = SKIP[usize::from(candidate.shown.is_cut)];
        match (draw - skip) / (1.0 - skip) {
            ..0.0 => Verdict::Skip,
            draw if draw < incorrect => Verdict::Incorrect,
            draw if draw < incorrect + wrong_input => Verdict::WrongInput,
            _ => Verdict::Correct,
        }
    }

    /// A call shows a bad value if the faulty method had run, and it throws, or hands on what the failure reports,
    /// or takes what a wrong call gave.
    pub(crate) fn chance_of_blame(&self, call: &Candidate, place: &Place) -> f64 {
        let Spectrum { program, candidates, runs, .. } = self.spectrum;
        let is_after_fault = |run: &&Arc<Run>| {
            let mut before = run.lines.iter().take(place.lines_before);
            before.any(|(line, _)| self.faulty.iter().any(|&it| program.lines_of(it).contains(line)))
        };
        let Some(run) = runs.iter().find(|run| run.test == place.test).filter(is_after_fault) else {
            return BLAME[2];
        };
        let wrong = candidates.iter().zip(self.truth).filter(|(_, truth)| **truth == Some(Outcome::Fail));
        let mut wrong =
            wrong.filter_map(|(it, _)| Some((it, it.place.as_deref().filter(|it| it.test == place.test)?)));
        let gave_input = |(other, at): (&Candidate, &Place)| {
            let is_alike = || other.shown.gives.iter().any(|value| call.shown.takes.contains(value));
            place.inputs_from.contains(&Some(at.span)) || at.span[1] <= place.span[0] && is_alike()
        };
        let holds = |at: &Place| at.span[0] < place.span[0] && place.span[1] <= at.span[1];
        let is_reported = run.trail.iter().any(|it| it.span == place.span);
        if call.observes == Observation::Exception || is_reported || wrong.clone().any(gave_input) {
            BLAME[0]
        } else if wrong.any(|(_, at)| holds(at) && self.faulty.contains(&at.method)) {
            BLAME[1]
        } else {
            BLAME[2]
        }
    }
}
