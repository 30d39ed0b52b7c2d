//! One way to make a call again, and the assertions that tell the fixed program from the old.

use super::history::{Call, History, SetUp};
use super::script::{Expression, Judged, Script, Written};
use super::trial::{End, Outcome, Sight};
use super::values::literal;
use crate::collect::record::Probes;
use crate::java::{class_file, type_source};
use crate::run::{Kind, NodeId, is_secret};

const MOST_ASSERTIONS: usize = 3;
const LONGEST_PART: usize = 300;

pub struct Attempt<'a> {
    pub node: NodeId,
    pub call: &'a Call,
    pub package: &'a str,
    history: &'a History,
    set_up: Vec<String>,
    calls: Vec<String>,
    judged: Judged,
    /// The result's variable comes first, if there is one.
    variables: Vec<Expression>,
}

impl<'a> Attempt<'a> {
    pub fn write(
        history: &'a History,
        probes: &Probes,
        node: NodeId,
        package: &'a str,
        set_up: SetUp,
    ) -> Written<Self> {
        let call = history.calls.get(&node).filter(|call| call.is_as_before);
        let call = call.ok_or("the fixed program no longer makes this call")?;
        let mut script = Script::new(probes, package);
        history.leading_to(node, set_up).iter().for_each(|earlier| script.prepare(&history.calls[earlier]));
        let judged = script.call(call)?;
        let result = judged.result.clone().map(|it| Expression { code: script.free_name("result"), ..it });
        let variables = result.into_iter().chain(script.variables.into_iter().rev()).collect();
        Ok(Self {
            node,
            call,
            package,
            history,
            set_up: script.lines,
            calls: script.calls,
            judged,
            variables,
        })
    }

    pub fn is_like(&self, other: &Self) -> bool {
        (self.package, &self.set_up, &self.judged.code) == (other.package, &other.set_up, &other.judged.code)
    }

    fn statement(&self) -> String {
        match &self.judged.result {
            Some(result) => format!("{} {} = {};", result.declared, self.variables[0].code, result.code),
            None => format!("{};", self.judged.code),
        }
    }

    /// A class whose method `run` makes the call, and hands its variables over to be looked at.
    pub fn class(&self, name: &str) -> String {
        let mut lines =
            vec!["public void run(java.util.List<java.lang.Object> seen) throws Throwable {".to_owned()];
        lines.extend(self.set_up.iter().cloned().chain([self.statement()]));
        for Expression { code, declared, .. } in &self.variables {
            lines.push(format!("seen.add(\"{code}\"); seen.add({declared}.class); seen.add({code});"));
        }
        lines.push("}".to_owned());
        class_file(self.package, &format!("public class {name}"), &lines, &[])
    }

    /// Whether it did what the recorded call did on the same version.
    pub fn is_faithful(&self, outcome: &Outcome) -> bool {
        let values = &self.call.values;
        let result = values.result.map(|at| (&values.nodes[at], values.class_name(at)));
        let seen = self
            .judged
            .result
            .as_ref()
            .and_then(|_| outcome.sights.iter().find(|it| it.expression == self.variables[0].code));
        match (&outcome.end, result.zip(seen)) {
            (End::Returned, Some(((node, class), seen))) => node.text == seen.text && class == seen.class,
            (End::Returned, None) => {
                values.thrown.is_none()
                    && result.is_none_or(|(node, class)| !class.is_empty() || node.kind != Kind::Atom)
            }
            (End::Threw(_), _) => values.thrown.is_some(),
            _ => false,
        }
    }

    /// The test's body. `fixed` are two runs. With `old`, it asserts what differs there.
    pub fn body(&self, fixed: [&Outcome; 2], old: Option<&Outcome>) -> Written<Vec<String>> {
        let secrets = &self.history.secrets;
        let result = self.judged.result.as_ref().map(|_| &*self.variables[0].code);
        let is_usable = |it: &&Sight| {
            fixed[1].sights.contains(it)
                && (it.text.len() <= LONGEST_PART || Some(&*it.expression) == result)
                && secrets.mask(&it.text) == it.text
                && !is_secret(&it.expression, &self.call.values.signature.class)
        };
        let usable = fixed[0].sights.iter().filter(is_usable).filter_map(|it| Some((it, assertion(it)?)));
        let mut usable = Vec::from_iter(usable);
        let is_of = |sight: &Sight, name: &str| {
            sight.expression.split(|it: char| !it.is_alphanumeric()).any(|it| it == name)
        };
        let is_of_result = |sight: &Sight| result.is_some_and(|name| is_of(sight, name));
        match old.filter(|old| old.end == fixed[0].end) {
            Some(old) => {
                let is_known = |sight: &Sight| old.sights.iter().any(|it| it.expression == sight.expression);
                usable.retain(|(sight, _)| !old.sights.contains(sight));
                // What the old program could not even be asked comes last.
                usable.sort_by_key(|(sight, _)| !is_known(sight));
                if usable.is_empty() {
                    return Err("a test can see no difference that the fix makes to it".to_owned());
                }
            }
            // A message is free to change.
            None if fixed[0].end != End::Returned => usable.clear(),
            None if result.is_some() => usable.retain(|(sight, _)| is_of_result(sight)),
            None => {}
        }
        if usable.iter().any(|(sight, _)| is_of_result(sight)) {
            usable.retain(|(sight, _)| is_of_result(sight));
        }
        // A whole text says what its parts would.
        let is_whole = usable.first().is_some_and(|(sight, _)| sight.expression.contains("toString("));
        let count = if is_whole { 1 } else { MOST_ASSERTIONS };
        let assertions = Vec::from_iter(usable.into_iter().take(count).map(|it| it.1));
        if self.repeats_the_test(&assertions) {
            return Err("its test would only repeat the failing one".to_owned());
        }
        let mut body = self.set_up.clone();
        match &fixed[0].end {
            End::Threw(class) => {
                let name = class.rsplit(['.', '$']).next().unwrap_or_default();
                body.extend(["try {".to_owned(), format!("    {};", self.judged.code)]);
                body.push(format!("    fail(\"Expecting exception: {name}\");"));
                body.push(format!("}} catch ({} thrown) {{", type_source(class)));
                body.extend(assertions.iter().map(|line| format!("    {line}")));
                body.extend(assertions.is_empty().then(|| "    // As it should.".to_owned()));
                body.push("}".to_owned());
            }
            _ if !assertions.is_empty() => body.extend([self.statement()].into_iter().chain(assertions)),
            _ if old.is_some() => body.push(format!("{}; // It no longer fails.", self.judged.code)),
            _ => return Err("a test can see nothing of what it does".to_owned()),
        }
        match body.iter().all(|line| secrets.mask(line) == *line) {
            true => Ok(body),
            false => Err("it is given a secret".to_owned()),
        }
    }

    /// It makes one of the test's own calls, and every other too.
    fn repeats_the_test(&self, assertions: &[String]) -> bool {
        let mut left = self.history.roots.clone();
        for name in &self.calls {
            left.iter().position(|it| it == name).into_iter().for_each(|at| _ = left.remove(at));
        }
        let is_asserted = |name: &String| assertions.iter().any(|line| line.contains(&format!(".{name}(")));
        self.history.tree.parent(self.node).is_none() && left.iter().all(is_asserted)
    }
}

fn assertion(Sight { expression, declared, class, text }: &Sight) -> Option<String> {
    if class.is_empty() {
        return Some(format!("assertNull({expression});"));
    }
    let value = literal(class, text)?;
    Some(match &**declared {
        "boolean" if value == "true" => format!("assertTrue({expression});"),
        "boolean" => format!("assertFalse({expression});"),
        "float" | "double" => format!("assertEquals({value}, {expression}, 0.0F);"),
        _ if !declared.contains('.') || class == "java.lang.String" => {
            format!("assertEquals({value}, {expression});")
        }
        _ => format!("assertEquals({}.valueOf({value}), (Object) {expression});", type_source(class)),
    })
}
