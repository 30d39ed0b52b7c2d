//! What a call would do in another version of the program, switched on for that call alone.
//!
//! One run tries many calls that do not overlap. A call that then shows what it showed before is unchanged. One that
//! differs may only have inherited an earlier call's change, so it counts as changed only when it comes first in its run.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::messages::{CallId, Captured, Ending};
use super::probes::Probes;
use super::question::Question;
use super::recorder::Recorder;
use crate::case::call::{Role, Value};
use crate::collect::bytecode::{MethodName, switchable};
use crate::collect::os::files::{listed, write_file};
use crate::collect::program::roots::Root;
use crate::collect::program::scan::Role as ClassRole;
use crate::collect::questions::job::Job;
use crate::collect::questions::subject::Subject;
use crate::plural::counted;
use crate::spectrum::{Coverage, Method, MethodId};

pub struct Version {
    probes: Arc<Probes>,
    /// The lines of the methods whose code differs.
    differing: Coverage,
    pub differing_methods: Vec<MethodId>,
    what: String,
}

/// What a call shows in the other version. Empty where it does not end there.
pub type Changed = Vec<Value>;

type Calls = HashMap<CallId, Captured>;

impl Version {
    /// `what` names the version in messages.
    pub fn new(job: &Job, roots: &[PathBuf], what: &str) -> Result<Self> {
        let Subject { probed, toolchain, .. } = job.subject;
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
        if let Some(limit) = both.limits.first() {
            job.warn(format!("Not all of {what} can be switched on for one call: {limit}."));
        }
        let folder = job.subject.scratch_folder("version")?;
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
            what: what.to_owned(),
            differing_methods: both.differing.iter().filter_map(id_of).collect(),
            differing: Coverage::from_ranges(program.line_count(), both.differing.iter().map(lines_of)),
            probes: Arc::new(Probes::replacing(job.subject, both.merged, vec![folder])),
        })
    }

    /// A JVM whose classes hold this version too.
    pub fn recorder(&self, subject: &Subject, test: &str, limit: Duration) -> Result<Recorder> {
        Recorder::start(subject, Arc::clone(&self.probes), test, limit)
    }

    /// For each question, in order: what it shows in this version, if that is not what it shows today.
    pub fn changes(
        &self,
        job: &Job,
        test: &str,
        limit: Duration,
        phases: &str,
        questions: &[Question],
    ) -> Result<Vec<Option<Changed>>> {
        let calls = questions.iter().map(|question| &question.call);
        let open =
            Vec::from_iter(calls.filter(|call| call.lines.iter().any(|it| self.differing.covers(it.0))));
        let mut changed = HashMap::new();
        if !open.is_empty() {
            let mut runs = Runs { version: self, subject: job.subject, test, limit, phases, recorder: None };
            // A second run in one JVM is many times quicker, but caches and static initialisers make some calls only once.
            let (cold, warm) = (runs.run(&open, &[])?, runs.run(&open, &[])?);
            let (repeated, once): (Vec<&Captured>, Vec<&Captured>) = open.into_iter().partition(|call| {
                let (cold, warm) = (cold.get(&call.id), warm.get(&call.id));
                let varies = cold.is_none_or(|cold| cold.values != call.values);
                warm.is_some_and(|warm| varies || glance(&warm.values).eq(glance(&call.values)))
            });
            let lost = once.iter().filter(|call| !cold.contains_key(&call.id)).count();
            if lost > 0 {
                let calls = counted(lost, "call");
                job.warn(format!(
                    "{calls} of {test} did not recur when it ran again, and count as unchanged in {}.",
                    self.what
                ));
            }
            runs.judge(repeated, &warm, false, &mut changed)?;
            runs.judge(once, &cold, true, &mut changed)?;
        }
        Ok(questions.iter().map(|question| changed.remove(&question.call.id)).collect())
    }
}

struct Runs<'a> {
    version: &'a Version,
    subject: &'a Subject,
    test: &'a str,
    limit: Duration,
    phases: &'a str,
    recorder: Option<Recorder>,
}

impl Runs<'_> {
    fn run(&mut self, calls: &[&Captured], switched: &[CallId]) -> Result<Calls> {
        let start = || self.version.recorder(self.subject, self.test, self.limit);
        let mut recorder = self.recorder.take().map_or_else(start, Ok)?;
        let wishes = Vec::from_iter(calls.iter().map(|call| call.id));
        let (capture, ending) = recorder.capture(self.phases, &wishes, switched)?;
        if matches!(ending, Ending::Passed | Ending::Failed(_)) {
            self.recorder = Some(recorder);
        }
        Ok(capture.calls.into_iter().map(|call| (call.id, call)).collect())
    }

    /// `controls` are the same calls in a run like these, with nothing switched.
    fn judge(
        &mut self,
        mut open: Vec<&Captured>,
        controls: &Calls,
        needs_new_jvm: bool,
        changed: &mut HashMap<CallId, Changed>,
    ) -> Result<()> {
        open.retain(|call| controls.contains_key(&call.id));
        while !open.is_empty() {
            let mut free_from = 0;
            let mut is_free = |call: &&Captured| {
                let is_free = call.span[0] >= free_from;
                free_from = if is_free { call.span[1] } else { free_from };
                is_free
            };
            let batch = Vec::from_iter(open.iter().copied().filter(&mut is_free));
            if needs_new_jvm {
                self.recorder = None;
            } else if self.recorder.is_none() {
                self.run(&[], &[])?;
            }
            let switched = self.run(&batch, &Vec::from_iter(batch.iter().map(|call| call.id)))?;
            for (at, call) in batch.iter().enumerate() {
                let now = switched.get(&call.id).map(|it| &it.values[..]);
                let differs = |roles: fn(Role) -> bool| {
                    now.is_none_or(|now| differs(&call.values, &controls[&call.id].values, now, roles))
                };
                let does_otherwise = differs(|role| role >= Role::Mock);
                if at == 0 && does_otherwise {
                    changed.insert(call.id, now.unwrap_or_default().to_vec());
                }
                if at == 0 || !does_otherwise && !differs(|role| role == Role::Given) {
                    open.retain(|other| other.id != call.id);
                }
            }
        }
        Ok(())
    }
}

fn glance(values: &[Value]) -> impl Iterator<Item = (Role, &str, &str)> + Clone {
    values.iter().map(|value| (value.role, value.name.as_str(), value.short.as_str()))
}

/// Whether the rows of these roles differ between `today` and `other`. What differs even between today and the
/// `control`, such as a time or a temporary path, is no evidence.
fn differs(today: &[Value], control: &[Value], other: &[Value], roles: fn(Role) -> bool) -> bool {
    let rows = |values| Vec::from_iter(glance(values).filter(|row| roles(row.0)));
    let (today, control, other) = (rows(today), rows(control), rows(other));
    if today == control {
        return today != other;
    }
    let kinds = |rows: &[(Role, &str, &str)]| Vec::from_iter(rows.iter().map(|row| row.0));
    if kinds(&today) != kinds(&control) {
        return today.iter().any(|row| control.contains(row) && !other.contains(row));
    }
    let is_kept = |(at, row): (usize, &(Role, &str, &str))| {
        let (today, control) = (today[at], control[at]);
        if today == control { *row == today } else { row.2.starts_with(shared_start(today.2, control.2)) }
    };
    kinds(&today) != kinds(&other) || !other.iter().enumerate().all(is_kept)
}

/// Up to the value in which they first differ, since two times or two random names may begin alike by chance.
fn shared_start<'a>(one: &'a str, other: &str) -> &'a str {
    let same = one.char_indices().zip(other.chars()).find(|((_, a), b)| a != b).map_or(0, |((at, _), _)| at);
    &one[..one[..same].rfind(['=', '{', '[', '"']).unwrap_or(0)]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(rows: &[(Role, &str)]) -> Vec<Value> {
        rows.iter()
            .map(|&(role, short)| Value { role, name: String::new(), short: short.into(), full: None })
            .collect()
    }

    #[test]
    fn a_row_that_varies_by_itself_is_no_evidence() {
        let with = |time, count| shown(&[(Role::Returned, time), (Role::Changed, count)]);
        let differs =
            |other: Vec<Value>| differs(&with("9:00", "1"), &with("9:01", "1"), &other, Role::is_output);
        assert!(!differs(with("9:02", "1")));
        assert!(differs(with("9:02", "2")));
        assert!(differs(shown(&[(Role::Threw, "Error"), (Role::Changed, "1")])));
    }
}
