//! What a call would do in another version of the program, switched on for that call alone.
//!
//! One run tries many calls that do not overlap. A call that then shows what it showed before is unchanged. One that
//! differs may only have inherited an earlier call's change, so it counts as changed only when it comes first in its run.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::{Captured, Probes, Recorder, Recording, Switch, Task, TestEnding};
use crate::collect::bytecode::{ClassFile, MethodName, switchable};
use crate::collect::os::files::{listed, write_file};
use crate::collect::program::roots::Root;
use crate::collect::program::scan::Role as ClassRole;
use crate::collect::questions::subject::Subject;
use crate::run::{CallId, CallValues, Facts, Kind, NodeId, Tree};
use crate::spectrum::{Coverage, Method, MethodId};

pub struct Version {
    probes: Arc<Probes>,
    /// The lines of the methods whose code differs.
    differing: Coverage,
    pub differing_methods: Vec<MethodId>,
    /// Its class files, by name.
    classes: BTreeMap<String, Vec<u8>>,
    /// A warning, where some of it cannot be switched on.
    pub limit: Option<String>,
}

/// What a call does in the other version.
#[derive(Clone, Debug)]
pub enum Elsewhere {
    TheSame,
    /// With its values there, masked, and the paths at which they differ. Both are empty where it does not end there.
    Otherwise(Option<Box<CallValues>>, Vec<String>),
    /// It did not recur, or other threads hid what it did.
    Unknown,
}

impl Version {
    /// `what` names the version in messages.
    pub fn new(subject: &Subject, roots: &[PathBuf], what: &str) -> Result<Self> {
        let Subject { probed, toolchain, .. } = subject;
        let program = probed.classes().iter().filter(|class| class.role == ClassRole::Program);
        let today: BTreeMap<_, _> = program.map(|class| (class.name.clone(), class.bytes.clone())).collect();
        let mut other = BTreeMap::new();
        for path in roots.iter().rev() {
            let mut root = Root::open(path)?;
            for (name, entry) in root.classes(toolchain.jdk.version) {
                let bytes = root
                    .read(&entry)
                    .with_context(|| format!("cannot read {entry} in {}", path.display()))?;
                other.insert(name, bytes);
            }
        }
        ensure!(
            other.keys().any(|name| today.contains_key(name)),
            "{what} has none of the program's classes: {}",
            listed(roots)
        );
        let both = switchable(&today, &other);
        let limit = both
            .limits
            .first()
            .map(|limit| format!("Not all of {what} can be switched on for one call: {limit}."));
        let folder = subject.scratch_folder("version")?;
        for (name, bytes) in both.added {
            write_file(&folder.join(format!("{name}.class")), bytes)?;
        }
        let program = &probed.program;
        let id_of = |name: &MethodName| {
            let is_named = |it: &Method| {
                (&it.name, &it.descriptor, &it.class) == (&name.name, &name.descriptor, &name.class)
            };
            program.methods().iter().position(is_named)
        };
        // Any call could reach a method that has no lines here, such as a new override.
        let lines_of = |name| id_of(name).map_or(0..program.line_count(), |id| program.lines_of(id));
        Ok(Self {
            limit,
            classes: other,
            differing_methods: both.differing.iter().filter_map(id_of).collect(),
            differing: Coverage::from_ranges(program.line_count(), both.differing.iter().map(lines_of)),
            probes: Arc::new(Probes::replacing(subject, both.merged, vec![folder])),
        })
    }

    pub fn has(&self, method: &Method) -> bool {
        let class =
            self.classes.get(&method.class.replace('.', "/")).and_then(|bytes| ClassFile::parse(bytes).ok());
        class.is_some_and(|class| {
            class.methods.iter().any(|it| it.name == method.name && it.descriptor == method.descriptor)
        })
    }

    /// A JVM whose classes hold this version too.
    pub fn recorder(&self, subject: &Subject, test: &str, limit: Duration) -> Result<Recorder> {
        Recorder::start(subject, Arc::clone(&self.probes), test, limit)
    }

    /// For each call, in order. They must be in the order that they began.
    pub fn try_calls(
        &self,
        subject: &Subject,
        test: &str,
        limit: Duration,
        tree: &Tree,
        calls: &[(NodeId, &Captured)],
    ) -> Result<Vec<Elsewhere>> {
        let mut results = vec![Elsewhere::TheSame; calls.len()];
        let may_differ = |call: &Captured| {
            let is_pending = call.values.result.is_some_and(|it| call.values.nodes[it].kind == Kind::Pending);
            is_pending || call.lines.iter().any(|it| self.differing.covers(it.0))
        };
        let open = Vec::from_iter((0..calls.len()).filter(|&at| may_differ(calls[at].1)));
        // Calls that had and did the same, on the same lines, are tried as one.
        let mut firsts = HashMap::new();
        let key = |call: &Captured| (call.method, call.values.fingerprint(), call.lines.clone());
        let twins =
            Vec::from_iter(open.into_iter().map(|at| (at, *firsts.entry(key(calls[at].1)).or_insert(at))));
        let open = Vec::from_iter(twins.iter().filter(|(at, first)| at == first).map(|it| it.0));
        if open.is_empty() {
            return Ok(results);
        }
        let mut runs = Runs { version: self, subject, test, limit, tree, recorder: None };
        let ids = Vec::from_iter(open.iter().flat_map(|&at| tree.ids(calls[at].0)));
        // A second run in one JVM is many times quicker, but caches and static initialisers make some calls only once.
        let (cold, warm) = (runs.run(&ids, Switch::Never)?, runs.run(&ids, Switch::Never)?);
        let (mut repeated, mut once) = (Vec::new(), Vec::new());
        for at in open {
            results[at] = Elsewhere::Unknown;
            let (node, today) = (calls[at].0, AllFacts::of(&calls[at].1.values));
            let [cold, warm] = [&cold, &warm]
                .map(|run| run.repeat_of(tree, node).map(|(id, call)| (id, AllFacts::of(&call.values))));
            let is_warm_enough = warm.as_ref().is_some_and(|(_, warm)| match &cold {
                Some((_, cold)) => {
                    today.outputs.differences(&warm.outputs, [&today.outputs, &cold.outputs]).is_empty()
                        && today.has_inputs_of(warm, cold)
                }
                None => true,
            });
            let (list, control) = if is_warm_enough { (&mut repeated, warm) } else { (&mut once, cold) };
            let hides_changes = calls[at].1.values.is_shared && !calls[at].1.values.changes.is_empty();
            list.extend(control.map(|(id, control)| Trial { at, node, id, today, control, hides_changes }));
        }
        runs.judge(repeated, false, &mut results)?;
        runs.judge(once, true, &mut results)?;
        twins.into_iter().for_each(|(at, first)| results[at] = results[first].clone());
        Ok(results)
    }
}

struct AllFacts {
    inputs: Facts,
    outputs: Facts,
}

impl AllFacts {
    fn of(values: &CallValues) -> Self {
        Self { inputs: values.input_facts(), outputs: values.output_facts() }
    }

    fn has_inputs_of(&self, other: &Self, control: &Self) -> bool {
        self.inputs.agree(&other.inputs, [&self.inputs, &control.inputs])
    }
}

struct Trial {
    at: usize,
    node: NodeId,
    id: CallId,
    today: AllFacts,
    /// The same call in a run like the switched ones, with nothing switched.
    control: AllFacts,
    hides_changes: bool,
}

struct Runs<'a> {
    version: &'a Version,
    subject: &'a Subject,
    test: &'a str,
    limit: Duration,
    tree: &'a Tree,
    recorder: Option<Recorder>,
}

impl Runs<'_> {
    fn run(&mut self, calls: &[CallId], switch: Switch) -> Result<Recording> {
        let start = || self.version.recorder(self.subject, self.test, self.limit);
        let mut recorder = self.recorder.take().map_or_else(start, Ok)?;
        let recording = recorder.record(Task { calls, switch, ..Task::default() })?;
        // A test that was given up on may have left its thread running.
        if matches!(recording.ending, TestEnding::Passed | TestEnding::Failed(_))
            && !self.tree.is_unfinished()
        {
            self.recorder = Some(recorder);
        }
        Ok(recording)
    }

    fn judge(&mut self, mut open: Vec<Trial>, needs_new_jvm: bool, results: &mut [Elsewhere]) -> Result<()> {
        while !open.is_empty() {
            let mut free_from = 0;
            let batch = Vec::from_iter(open.extract_if(.., |trial| {
                let is_free = trial.node >= free_from;
                free_from = if is_free { self.tree.end(trial.node) } else { free_from };
                is_free
            }));
            if needs_new_jvm {
                self.recorder = None;
            } else if self.recorder.is_none() && !self.tree.is_unfinished() {
                self.run(&[], Switch::Never)?;
            }
            let switched = self.run(&Vec::from_iter(batch.iter().map(|it| it.id)), Switch::DuringTheCalls)?;
            for (place, trial) in batch.into_iter().enumerate() {
                match self.outcome(&trial, &switched) {
                    Elsewhere::TheSame if trial.hides_changes => {}
                    Elsewhere::TheSame => results[trial.at] = Elsewhere::TheSame,
                    other if place == 0 => results[trial.at] = other,
                    _ => open.push(trial),
                }
            }
            open.sort_by_key(|trial| trial.node);
        }
        Ok(())
    }

    fn outcome(&self, Trial { id, today, control, .. }: &Trial, switched: &Recording) -> Elsewhere {
        let Some(call) = switched.find(*id) else {
            return if id.is_by_arguments {
                Elsewhere::Unknown
            } else {
                Elsewhere::Otherwise(None, Vec::new())
            };
        };
        let other = AllFacts::of(&call.values);
        let paths = today.outputs.differences(&other.outputs, [&today.outputs, &control.outputs]);
        // Where it shares the run with other threads, its changes are no part of its facts.
        let paths = paths.into_iter().filter(|path| !call.values.is_shared || !path.starts_with("changed:"));
        match Vec::from_iter(paths.map(|path| switched.secrets.mask(path).into_owned())) {
            _ if !today.has_inputs_of(&other, control) => Elsewhere::Unknown,
            paths if paths.is_empty() && call.values.is_shared && !call.values.changes.is_empty() => {
                Elsewhere::Unknown
            }
            paths if paths.is_empty() => Elsewhere::TheSame,
            paths => Elsewhere::Otherwise(Some(switched.secrets.masked(&call.values).into()), paths),
        }
    }
}
