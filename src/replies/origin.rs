//! The lines that a value came from.

use serde::Serialize;

use super::suspects::source_lines;
use super::{Reply, brief_name, quoted, shortened};
use crate::debugging::{Debugging, TracedCall};
use crate::run::steps::{Chain, Link, Why};

const LONGEST_SOURCE: usize = 160;

/// Its serialised form is the JSON output, on which scripts rely.
#[derive(Serialize)]
pub struct Origin {
    origin: Vec<Row>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
}

#[derive(Serialize)]
struct Row {
    call: String,
    class: String,
    method: String,
    file: String,
    line: u32,
    name: String,
    #[serde(skip)]
    joint: &'static str,
    value: String,
    why: &'static str,
    /// The value came through code that was not seen.
    guess: bool,
    path: String,
}

impl Origin {
    pub fn new(bug: &Debugging, (traced, chain): (TracedCall, Chain)) -> Self {
        let names = bug.call_names();
        let row = |link: Link| {
            let (joint, Link { call, line, name, value, why, is_guess, path, .. }) = (link.joint(), link);
            let method = traced.trace.method(call).clone();
            let why = match why {
                Why::Data => "data",
                Why::Condition => "condition",
                Why::PassedOver => "passed-over",
            };
            let call = traced.name_of(&names, call);
            Row {
                call,
                class: method.class,
                method: method.name,
                file: method.file,
                line,
                name,
                joint,
                value,
                why,
                guess: is_guess,
                path,
            }
        };
        Self { origin: chain.links.into_iter().map(row).collect(), notes: chain.notes }
    }

    pub fn reply(&self, bug: &Debugging) -> Reply {
        let row = |row: &Row| {
            let Row { call, file, line, name, joint, value, path, .. } = row;
            let mut parts = vec![format!("{file}:{line}")];
            parts
                .extend(source_lines(bug, file)(*line).map(|text| quoted(&shortened(&text, LONGEST_SOURCE))));
            let verb = match row.why {
                "data" => "made",
                "condition" => "decided",
                _ => "passed over it, as",
            };
            parts.push(format!(
                "{verb} {} in {} {path}",
                quoted(&format!("{name}{joint}{value}")),
                brief_name(bug, call)
            ));
            parts.extend(row.guess.then(|| "(a guess: it came through code that was not seen)".to_owned()));
            parts.join(" ")
        };
        let head =
            Vec::from_iter(self.origin.is_empty().then(|| "No line that was seen made it.".to_owned()));
        Reply { head, foot: self.notes.clone(), ..Reply::of(self.origin.iter().map(row).collect()) }
    }
}
