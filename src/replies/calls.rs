//! A list of calls, a line each.

use serde::Serialize;

use super::{Reply, brief_name, quoted, shortened};
use crate::case::call::Role;
use crate::debugging::{Debugging, Page, TreeCall};
use crate::java::short_name;
use crate::plural::counted;
use crate::run::Ending;
use crate::session::Verdict;

const LONGEST_SUMMARY: usize = 200;

/// Its serialised form is the JSON output, on which scripts rely.
#[derive(Serialize)]
pub struct Calls {
    calls: Vec<Row>,
    pub more: usize,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
    #[serde(skip)]
    before: usize,
}

#[derive(Serialize)]
struct Row {
    call: String,
    class: String,
    method: String,
    summary: String,
    callees: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    answer: Option<Verdict>,
}

impl Calls {
    pub fn new(bug: &Debugging, page: &Page) -> Self {
        let (names, mut notes) = (bug.call_names(), page.notes.clone());
        let row = |call: &TreeCall| {
            let (name, method) =
                (call.name(&names), bug.case().spectrum.program.method(call.tree.method(call.node)));
            let candidate = bug.candidate_named(&name);
            Row {
                class: method.class.clone(),
                method: method.name.clone(),
                summary: summary(bug, call, &name),
                callees: call.tree.children(call.node).count(),
                answer: bug.applied().iter().find(|it| Some(it.candidate) == candidate).map(|it| it.verdict),
                call: name,
            }
        };
        let calls = Vec::from_iter(page.calls.iter().map(row));
        let refusal = calls.iter().find_map(|row| bug.refusal(&row.call));
        notes.extend(refusal.map(|why| format!("Values shown as ? cannot be recorded: {why}")));
        Self { calls, more: page.beyond.1, notes, before: page.beyond.0 }
    }

    pub fn reply(&self, bug: &Debugging) -> Reply {
        let row = |row: &Row| {
            let summary = quoted(&shortened(&row.summary, LONGEST_SUMMARY));
            let mut parts = vec![format!("{} {summary}", brief_name(bug, &row.call))];
            parts.extend((row.callees > 0).then(|| format!("made {}", counted(row.callees, "call"))));
            parts.extend(row.answer.map(|verdict| format!("answered {verdict}")));
            parts.join(", ")
        };
        let head = Vec::from_iter(
            (self.before + self.calls.len() + self.more == 0).then(|| "There is no such call.".to_owned()),
        );
        Reply {
            head,
            rows: self.calls.iter().map(row).collect(),
            beyond: (self.before, self.more),
            foot: self.notes.clone(),
        }
    }
}

/// "B.max(3, 4) returned 3".
fn summary(bug: &Debugging, call: &TreeCall, name: &str) -> String {
    let method = bug.case().spectrum.program.method(call.tree.method(call.node));
    let verb = match call.tree.route(call.node).ending {
        Ending::Returned if method.name == "<init>" => "made",
        Ending::Returned => "returned",
        Ending::Threw => "threw",
        Ending::Unfinished => "did not end",
    };
    let said = |arguments: &[String], outcome: Option<&String>| {
        let outcome = outcome.map(|outcome| format!(" {outcome}")).unwrap_or_default();
        format!("{}({}) {verb}{outcome}", short_name(method), arguments.join(", "))
    };
    let Some(recorded) = bug.candidate_named(name).and_then(|id| bug.case().call(id)) else {
        return match bug.traced_summary(call) {
            Some(it) => said(&it.arguments, it.threw.as_ref().or(it.returned.as_ref())),
            None => said(&["?".to_owned()], None),
        };
    };
    let arguments =
        Vec::from_iter(recorded.with_role(Role::Given).map(|it| shortened(&it.short, LONGEST_SUMMARY / 4)));
    let outcome = recorded.with_role(Role::Threw).chain(recorded.with_role(Role::Returned)).next();
    let changes = recorded.with_role(Role::Changed).map(|change| format!("; changed {}", change.text()));
    said(&arguments, outcome.map(|it| &it.short)) + &String::from_iter(changes)
}
