//! Goes through a test's statements, keeping track of what they do.

use tree_sitter::Node;

use super::Reading;
use super::expr::{Expr, Scope, StepId};
use super::history::{History, REACH, Step};
use super::throwing::{Attempt, called};
use crate::java::annotations::annotation;
use crate::java::names::simple_type;
use crate::java::outline::Junit;
use crate::java::syntax::{field_text, parts, text_of, walk};
use crate::java::tokens::tokens;

/// Longer statements are not repeated in claims.
const LONGEST_STATEMENT: usize = 4000;

pub struct Body<'a> {
    pub scope: Scope<'a>,
    pub history: History,
    pub junit: Option<Junit>,
    pub asserts_once: bool,
    pub reading: Reading,
    /// The last statement, and the exceptions that the test catches without expecting them.
    pub last: Option<Node<'a>>,
    pub tolerated: Vec<String>,
    /// The statements that hold no oracle and call something, each with its first step.
    pub bare_calls: Vec<(StepId, Node<'a>)>,
}

pub fn read_body<'a>(method: Node<'a>, text: &'a str, junit: Option<Junit>) -> Reading {
    let mut body = Body {
        scope: Scope::new(method, text),
        history: History::default(),
        junit: junit.or_else(|| junit_of(method, text)),
        asserts_once: tokens(text_of(method, text)).filter(|(_, word)| is_assertion(word)).count() == 1,
        reading: Reading::default(),
        last: None,
        tolerated: Vec::new(),
        bare_calls: Vec::new(),
    };
    if let Some(block) = method.child_by_field_name("body") {
        let block = body.inside_executor(block).unwrap_or(block);
        body.block(block);
    }
    body.conclude(method);
    let Body { history, mut reading, .. } = body;
    for step in history.steps.iter().rev().take(REACH).filter(|step| step.acts()) {
        step.value.iter().for_each(|value| history.calls_in(value, &mut reading.calls));
    }
    reading
}

fn junit_of(method: Node, text: &str) -> Option<Junit> {
    match annotation(method, "Test", text) {
        None => Some(Junit::Three),
        Some(test) if test.kind() == "annotation" => Some(Junit::Four),
        Some(_) => annotation(method, "Timeout", text).map(|_| Junit::Five),
    }
}

pub fn is_assertion(method: &str) -> bool {
    method.starts_with("assert") || method == "fail"
}

impl<'a> Body<'a> {
    /// The real body of a test that EvoSuite runs on an executor's thread.
    fn inside_executor(&mut self, block: Node<'a>) -> Option<Node<'a>> {
        let text = self.scope.text;
        let [submission, wait] = parts(block)[..] else { return None };
        if !text_of(submission, text).contains("executor.submit(") || called(wait, text) != Some("get") {
            return None;
        }
        let mut run = None;
        walk(submission, |node| {
            if run.is_none() && node.kind() == "method_declaration" {
                run = node.child_by_field_name("body");
            }
            run.is_none()
        });
        if let [only] = parts(run?)[..]
            && let Some(wrapper) =
                Attempt::of(only, text).filter(|it| it.fail.is_none() && it.caught == "Throwable")
        {
            self.reading.swallower = Some(wrapper.handler.byte_range());
            return Some(wrapper.body);
        }
        run
    }

    fn block(&mut self, block: Node<'a>) {
        let mut undeclared = false;
        for node in block.named_children(&mut block.walk()) {
            if node.is_extra() && !node.is_error() {
                undeclared |= text_of(node, self.scope.text).contains("Undeclared exception!");
            } else if !self.is_debug_print(node) {
                let (step, findings) = (self.history.steps.len(), self.reading.findings.len());
                self.statement(node, std::mem::take(&mut undeclared));
                let acts = self.history.steps.get(step).is_some_and(Step::acts);
                if self.reading.findings.len() == findings && acts && calls_something(node) {
                    self.bare_calls.push((step, node));
                }
            }
        }
    }

    fn is_debug_print(&self, node: Node) -> bool {
        let text = self.scope.text;
        node.kind() == "if_statement"
            && field_text(node, "condition", text) == "(debug)"
            && field_text(node, "consequence", text)
                .trim_start_matches(['{', ' ', '\r', '\n'])
                .starts_with("System.")
    }

    fn statement(&mut self, node: Node<'a>, undeclared: bool) {
        self.reading.statements += 1;
        self.last = Some(node);
        if let Some(attempt) = Attempt::of(node, self.scope.text) {
            return self.attempt(node, &attempt);
        }
        if called(node, self.scope.text).is_some_and(is_assertion) {
            return self.assertion(node);
        }
        if undeclared {
            self.undeclared_exception(node);
        }
        let Some((name, declared, value)) = self.action(node) else { return self.unknown(node) };
        if let Some(filled) = self.history.fold_store(&value) {
            let array = text_of_span(self.scope.text, &value.parts[0].parts[0]);
            return self.bind(array, filled);
        }
        self.bind(name, Step { name: name.to_owned(), declared, ..Step::of(Some(value)) });
    }

    /// What a statement evaluates, with the name and type of the variable that takes it, if any.
    pub fn action(&self, node: Node<'a>) -> Option<(&'a str, String, Expr)> {
        let text = self.scope.text;
        match (node.kind(), parts(node).as_slice()) {
            _ if node.byte_range().len() > LONGEST_STATEMENT => None,
            ("local_variable_declaration", [.., before, declarator])
                if before.kind() != "variable_declarator" =>
            {
                let dimensions = field_text(*declarator, "dimensions", text);
                let declared = simple_type(&format!("{}{dimensions}", field_text(node, "type", text)));
                let value = self.scope.read_value(declarator.child_by_field_name("value")?, &declared)?;
                Some((field_text(*declarator, "name", text), declared, value))
            }
            ("expression_statement", &[expression]) => {
                let name = field_text(expression, "left", text);
                match self
                    .scope
                    .variables
                    .get(name)
                    .filter(|_| field_text(expression, "operator", text) == "=")
                {
                    Some(&old) => {
                        let value = self.scope.read(expression.child_by_field_name("right")?)?;
                        Some((name, self.history.steps[old].declared.clone(), value))
                    }
                    None => Some(("", String::new(), self.scope.read(expression)?)),
                }
            }
            _ => None,
        }
    }

    fn bind(&mut self, name: &'a str, step: Step) {
        let step = self.history.push(step);
        if !name.is_empty()
            && let Some(old) = self.scope.variables.insert(name, step)
        {
            self.history.steps[old].superseded = true;
        }
    }

    /// A statement that is beyond us. Its assertions are shown as written, and its variables by name.
    pub fn unknown(&mut self, statement: Node<'a>) {
        let text = self.scope.text;
        self.history.push(Step::of(None));
        walk(statement, |node| {
            let assigned = match node.kind() {
                "method_invocation" if is_assertion(field_text(node, "name", text)) => {
                    self.as_written(
                        node.parent().filter(|it| it.kind() == "expression_statement").unwrap_or(node),
                    );
                    return false;
                }
                "variable_declarator" => node.child_by_field_name("name"),
                "assignment_expression" | "update_expression" => node.named_child(0),
                kind => {
                    self.reading.statements += usize::from(node != statement && kind.ends_with("_statement"));
                    None
                }
            };
            if let Some(name) = assigned.filter(|it| it.kind() == "identifier").map(|it| text_of(it, text)) {
                self.bind(name, Step { name: name.to_owned(), ..Step::of(None) });
            }
            true
        });
    }
}

fn calls_something(statement: Node) -> bool {
    let mut found = false;
    walk(statement, |node| {
        found |= matches!(node.kind(), "method_invocation" | "object_creation_expression");
        !found
    });
    found
}

pub fn text_of_span<'a>(text: &'a str, expr: &Expr) -> &'a str {
    text.get(expr.span.clone()).unwrap_or_default()
}
