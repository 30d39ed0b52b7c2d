//! A call or a test as JSON, on which scripts rely.

use serde::Serialize;

use crate::case::call::Value;
use crate::debugging::Debugging;
use crate::run::CallValues;
use crate::spectrum::CandidateId;

/// A value's parts are given this deep, and to this number. Objects may hold each other.
const DEEPEST: usize = 4;
const MOST_PARTS: usize = 300;

#[derive(Serialize)]
pub struct QuestionJson<'a> {
    test: &'a str,
    score: f64,
    source: &'a str,
    oracles: Vec<OracleJson<'a>>,
    #[serde(flatten)]
    call: Option<CallJson<'a>>,
    /// What it did at the revision that `--since` named, where that differs.
    #[serde(skip_serializing_if = "Option::is_none")]
    was: Option<String>,
}

#[derive(Serialize)]
struct CallJson<'a> {
    kind: &'a str,
    path: &'a [String],
    values: Vec<ValueJson>,
    /// Empty where there is none.
    javadoc: String,
}

#[derive(Serialize)]
struct OracleJson<'a> {
    line: u32,
    text: &'a str,
    claim: String,
}

#[derive(Serialize)]
pub struct ValueJson {
    #[serde(flatten)]
    value: Value,
    parts: Vec<ValueJson>,
    /// It has parts that are not here. `show --value` gives them.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    has_more: bool,
}

impl<'a> QuestionJson<'a> {
    pub fn new(bug: &'a Debugging, id: CandidateId, score: f64) -> Self {
        let case = bug.case();
        let oracles = case.claims(id).into_iter().enumerate().map(|(at, claim)| {
            match case.script(id).map(|script| &script.test.oracles[at]) {
                Some(oracle) => OracleJson { line: oracle.line, text: &oracle.text, claim },
                None => OracleJson { line: 1, text: case.call_heading(id).unwrap_or_default(), claim },
            }
        });
        // The case's warnings say so if its runs cannot be read, and the rows are still worth having.
        let values = case.values(id).ok().flatten();
        Self {
            test: &case.spectrum.candidates[id].name,
            score,
            source: case.question(id).map_or("", |it| it.text()),
            oracles: oracles.collect(),
            call: case.call_or_step(id).map(|call| CallJson {
                kind: if case.call(id).is_some() { "call" } else { "step" },
                path: &call.path,
                values: call.values.iter().map(|row| ValueJson::new(row.clone(), values.as_ref())).collect(),
                javadoc: javadoc(bug, id),
            }),
            was: case.was(id),
        }
    }
}

impl ValueJson {
    /// With all its own parts, and then theirs, level by level, for as long as there is room.
    pub fn new(value: Value, values: Option<&CallValues>) -> Self {
        let unopened = |value: Value| {
            let has_more = values.is_some_and(|values| values.has_parts(&value.path));
            Self { value, parts: Vec::new(), has_more }
        };
        let (mut root, mut count) = (unopened(value), 0);
        let mut level = vec![&mut root];
        for _ in 0..DEEPEST {
            for entry in level.iter_mut().filter(|entry| entry.has_more) {
                if count < MOST_PARTS {
                    let parts = values.and_then(|values| values.parts(&entry.value.path)).unwrap_or_default();
                    count += parts.len();
                    (entry.parts, entry.has_more) = (parts.into_iter().map(unopened).collect(), false);
                }
            }
            level = level.into_iter().flat_map(|entry| &mut entry.parts).collect();
        }
        root
    }
}

pub fn javadoc(bug: &Debugging, call: CandidateId) -> String {
    let case = bug.case();
    let method = case.shown_method(call).map(|method| case.spectrum.program.method(method));
    method.and_then(|method| case.documentation(method)).map(|it| it.text).unwrap_or_default()
}
