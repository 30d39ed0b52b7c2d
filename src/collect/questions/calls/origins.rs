//! Follows the values of each recorded run, once its calls have been delivered. Trouble here costs only the origins.

use std::collections::{HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow};
use rayon::prelude::*;

use super::question::span;
use crate::case::Case;
use crate::case::call::{RecordedCall, Role};
use crate::case::run_store::NewCall;
use crate::collect::questions::job::Job;
use crate::collect::record::{self, Probes, limit_for};
use crate::run::steps::{CallId, Trace};
use crate::run::{NodeId, Secrets, Tree, piece_step, pieces};
use crate::spectrum::{Output, Place, Test};

/// How many of a call's inputs, and of its outputs, get an origin of their own.
const MOST_VALUES: usize = 8;

pub struct Origins<'a> {
    job: &'a Job<'a>,
    probes: Arc<Probes>,
    /// What the recordings of all tests have found.
    pub secrets: Secrets,
    tried: HashSet<String>,
}

impl<'a> Origins<'a> {
    pub fn new(job: &'a Job<'a>, probes: Arc<Probes>) -> Self {
        Self { job, probes, secrets: Secrets::default(), tried: HashSet::new() }
    }

    /// Traces each run that has no trace. It fails only once the collection has been stopped.
    pub fn catch_up(&mut self) -> Result<()> {
        let case = self.job.case();
        for test in case.spectrum.failing_tests() {
            if case.spectrum.runs.iter().any(|run| run.test == test.name)
                && self.tried.insert(test.name.clone())
            {
                let followed = catch_unwind(AssertUnwindSafe(|| self.follow(test)));
                if let Err(error) = followed.unwrap_or_else(|_| Err(anyhow!("fdg could not replay it"))) {
                    self.job.subject.toolchain.children.check()?;
                    self.job.warn(format!("The values of {} are not followed: {error:#}.", test.name));
                }
            }
        }
        Ok(())
    }

    fn follow(&mut self, test: &Test) -> Result<()> {
        let (job, case, name) = (self.job, self.job.case(), &test.name);
        let Some(store) = case.run_store() else { return Ok(()) };
        if store.has_trace(name)? {
            return Ok(());
        }
        job.progress(0, None, format!("following the values of {name}"));
        let tree = case.tree(name)?.context("its calls are not stored")?;
        let (limit, secrets) = (limit_for(test, job.options().test_timeout), self.secrets.clone());
        let trace = Arc::new(record::trace(job.subject, &self.probes, test, limit, Some(&tree), secrets)?);
        let (slicer, slice) = (Slicer::new(&trace, &tree, recorded(&case, name)), trace.failure_slice());
        let places = (0..case.questions.len()).into_par_iter().filter_map(|id| {
            let (call, candidate) =
                (case.call(id).filter(|call| call.test == *name)?, &case.spectrum.candidates[id]);
            let mut place = Place::clone(candidate.place.as_deref()?);
            slicer.add_slices(call, &mut place);
            Some((candidate.name.clone(), Arc::new(place)))
        });
        let mut places: HashMap<_, _> = places.collect();
        store.put_trace(name, Arc::clone(&trace))?;
        job.deliver_origins(|spectrum| {
            for run in spectrum.runs.iter_mut().filter(|run| run.test == *name).map(Arc::make_mut) {
                (run.slice, run.is_slice_cut) = (slice.clone(), trace.outline.is_cut);
            }
            for candidate in &mut spectrum.candidates {
                candidate.place = places.remove(&candidate.name).or(candidate.place.take());
            }
        })
    }

    /// Only its steps are kept, for a call to be shown beside.
    pub fn follow_passing(&self, test: &Test) -> Result<()> {
        let (job, case) = (self.job, self.job.case());
        let store = case.run_store().context("no failing run is recorded")?;
        job.progress(0, None, format!("following the values of {}", test.name));
        let secrets = self.secrets.clone();
        let limit = limit_for(test, job.options().test_timeout);
        store.put_trace(
            &test.name,
            Arc::new(record::trace(job.subject, &self.probes, test, limit, None, secrets)?),
        )
    }

    /// For calls that are recorded after their run was traced.
    pub fn add_slices<'c>(&self, test: &str, tree: &Tree, calls: impl Iterator<Item = &'c mut NewCall>) {
        let (case, mut calls) = (self.job.case(), Vec::from_iter(calls));
        match case.trace(test) {
            Ok(Some(trace)) => {
                let nodes = calls.iter().filter_map(|new| new.call.node).chain(recorded(&case, test));
                let slicer = Slicer::new(&trace, tree, nodes);
                calls.par_iter_mut().for_each(|new| slicer.add_slices(&new.call, &mut new.place));
            }
            Ok(None) => {}
            Err(error) => self.job.warn(format!("The values of {test} are not followed: {error:#}.")),
        }
    }
}

fn recorded(case: &Case, test: &str) -> impl Iterator<Item = NodeId> {
    (0..case.questions.len()).filter_map(move |id| case.call(id).filter(|call| call.test == test)?.node)
}

struct Slicer<'a> {
    trace: &'a Trace,
    tree: &'a Tree,
    recorded: HashMap<CallId, NodeId>,
}

impl<'a> Slicer<'a> {
    fn new(trace: &'a Trace, tree: &'a Tree, recorded: impl Iterator<Item = NodeId>) -> Self {
        let recorded = recorded.filter_map(|node| Some((trace.find(tree, node).ok()?, node))).collect();
        Self { trace, tree, recorded }
    }

    /// A call that the trace does not have whole gets none, as a line that its slice lacked would seem innocent.
    fn add_slices(&self, recorded: &RecordedCall, place: &mut Place) {
        let trace = self.trace;
        let call = recorded.node.and_then(|node| trace.find(self.tree, node).ok());
        let Some(call) = call.filter(|&call| !trace.call(call).is_partial) else { return };
        let paths = |is_wanted: fn(Role) -> bool| {
            let rows = recorded.values.iter().filter(move |row| is_wanted(row.role) && !row.path.is_empty());
            Vec::from_iter(rows.map(|row| row.path.as_str()))
        };
        let mut outputs = paths(|role| role >= Role::Returned);
        // With nothing to show, it can be wrong only in what it left undone.
        if outputs.is_empty() {
            outputs.extend(["result", "thrown"]);
        } else if outputs.len() > 1 {
            let output =
                |path: &&str| Output { path: (*path).to_owned(), slice: trace.output_slice(call, &[path]) };
            place.outputs =
                outputs.iter().take(MOST_VALUES).map(output).filter(|it| !it.slice.is_empty()).collect();
        }
        place.slice = trace.output_slice(call, &outputs);
        let text =
            trace.call(call).ending.and_then(|ending| trace.string(trace.value(ending))).unwrap_or_default();
        let piece = |piece| {
            let path = format!("result{}", piece_step(text, &piece));
            Output { slice: trace.output_slice(call, &[&path]), path }
        };
        place.outputs.extend(pieces(text).into_iter().map(piece).filter(|it| it.slice != place.slice));
        for path in paths(|role| matches!(role, Role::Given | Role::Read)).into_iter().take(MOST_VALUES) {
            let maker = trace.maker_of_input(call, path, |other| self.recorded.contains_key(&other));
            let from = maker.map(|maker| span(self.tree, self.recorded[&maker]));
            if from.is_some() && !place.inputs_from.contains(&from) {
                place.inputs_from.push(from);
            }
        }
    }
}
