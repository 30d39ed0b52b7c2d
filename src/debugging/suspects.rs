//! The leading suspects, each with what speaks against it.

use super::Debugging;
use crate::export::Level;
use crate::session::Verdict;
use crate::spectrum::{CandidateId, LineId, MethodId};

pub struct Suspect {
    pub rank: usize,
    pub score: f64,
    pub method: MethodId,
    /// For a method, its most suspicious.
    pub line: LineId,
    pub reasons: Vec<String>,
    /// The recorded call of it that is most worth a look.
    pub call: Option<CandidateId>,
}

impl Debugging {
    /// Best first. Each is worked out as it is taken.
    pub fn suspects(&self, level: Level) -> impl ExactSizeIterator<Item = Suspect> + '_ {
        let (case, ranking) = (self.case(), self.session().ranking());
        let ranked: Vec<(LineId, usize, f64)> = match level {
            Level::Method => ranking.methods().iter().map(|it| (it.line, it.rank, it.score)).collect(),
            Level::Line => ranking.lines().iter().map(|it| (it.line, it.rank, it.score)).collect(),
        };
        let incorrect = self.applied().iter().filter(|answer| answer.verdict == Verdict::Incorrect);
        let unjudged = self.session().scores().into_iter().map(|question| question.candidate);
        let telling = Vec::from_iter(incorrect.map(|answer| answer.candidate).chain(unjudged));
        ranked.into_iter().map(move |(line, rank, score)| {
            let method = case.spectrum.program.method_of(line);
            let calls = telling.iter().copied().filter(|&id| case.called_method(id) == Some(method));
            let call = calls.min_by_key(|&id| !case.spectrum.candidates[id].coverage.covers(line));
            Suspect { rank, score, method, line, reasons: self.reasons(method, Some(line)), call }
        })
    }
}
