//! From what the JVM captured to candidates.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::messages::{CallId, Captured};
use super::probes::Probes;
use crate::case::call::{RecordedCall, Rewritten, Role, Value};
use crate::case::{Case, Script};
use crate::spectrum::{Candidate, Coverage, MethodId, Phase, Place, Program};

/// Of a longer path, this many callers are kept from each end.
const PATH_END: usize = 6;

#[derive(Clone)]
pub struct Question {
    /// `pkg.Test::method/Class.method#ordinal`.
    pub name: String,
    pub call: Captured,
    place: Place,
}

/// The part of a call's name that says which method it is. It lasts through edits, unless they add an overload.
pub struct Names {
    names: Vec<String>,
    methods: HashMap<String, MethodId>,
}

impl Names {
    pub fn new(program: &Program) -> Self {
        let mut namesakes: HashMap<String, usize> = HashMap::new();
        let names = Vec::from_iter(program.methods().iter().map(|method| {
            let class = method.class.rsplit('.').next().unwrap_or_default();
            let name =
                format!("{class}.{}", method.name.replace("<init>", "new").replace("<clinit>", "static"));
            match *namesakes.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1) {
                1 => name,
                count => format!("{name}~{count}"),
            }
        }));
        Self { methods: names.iter().cloned().zip(0..).collect(), names }
    }

    /// Takes what follows the test in a call's name.
    pub fn find(&self, call: &str) -> Option<CallId> {
        let (method, ordinal) = call.rsplit_once('#')?;
        Some(CallId { method: *self.methods.get(method)?, ordinal: ordinal.parse().ok()? })
    }
}

/// The calls of a test that the case has already.
pub fn recorded(case: &Case, test: &str) -> HashSet<CallId> {
    let id = |candidate: &Candidate| {
        let place = candidate.place.as_ref().filter(|place| place.test == test)?;
        Some(CallId { method: place.method, ordinal: candidate.name.rsplit_once('#')?.1.parse().ok()? })
    };
    case.spectrum.candidates.iter().filter_map(id).collect()
}

/// In the order that they began. Of calls that look the same, only the one nearest to the failure is asked about.
pub fn all(mut calls: Vec<Captured>, test: &str, probes: &Probes, case: &Case) -> Vec<Question> {
    let program = probes.program();
    let asked = case.scripts.iter().flatten().filter_map(|script| script.call.as_ref());
    let mut seen: HashSet<(MethodId, Vec<Value>)> =
        asked.filter(|call| call.test == test).map(|call| (call.method, call.values.clone())).collect();
    calls.retain(|call| {
        let shows_nothing = call.values.is_empty() && program.method(call.id.method).name == "<clinit>";
        call.phase != Phase::After && !call.lines.is_empty() && !shows_nothing
    });
    calls.sort_by_key(|call| Reverse((call.phase, call.span[0])));

    let mut questions: Vec<Question> = Vec::new();
    for mut call in calls {
        call.lines.retain(|&(line, _)| line < program.line_count());
        let CallId { method, ordinal } = call.id;
        if !seen.insert((method, call.values.clone())) {
            continue;
        }
        let place = Place {
            test: test.to_owned(),
            method,
            span: call.span,
            phase: call.phase,
            lines_before: call.lines_before,
            counts: call.lines.iter().map(|&(_, count)| count).collect(),
            is_abridged: call.is_abridged,
            ..Place::default()
        };
        questions.push(Question {
            name: format!("{test}/{}#{ordinal}", probes.names.names[method]),
            call,
            place,
        });
    }
    questions.sort_by_key(|question| question.call.span[0]);
    questions
}

impl Question {
    pub fn into_candidate(self, probes: &Probes) -> (Candidate, Script) {
        let Self { name, call, place } = self;
        let program = probes.program();
        let throws = call.values.iter().any(|value| value.role == Role::Threw);
        let java = match call.java {
            [expression, reason] if expression.is_empty() => Rewritten::Impossible(reason),
            [call, class] if throws => Rewritten::Expression { call, returns: None, throws: Some(class) },
            [call, literal] => Rewritten::Expression { call, returns: Some(literal), throws: None },
        };
        let path = path(&call.stack, |class| probes.is_test_class(class).is_some());
        let recorded =
            RecordedCall { method: place.method, test: place.test.clone(), path, values: call.values, java };
        let script = recorded.into_script(name, program.method(place.method));
        let coverage = Coverage::from_lines(program.line_count(), call.lines.iter().map(|&(line, _)| line));
        (Candidate { place: Some(Arc::new(place)), ..script.candidate(coverage) }, script)
    }
}

/// The callers that the user wrote, outermost first.
fn path(stack: &str, is_own: impl Fn(&str) -> bool) -> Vec<String> {
    let caller = |frame: &str| {
        let ((class, rest), (_, line)) = (frame.split_once(' ')?, frame.rsplit_once(' ')?);
        let method = rest.rsplit_once(' ')?.0;
        let simple = class.rsplit('.').next()?.replace('$', ".");
        let name = if method == "<init>" { format!("new {simple}") } else { format!("{simple}.{method}") };
        (is_own(class) && !method.starts_with("access$")).then(|| format!("{name}:{line}"))
    };
    let mut path = Vec::from_iter(stack.lines().rev().filter_map(caller));
    path.dedup();
    if path.len() > 2 * PATH_END + 1 {
        path.splice(PATH_END..path.len() - PATH_END, ["…".to_owned()]);
    }
    path
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spectrum::Method;

    #[test]
    fn overloads_and_namesakes_get_names_that_lead_back_to_them() {
        let method =
            |class: &str, name: &str| Method { class: class.into(), name: name.into(), ..Method::default() };
        let methods = vec![method("a.Day", "<init>"), method("a.Day", "<init>"), method("b.Day", "<init>")];
        let names = Names::new(&Program::new(methods));
        assert_eq!(names.names, ["Day.new", "Day.new~2", "Day.new~3"]);
        assert_eq!(names.find("Day.new~3#12"), Some(CallId { method: 2, ordinal: 12 }));
        assert_eq!(names.find("Day.old#1"), None);
    }

    #[test]
    fn a_path_leaves_out_libraries_and_the_middle_of_a_deep_stack() {
        let stack = "a.B$C <init> 3\njava.util.List forEach 9\na.BTest adds up 7\n";
        assert_eq!(path(stack, |class| class.starts_with("a.")), ["BTest.adds up:7", "new B.C:3"]);
        let deep: String = (0..100).map(|line| format!("a.B f {line}\n")).collect();
        assert_eq!(path(&deep, |_| true)[5..8], ["B.f:94", "…", "B.f:5"]);
    }
}
