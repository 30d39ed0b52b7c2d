//! What follows from the answers by the logic of the tree, with no probability but the methods' own.

use super::Layout;
use super::layout::CallId;
use crate::rank::Answer;
use crate::spectrum::{Candidate, CandidateId, MethodId, Nature, Outcome, Phase, Spectrum};

/// A getter, or set-up that the failure never touches, is asked about only once its own method is this likely.
const WORTH_A_LOOK: f64 = 0.1;

/// Of a recursion with no end, only so many rounds are asked about.
const ROUNDS: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Said {
    Correct,
    Incorrect,
    WrongInput,
}

/// An Incorrect call that nothing within it explains.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    pub call: CandidateId,
    pub method: MethodId,
    /// The outermost calls within it that are Correct, in order.
    pub callees: Vec<CandidateId>,
}

/// The answers about calls.
#[derive(Debug, Default)]
pub struct Judged {
    /// Ascending. Of twins that were answered alike, only one.
    answers: Vec<(CallId, Said)>,
    /// By call: its own answer, or else a twin's.
    said: Vec<Option<Said>>,
}

/// The answers, with all that they are read against.
#[derive(Clone, Copy)]
pub struct Logic<'a> {
    pub spectrum: &'a Spectrum,
    pub layout: &'a Layout,
    pub judged: &'a Judged,
    /// Each method's probability.
    pub methods: &'a [f64],
}

impl Found {
    pub fn reason(&self) -> &'static str {
        match self.callees.len() {
            0 => "you called it wrong, and it leaves the work to no other method",
            1 => "you called it wrong, and the call that it made right",
            _ => "you called it wrong, and the calls that it made right",
        }
    }
}

impl Judged {
    pub fn new(layout: &Layout, answers: &[Answer], wrong_inputs: &[CandidateId]) -> Self {
        let said = |outcome| if outcome == Outcome::Pass { Said::Correct } else { Said::Incorrect };
        let all = answers.iter().map(|&(id, outcome)| (id, said(outcome)));
        let all = all.chain(wrong_inputs.iter().map(|&id| (id, Said::WrongInput)));
        let mut all = Vec::from_iter(all.filter_map(|(id, said)| Some((layout.call_of(id)?, said))));
        all.sort_by_key(|&(call, _)| call);

        let twin = |call: CallId| layout.calls[call].twin;
        let (mut answers, mut by_twin) = (Vec::new(), vec![None; layout.calls.len()]);
        for &(call, said) in &all {
            answers.extend((by_twin[twin(call)].replace(said) != Some(said)).then_some((call, said)));
        }
        let mut said = Vec::from_iter((0..layout.calls.len()).map(|call| by_twin[twin(call)]));
        all.into_iter().for_each(|(call, own)| said[call] = Some(own));
        Self { answers, said }
    }

    pub(super) fn answers(&self) -> &[(CallId, Said)] {
        &self.answers
    }
}

impl<'a> Logic<'a> {
    fn candidate(&self, call: CallId) -> &'a Candidate {
        &self.spectrum.candidates[self.layout.calls[call].candidate]
    }

    fn ids(&self, calls: impl IntoIterator<Item = CallId>) -> Vec<CandidateId> {
        calls.into_iter().map(|call| self.layout.calls[call].candidate).collect()
    }

    fn is(&self, call: CallId, said: Said) -> bool {
        self.judged.said[call] == Some(said)
    }

    /// It only moves a value, or nobody wrote it, and nothing else speaks against it.
    fn is_trivial(&self, method: MethodId) -> bool {
        self.spectrum.program.method(method).nature != Nature::Ordinary && self.methods[method] < WORTH_A_LOOK
    }

    /// By candidate: whether its answer is known, or nobody needs it. `skipped` are the candidates that were.
    pub fn needless(&self, skipped: &[CandidateId]) -> Vec<bool> {
        let (layout, calls) = (self.layout, &self.layout.calls);
        // By the first of each set of twins.
        let mut is_settled = Vec::from_iter(self.judged.said.iter().map(Option::is_some));
        let explained = (0..calls.len()).filter(|&it| self.is(it, Said::Incorrect));
        let explained = explained.flat_map(|it| layout.callers(it));
        for call in explained.chain(skipped.iter().filter_map(|&id| layout.call_of(id))) {
            is_settled[calls[call].twin] = true;
        }
        let mut needless = vec![false; self.spectrum.candidates.len()];
        // Whether it, or a call that it only wraps, is worth asking. Callees come first.
        let mut is_open = vec![false; calls.len()];
        for call in (0..calls.len()).rev() {
            let is_idle = is_settled[calls[call].twin] || self.is_idle(call);
            let waits = self.only_wraps_next(call) && is_open[call + 1];
            is_open[call] = waits || !is_idle;
            needless[calls[call].candidate] = waits || is_idle;
        }
        needless
    }

    fn is_idle(&self, call: CallId) -> bool {
        let (method, candidate) = (self.layout.calls[call].method, self.candidate(call));
        let is_apart = candidate.place.as_ref().is_some_and(|place| place.phase <= Phase::Apart);
        let suspicion = || {
            let lines = self.layout.calls[call]
                .lines
                .chunk_by(|&a, &b| self.layout.methods[a] == self.layout.methods[b]);
            lines.map(|lines| self.methods[self.layout.methods[lines[0]]]).fold(0.0, f64::max)
        };
        let rounds =
            || self.layout.callers(call).filter(|&it| self.layout.calls[it].method == method).count();
        let is_leaf = self.layout.calls[call].end == call + 1;
        is_leaf && self.is_trivial(method)
            || is_apart && suspicion() < WORTH_A_LOOK
            || candidate.shown.overflows && rounds() >= ROUNDS
    }

    /// It made one call, and handed on what that gave.
    fn only_wraps_next(&self, call: CallId) -> bool {
        let span = |call| self.candidate(call).place.as_ref().map(|place| place.span);
        let outcome = |call| self.candidate(call).shown.outcome;
        self.layout.calls[call].end > call + 1
            && span(call).map(|[start, end]| [start.saturating_add(1), end]) == span(call + 1)
            && outcome(call).is_some_and(|it| Some(it) == outcome(call + 1))
            && !self.candidate(call).shown.overflows
    }

    /// The calls that gave one its inputs, the latest first.
    pub fn sources(&self, candidate: CandidateId) -> Vec<CandidateId> {
        let sources =
            self.layout.call_of(candidate).into_iter().flat_map(|it| &self.layout.calls[it].sources);
        self.ids(sources.rev().copied())
    }

    /// The outermost calls within one that are still worth judging, in order, and each text once.
    pub fn callees(&self, candidate: CandidateId) -> Vec<CandidateId> {
        let callees = self.layout.call_of(candidate).into_iter().flat_map(|call| self.layout.callees(call));
        let mut open: Vec<CallId> = Vec::new();
        for call in callees {
            if (call..self.layout.calls[call].end).any(|it| self.is(it, Said::Incorrect)) {
                return Vec::new();
            }
            let is_repeat = open.iter().any(|&it| self.layout.calls[it].twin == self.layout.calls[call].twin);
            open.extend(
                (self.judged.said[call].is_none() && !is_repeat && !self.is_idle(call)).then_some(call),
            );
        }
        self.ids(open)
    }

    /// Of the Incorrect calls that ran nothing but their own method and Correct calls, that of the likeliest method.
    /// Unless that method leads anyway, no other answer may speak against it.
    pub fn found(&self) -> Option<Found> {
        let highest = self.methods.iter().copied().fold(0.0, f64::max);
        let probability = |call: CallId| self.methods[self.layout.calls[call].method];
        let incorrect = self.judged.answers.iter().filter(|it| it.1 == Said::Incorrect).map(|it| it.0);
        let standing = incorrect.filter(|&call| probability(call) >= highest || !self.is_contested(call));
        let found = standing.filter_map(|call| Some((call, self.correct_callees(call)?)));
        let (call, callees) = found.max_by(|a, b| probability(a.0).total_cmp(&probability(b.0)))?;
        let call = &self.layout.calls[call];
        Some(Found { call: call.candidate, method: call.method, callees: self.ids(callees) })
    }

    /// `None` if another method ran within it, outside those.
    fn correct_callees(&self, call: CallId) -> Option<Vec<CallId>> {
        let layout = self.layout;
        let mut correct: Vec<CallId> = Vec::new();
        for (inner, said) in self.judged.said[..layout.calls[call].end].iter().enumerate().skip(call + 1) {
            if correct.last().is_none_or(|&it| !layout.holds(it, inner)) {
                match said {
                    Some(Said::Correct) => correct.push(inner),
                    Some(Said::Incorrect) => return None,
                    Some(Said::WrongInput) | None => {}
                }
            }
        }
        let is_cleared = |at: CallId| correct.iter().any(|&it| layout.holds(it, at));
        let is_alone = layout.sites[layout.calls[call].sites.clone()].iter().all(|site| {
            let method = layout.methods[site.line];
            method == layout.calls[call].method
                || self.is_trivial(method)
                || site.call.is_some_and(is_cleared)
        });
        is_alone.then_some(correct)
    }

    /// A call around it is right or was handed a bad value, or a call that never ran its method is wrong too.
    fn is_contested(&self, call: CallId) -> bool {
        let (layout, method) = (self.layout, self.layout.calls[call].method);
        self.judged.answers.iter().any(|&(other, said)| match said {
            Said::Incorrect => layout.calls[other].lines.iter().all(|&line| layout.methods[line] != method),
            _ => layout.holds(other, call) || layout.calls[other].twin == layout.calls[call].twin,
        })
    }

    /// Pairs of a Correct and an Incorrect that cannot both be so: they read the same, or the one handed on what the other gave.
    pub fn contradictions(&self) -> Vec<[CandidateId; 2]> {
        let with = |said| self.judged.answers.iter().filter(move |it| it.1 == said).map(|it| it.0);
        let (calls, outcome) = (&self.layout.calls, |call| self.candidate(call).shown.outcome);
        let pairs =
            with(Said::Correct).flat_map(|right| with(Said::Incorrect).map(move |wrong| [right, wrong]));
        let pairs = pairs.filter(|&[right, wrong]| {
            let hands_on = outcome(right).is_some() && outcome(right) == outcome(wrong);
            calls[right].twin == calls[wrong].twin || hands_on && self.layout.holds(right, wrong)
        });
        pairs.map(|pair| pair.map(|call| calls[call].candidate)).collect()
    }
}
