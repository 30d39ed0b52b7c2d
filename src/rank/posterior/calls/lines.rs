//! Which of a method's lines is the faulty one. These clues share out a method's probability, and never change it.

use rustc_hash::FxHashSet;

use crate::rank::posterior::suspects::SuspectLine;
use crate::rank::posterior::trace::lines_on;
use crate::rank::{Answer, Remarks};
use crate::spectrum::{LineId, Outcome, Slice, Spectrum};

/// A line whose code is not known counts as one of so many instructions.
const USUAL_SIZE: f64 = 6.0;

/// As clues, all but `size` are from 0 to 1. As parameters, each multiplies its clue and adds to the logarithm of a line's weight.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LineClues {
    /// It is its method's first.
    pub opens: f64,
    /// It is the last of a method that returns nothing, which is mostly a brace.
    pub closes: f64,
    /// The next line ran less often, so it decides or leaves.
    pub branches: f64,
    /// The line before it never ran: if code is missing, it may belong here.
    pub rejoins: f64,
    /// ln(1 + its instructions), less that of a usual line: more code has more room for a fault.
    pub size: f64,
    /// It ends in a call whose result it does not use, so the work is the callee's.
    pub delegates: f64,
    /// A failure's stack trace names it.
    pub on_trace: f64,
    /// The failure depends on it.
    pub in_slice: f64,
    /// 1 / √(1 + the lines between it and the failure).
    pub near_failure: f64,
    /// The same two, for the outputs of an Incorrect call, or for the one that was pointed at.
    pub in_wrong: f64,
    pub near_wrong: f64,
    /// The outputs of a Correct call depend on it.
    pub in_right: f64,
}

impl LineClues {
    /// One for each of `lines`, before any answer; none where no run was recorded.
    pub fn of(spectrum: &Spectrum, lines: &[SuspectLine]) -> Vec<Self> {
        let (program, runs) = (&spectrum.program, &spectrum.runs);
        let recorded = spectrum.failing_tests().filter(|test| runs.iter().any(|run| run.test == test.name));
        let traces = recorded.filter_map(|test| test.failure.as_ref());
        let named = FxHashSet::from_iter(traces.flat_map(|failure| lines_on(&failure.trace)));
        let mut counts = vec![0.0; program.line_count()];
        for (line, phases) in runs.iter().flat_map(|run| &run.lines) {
            counts
                .get_mut(*line)
                .into_iter()
                .for_each(|all| *all += phases.iter().map(|&it| it as f64).sum::<f64>());
        }
        let slices = Vec::from_iter(runs.iter().map(|run| &run.slice));
        let clues = lines.iter().take_while(|_| !runs.is_empty()).map(|&SuspectLine { id, .. }| {
            let (method, all) =
                (program.method(program.method_of(id)), program.lines_of(program.method_of(id)));
            let (is_first, is_last) = (id == all.start, id + 1 == all.end);
            let [in_slice, near_failure] = dependence(&slices, id);
            let code = runs
                .iter()
                .find_map(|run| Some(run.code[run.code.binary_search_by_key(&id, |it| it.0).ok()?].1));
            Self {
                size: code.map_or(0.0, |it| f64::from(it.instructions).ln_1p() - USUAL_SIZE.ln_1p()),
                delegates: f64::from(code.is_some_and(|it| it.delegates)),
                opens: f64::from(is_first),
                closes: f64::from(is_last && method.descriptor.ends_with(")V")),
                branches: f64::from(!is_last && counts[id + 1] < counts[id]),
                rejoins: f64::from(!is_first && lines.binary_search_by_key(&(id - 1), |it| it.id).is_err()),
                on_trace: f64::from(named.contains(&(
                    &*method.class,
                    &*method.name,
                    program.line_number(id),
                ))),
                in_slice,
                near_failure,
                ..Self::default()
            }
        });
        clues.collect()
    }

    pub fn weigh(&self, by: &Self) -> f64 {
        by.opens * self.opens
            + by.closes * self.closes
            + by.branches * self.branches
            + by.rejoins * self.rejoins
            + by.size * self.size
            + by.delegates * self.delegates
            + by.on_trace * self.on_trace
            + by.in_slice * self.in_slice
            + by.near_failure * self.near_failure
            + by.in_wrong * self.in_wrong
            + by.near_wrong * self.near_wrong
            + by.in_right * self.in_right
    }
}

/// What the outputs of the answered calls depend on.
pub struct AnsweredSlices<'a> {
    wrong: Vec<&'a Slice>,
    right: Vec<&'a Slice>,
}

impl<'a> AnsweredSlices<'a> {
    pub fn new(spectrum: &'a Spectrum, answers: &[Answer], remarks: &Remarks) -> Self {
        let with = |outcome| {
            let slices = answers.iter().filter(|answer| answer.1 == outcome).filter_map(|&(id, _)| {
                let place = spectrum.candidates[id].place.as_deref()?;
                let pointed = remarks.wrong_outputs.iter().find(|it| it.0 == id);
                Some(
                    pointed
                        .and_then(|it| place.outputs.get(it.1))
                        .map_or(&place.slice, |output| &output.slice),
                )
            });
            slices.collect()
        };
        Self { wrong: with(Outcome::Fail), right: with(Outcome::Pass) }
    }

    pub fn add_to(&self, clues: LineClues, line: LineId) -> LineClues {
        let [in_wrong, near_wrong] = dependence(&self.wrong, line);
        let in_right = f64::from(self.right.iter().any(|slice| distance(slice, line).is_some()));
        LineClues { in_wrong, near_wrong, in_right, ..clues }
    }
}

fn distance(slice: &Slice, line: LineId) -> Option<u32> {
    Some(slice[slice.binary_search_by_key(&line, |it| it.0).ok()?].1)
}

/// The share of the slices that hold a line, and its mean nearness to where they start.
fn dependence(slices: &[&Slice], line: LineId) -> [f64; 2] {
    let known = slices.iter().filter(|slice| !slice.is_empty()).count().max(1) as f64;
    let distances = slices.iter().filter_map(|slice| distance(slice, line));
    let sums =
        distances.fold([0.0; 2], |[all, near], it| [all + 1.0, near + (1.0 + f64::from(it)).sqrt().recip()]);
    sums.map(|sum| sum / known)
}
