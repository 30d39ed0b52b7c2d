//! The recorded calls as trees, and where in them each suspect line ran. It needs no parameter.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::rank::posterior::suspects::SuspectLine;
use crate::spectrum::{CandidateId, LineId, MethodId, PHASES, Phase, Place, Spectrum};

/// An index into [`Layout::calls`].
pub(super) type CallId = usize;

/// A line is an index into the suspect lines here. All is empty where no run was recorded.
#[derive(Debug, Default)]
pub struct Layout {
    /// Run by run, each call before those within it.
    pub(super) calls: Vec<Call>,
    pub(super) runs: Vec<RunLayout>,
    /// In the order of the calls, each run's own after those of its calls.
    pub(super) sites: Vec<Site>,
    /// By line.
    pub(super) methods: Vec<MethodId>,
    by_candidate: Vec<Option<CallId>>,
}

#[derive(Debug)]
pub(super) struct Call {
    pub candidate: CandidateId,
    pub run: usize,
    pub method: MethodId,
    /// The innermost recorded call that holds it.
    pub parent: Option<CallId>,
    /// The first call that is not within it.
    pub end: CallId,
    /// The lines that it ran, ascending.
    pub lines: Vec<usize>,
    /// Its own, and those of the calls within it.
    pub sites: Range<usize>,
    /// The first call that reads the same, which may be itself.
    pub twin: CallId,
    /// The earlier calls that gave it an input.
    pub sources: Vec<CallId>,
}

#[derive(Debug)]
pub(super) struct RunLayout {
    pub calls: Range<CallId>,
    pub sites: Range<usize>,
    /// By line: how many lines first ran before it.
    pub first_ran: Vec<usize>,
}

/// The executions of a line in one call, but in no recorded call within that.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub line: usize,
    /// `None` for those outside every recorded call.
    pub call: Option<CallId>,
    pub phase: Phase,
    pub count: u64,
}

impl Layout {
    pub fn new(spectrum: &Spectrum, lines: &[SuspectLine]) -> Self {
        let mut layout = Self::default();
        if !spectrum.runs.is_empty() {
            layout.methods = lines.iter().map(|line| spectrum.program.method_of(line.id)).collect();
            layout.by_candidate = vec![None; spectrum.candidates.len()];
            let index = FxHashMap::from_iter(lines.iter().map(|line| line.id).zip(0..));
            (0..spectrum.runs.len()).for_each(|run| layout.add_run(spectrum, run, &index));
        }
        let mut firsts = FxHashMap::default();
        for (id, call) in layout.calls.iter_mut().enumerate() {
            let text = spectrum.candidates[call.candidate].shown.text;
            call.twin = text.map_or(id, |text| *firsts.entry(text).or_insert(id));
        }
        layout
    }

    pub fn has_call(&self, candidate: CandidateId) -> bool {
        self.call_of(candidate).is_some()
    }

    pub(super) fn call_of(&self, candidate: CandidateId) -> Option<CallId> {
        *self.by_candidate.get(candidate)?
    }

    /// A call holds itself.
    pub(super) fn holds(&self, outer: CallId, inner: CallId) -> bool {
        (outer..self.calls[outer].end).contains(&inner)
    }

    /// Innermost first.
    pub(super) fn callers(&self, call: CallId) -> impl Iterator<Item = CallId> {
        std::iter::successors(self.calls[call].parent, |&it| self.calls[it].parent)
    }

    /// The outermost recorded calls within one, in order.
    pub(super) fn callees(&self, call: CallId) -> impl Iterator<Item = CallId> {
        let within = move |it: CallId| (it < self.calls[call].end).then_some(it);
        std::iter::successors(within(call + 1), move |&it| within(self.calls[it].end))
    }

    fn add_run(&mut self, spectrum: &Spectrum, run: usize, index: &FxHashMap<LineId, usize>) {
        let (first, first_site) = (self.calls.len(), self.sites.len());
        let places = spectrum.candidates.iter().enumerate().filter_map(|(id, candidate)| {
            let place = candidate.place.as_deref()?;
            let is_ours = place.test == spectrum.runs[run].test && self.by_candidate[id].is_none();
            (is_ours && place.method < spectrum.program.methods().len()).then_some((id, place))
        });
        let mut places = Vec::from_iter(places);
        places.sort_by_key(|(_, place)| (place.span[0], Reverse(place.span[1])));

        let (mut outside, mut first_ran) = (vec![[0; PHASES]; index.len()], vec![usize::MAX; index.len()]);
        for (order, (line, counts)) in spectrum.runs[run].lines.iter().enumerate() {
            index.get(line).into_iter().for_each(|&at| (outside[at], first_ran[at]) = (*counts, order));
        }
        let mut own: Vec<Vec<u64>> = Vec::new();
        let mut open: Vec<CallId> = Vec::new();
        for (id, &(candidate, place)) in (first..).zip(&places) {
            while open.pop_if(|&mut outer| places[outer - first].1.span[1] < place.span[1]).is_some() {}
            open.iter().for_each(|&outer| self.calls[outer].end = id + 1);
            let parent = open.last().copied();
            let counts = place.counts.iter().copied().chain(std::iter::repeat(1));
            let counts = spectrum.candidates[candidate].coverage.lines().zip(counts);
            let (lines, counts): (Vec<usize>, Vec<u64>) =
                counts.filter_map(|(line, count)| Some((*index.get(&line)?, count.max(1)))).unzip();
            for (&line, &count) in lines.iter().zip(&counts) {
                let left = match parent {
                    Some(it) => {
                        self.calls[it].lines.binary_search(&line).ok().map(|at| &mut own[it - first][at])
                    }
                    None => Some(&mut outside[line][place.phase as usize]),
                };
                left.into_iter().for_each(|left| *left = left.saturating_sub(count));
            }
            let (method, end, sites, sources) = (place.method, id + 1, 0..0, Vec::new());
            self.calls.push(Call { candidate, run, method, parent, end, lines, sites, twin: id, sources });
            self.by_candidate[candidate] = Some(id);
            own.push(counts);
            open.push(id);
        }

        let mut starts = vec![first_site];
        for ((id, counts), (_, place)) in (first..).zip(own).zip(&places) {
            let counts = self.calls[id].lines.iter().zip(counts).filter(|&(_, count)| count > 0);
            self.sites.extend(counts.map(|(&line, count)| Site {
                line,
                call: Some(id),
                phase: place.phase,
                count,
            }));
            starts.push(self.sites.len());
        }
        for (call, &start) in self.calls[first..].iter_mut().zip(&starts) {
            call.sites = start..starts[call.end - first];
        }
        for (line, counts) in outside.into_iter().enumerate() {
            let counts = Phase::ALL.into_iter().zip(counts).filter(|&(_, count)| count > 0);
            self.sites.extend(counts.map(|(phase, count)| Site { line, call: None, phase, count }));
        }
        self.link_inputs(spectrum, first, &places);
        let (calls, sites) = (first..self.calls.len(), first_site..self.sites.len());
        self.runs.push(RunLayout { calls, sites, first_ran });
    }

    /// Where the recorder did not say who gave an input, it is the last call to have given a value that reads the same.
    fn link_inputs(&mut self, spectrum: &Spectrum, first: CallId, places: &[(CandidateId, &Place)]) {
        let by_span = FxHashMap::from_iter(places.iter().map(|(_, place)| place.span).zip(first..));
        let mut givers: FxHashMap<u64, Vec<(u64, Reverse<CallId>)>> = FxHashMap::default();
        for (id, &(candidate, place)) in (first..).zip(places) {
            for &value in &spectrum.candidates[candidate].shown.gives {
                givers.entry(value).or_default().push((place.span[1], Reverse(id)));
            }
        }
        givers.values_mut().for_each(|givers| givers.sort_unstable());
        for (call, &(candidate, place)) in self.calls[first..].iter_mut().zip(places) {
            let alike = spectrum.candidates[candidate].shown.takes.iter().filter_map(|value| {
                let givers = givers.get(value)?;
                Some(givers[..givers.partition_point(|it| it.0 <= place.span[0])].last()?.1.0)
            });
            let known = place.inputs_from.iter().flatten().filter_map(|span| by_span.get(span).copied());
            call.sources = known.chain(alike).collect();
            call.sources.sort_unstable();
            call.sources.dedup();
        }
    }
}
