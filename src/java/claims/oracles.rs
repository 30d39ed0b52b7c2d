//! Each shape of oracle, turned into a finding.

use tree_sitter::Node;

use super::assertion::{Check, Expected, check};
use super::body::{Body, is_assertion, text_of_span};
use super::expr::{Expr, Kind};
use super::history::Step;
use super::meaning::{claim, disturbs, is_returned, moment, observes};
use super::phrase::phrase;
use super::throwing::{Attempt, called};
use super::{Finding, Subject};
use crate::java::Oracle;
use crate::java::annotations::expected_exception;
use crate::java::names::simple_type;
use crate::java::syntax::{field_text, first_line, last_line, parts, text_of};
use crate::spectrum::Observation;

const RETURNS_NORMALLY: &str = "these calls return normally";

impl<'a> Body<'a> {
    /// A finding whose claim is the statement itself.
    fn finding(&self, node: Node, observes: Observation) -> Finding {
        let text = text_of(node, self.scope.text).lines().map(str::trim).collect::<Vec<_>>().join(" ");
        let oracle = Oracle {
            line: first_line(node),
            last_line: last_line(node),
            claim: text.clone(),
            text,
            observes,
        };
        Finding { oracle, span: node.byte_range(), moment: self.history.steps.len(), ..Finding::default() }
    }

    pub fn as_written(&mut self, assertion: Node) {
        self.reading.findings.push(self.finding(assertion, Observation::State));
    }

    pub fn assertion(&mut self, statement: Node<'a>) {
        if called(statement, self.scope.text) == Some("assertThrows")
            && self.assert_throws(statement).is_some()
        {
            return;
        }
        let Some((.., assertion)) = self.action(statement) else { return self.unknown(statement) };
        let history = &self.history;
        let mut finding = self.finding(statement, Observation::State);
        let evaluated = match check(&assertion, history, self.junit) {
            Some(check) => {
                finding.direct = is_returned(check.actual, history, self.asserts_once);
                finding.oracle.observes = observes(&check, history, finding.direct);
                finding.oracle.claim = claim(&check, history).unwrap_or(finding.oracle.claim);

                finding.moment = moment(&check, history);
                finding.subject = self.subject(&check, statement);
                history.calls_in(history.origin(check.actual), &mut finding.calls);
                match check.expected {
                    Expected::Equal(other) | Expected::Same(other) | Expected::NotSame(other) => {
                        vec![other, check.actual]
                    }
                    _ => vec![check.actual],
                }
            }
            None => assertion.arguments().iter().collect(),
        };
        let actions: Vec<Expr> = evaluated.into_iter().filter(|it| disturbs(it, history)).cloned().collect();
        finding.removable = actions.is_empty();
        self.reading.findings.push(finding);
        for action in actions {
            self.history.push(Step::of(Some(action)));
        }
    }

    fn subject(&self, check: &Check, statement: Node) -> Option<Subject> {
        let (recorded, recorded_type, delta) = match &check.expected {
            Expected::Constant { value, delta, boxed } => (
                Some(value),
                Some(if *boxed || value.kind == "null" { "Object" } else { value.kind }),
                *delta,
            ),
            Expected::Elements(_, array_type) => (None, *array_type, None),
            Expected::NotNull => (None, None, None),
            _ => return None,
        };
        Some(Subject {
            expression: text_of_span(self.scope.text, check.actual).to_owned(),
            value_type: Some(self.history.type_of(check.actual).or(recorded_type)?.to_owned()),
            recorded: recorded.map(|value| value.java()),
            delta: delta.map(|delta| delta.java()),
            qualifier: self.qualifier(statement),
        })
    }

    fn qualifier(&self, assertion: Node) -> String {
        let class = assertion.named_child(0).map_or("", |call| field_text(call, "object", self.scope.text));
        if class.is_empty() { String::new() } else { format!("{class}.") }
    }

    pub fn attempt(&mut self, node: Node<'a>, attempt: &Attempt<'a>) {
        let text = self.scope.text;
        let Some(fail) = attempt.fail else {
            self.tolerated.push(attempt.caught.clone());
            return self.unknown(attempt.body);
        };
        let exception = attempt.exception(text);
        let mut finding = self.finding(fail, Observation::Exception);
        finding.span = node.byte_range();
        let action = match attempt.statements[..] {
            [only] if !called(only, text).is_some_and(is_assertion) => self.action(only),
            _ => None,
        };
        let Some((_, declared, call)) = action else {
            attempt.statements.iter().for_each(|&statement| self.unknown(statement));
            finding.oracle.claim = format!("one of the calls in the try block throws {exception}");
            return self.reading.findings.push(finding);
        };
        finding.subject = matches!(call.kind, Kind::Call(_)).then(|| Subject {
            expression: text_of_span(text, &call).to_owned(),
            value_type: Some(declared).filter(|name| !name.is_empty()),
            recorded: None,
            delta: None,
            qualifier: self.qualifier(fail),
        });
        self.throws(finding, call, &exception);
        for statement in parts(attempt.handler) {
            if called(statement, text).is_some_and(|name| is_assertion(name) && name != "assertThrownBy") {
                self.reading.statements += 1;
                self.assertion(statement);
            }
        }
    }

    /// `assertThrows(E.class, () -> call)`.
    fn assert_throws(&mut self, statement: Node<'a>) -> Option<()> {
        let arguments = parts(statement.named_child(0)?.child_by_field_name("arguments")?);
        let of_kind = |kind| arguments.iter().find(|argument| argument.kind() == kind);
        let exception =
            simple_type(text_of(*of_kind("class_literal")?, self.scope.text).strip_suffix(".class")?);
        let lambda = of_kind("lambda_expression")?.child_by_field_name("body")?;
        let call = match (lambda.kind(), parts(lambda).as_slice()) {
            ("block", &[only]) => self.action(only)?.2,
            _ => self.scope.read(lambda)?,
        };
        self.throws(self.finding(statement, Observation::Exception), call, &exception);
        Some(())
    }

    fn throws(&mut self, mut finding: Finding, call: Expr, exception: &str) {
        if let Some(phrase) = phrase(&self.history, &[&call], self.history.steps.len()) {
            finding.oracle.claim = format!("{}{} throws {exception}", phrase.context, phrase.operands[0]);
        }
        self.history.calls_in(&call, &mut finding.calls);
        self.reading.findings.push(finding);
        self.history.push(Step { threw: true, ..Step::of(Some(call)) });
    }

    /// EvoSuite leaves a call bare where its own limits on time or memory stopped it. The test, as
    /// written, passes only if the call returns.
    pub fn undeclared_exception(&mut self, statement: Node) {
        let mut finding = self.finding(statement, Observation::Nothing);
        finding.oracle.claim = RETURNS_NORMALLY.to_owned();
        self.reading.findings.push(finding);
    }

    /// Adds the oracle that no assertion holds: `@Test(expected = ...)`, or that nothing is thrown.
    pub fn conclude(&mut self, method: Node) {
        let expected = expected_exception(method, self.scope.text);
        let (observes, claim) = match (expected, self.tolerated.as_slice()) {
            (Some(name), _) => {
                (Observation::Exception, format!("one of these calls throws {}", simple_type(name)))
            }
            _ if !self.reading.findings.is_empty() => return self.claim_last_calls(),
            (None, []) => (Observation::Nothing, RETURNS_NORMALLY.to_owned()),
            (None, caught) => {
                (Observation::Nothing, format!("{RETURNS_NORMALLY} or throw {}", caught.join(" or ")))
            }
        };
        let mut finding = self.finding(self.last.unwrap_or(method), observes);
        finding.oracle.claim = claim;
        self.reading.findings.push(finding);
    }

    /// A claim speaks of the calls up to its value. Correct clears the lines of later calls too, so they need one.
    fn claim_last_calls(&mut self) {
        let claimed = self.reading.findings.iter().map(|finding| finding.moment).max().unwrap_or(0);
        let Some(&(step, statement)) = self.bare_calls.last().filter(|&&(step, _)| step >= claimed) else {
            return;
        };
        let call = self.history.steps[step].value.as_ref().filter(|call| call.kind != Kind::Store);
        let mut finding = self.finding(statement, Observation::Nothing);
        finding.oracle.claim = match call.and_then(|call| phrase(&self.history, &[call.uncast()], step)) {
            Some(phrase) => format!("{}{} returns normally", phrase.context, phrase.operands[0]),
            None if self.tolerated.is_empty() => RETURNS_NORMALLY.to_owned(),
            None => format!("{RETURNS_NORMALLY} or throw {}", self.tolerated.join(" or ")),
        };
        // It checks no value, so it must not displace the finding about the call under test.
        finding.moment = 0;
        let place = self.reading.findings.partition_point(|it| it.span.start < finding.span.start);
        self.reading.findings.insert(place, finding);
    }
}
