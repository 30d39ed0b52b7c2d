//! A test's method, changed to say what its label says.

use std::ops::Range;

use super::GeneratedTest;
use super::annotations::{annotation, expected_exception};
use super::claims::{Reading, Subject};
use super::constant::string_literal;
use super::expected::{check_expected, correctable};
use super::method::LoneMethod;
use super::names::is_primitive;
use super::syntax::{field_text, text_of};

type Edit = (Range<usize>, String);

pub struct TestMethod<'a> {
    test: &'a GeneratedTest,
    method: LoneMethod<'a>,
    reading: Reading,
}

impl<'a> TestMethod<'a> {
    /// `None` where the test's source is not one Java method.
    pub fn parse(test: &'a GeneratedTest) -> Option<Self> {
        let method = LoneMethod::parse(&test.source)?;
        Some(Self { test, reading: method.read(), method })
    }

    pub fn name(&self) -> &'a str {
        field_text(self.method.node(), "name", self.method.source)
    }

    /// It asserts the right value, and none of the other values that were recorded beside the wrong one.
    pub fn asserting(&self, typed: &str) -> Result<String, String> {
        let value = check_expected(self.test, typed)?;
        let (corrected, subject) = correctable(&self.reading).ok_or("this test has no value to correct")?;
        let source = self.method.source;
        let mut edits = self.unswallowed();
        for (index, finding) in self.reading.findings.iter().enumerate() {
            if index == corrected {
                edits.push((finding.span.clone(), assertion(subject, &value)));
            } else if finding.removable {
                let before = source[..finding.span.start].trim_end_matches([' ', '\t']);
                let start = before.strip_suffix('\n').unwrap_or(before).len();
                edits.push((start..finding.span.end, String::new()));
            }
        }
        let note = "// Labelled Incorrect: this asserts the value that was given as right.";
        Ok(format!("{note}\n{}", edited(source, 0..source.len(), edits)))
    }

    /// It fails for as long as all that was recorded still holds.
    pub fn failing_until_changed(&self) -> String {
        let (node, source) = (self.method.node(), self.method.source);
        let body =
            node.child_by_field_name("body").map_or(source.len()..source.len(), |body| body.byte_range());
        let mut head = source[..body.start].to_owned();
        let recorded = edited(source, body, self.unswallowed());
        let recorded = recorded.strip_prefix('{').and_then(|it| it.strip_suffix('}')).unwrap_or_default();
        let recorded = recorded.trim_end().replace('\n', "\n    ");
        let handlers = match expected_exception(node, source).zip(annotation(node, "Test", source)) {
            Some((exception, test)) => {
                head = head.replacen(
                    text_of(test, source),
                    &format!("@{}", field_text(test, "name", source)),
                    1,
                );
                format!(
                    "    return;\n    }} catch (Throwable thrown) {{\n        if (!(thrown instanceof {exception})) return;"
                )
            }
            None => "} catch (AssertionError changed) {\n        return;\n    \
                } catch (Exception changed) {\n        return;"
                .to_owned(),
        };
        let claim = &self.reading.findings[self.reading.main_finding()].oracle.claim;
        let complaint = string_literal(&format!("Labelled Incorrect, and still so: {claim:.1000}"));
        format!(
            "// Labelled Incorrect: this fails for as long as the program behaves as recorded here.\n\
             {head}{{\n    try {{{recorded}\n    {handlers}\n    }}\n    throw new AssertionError({complaint});\n}}"
        )
    }

    fn unswallowed(&self) -> Vec<Edit> {
        let rethrow = "{ throw new AssertionError(\"The test's body failed or threw\"); }";
        self.reading.swallower.iter().map(|handler| (handler.clone(), rethrow.to_owned())).collect()
    }
}

fn assertion(subject: &Subject, value: &str) -> String {
    let Subject { expression: actual, qualifier, .. } = subject;
    let arguments = match subject.value_type.as_deref() {
        _ if value == "null" => return format!("{qualifier}assertNull({actual});"),
        // The call threw, so its type is unknown. As text, an `int` and a `long` compare equal.
        None => format!("String.valueOf({value}), String.valueOf((Object) {actual})"),
        Some("float" | "double") => {
            format!("{value}, {actual}, {}", subject.delta.as_deref().unwrap_or("0.0F"))
        }
        Some(name) if name.ends_with("[]") => {
            format!("java.util.Arrays.toString({value}), java.util.Arrays.toString({actual})")
        }
        Some(name) if name == "String" || is_primitive(name) => format!("{value}, {actual}"),
        Some(_) => format!("(Object) ({value}), (Object) {actual}"),
    };
    format!("{qualifier}assertEquals({arguments});")
}

/// This part of the text, with its edits made. An edit within another is dropped.
fn edited(text: &str, part: Range<usize>, mut edits: Vec<Edit>) -> String {
    edits.sort_by_key(|(span, _)| span.start);
    let mut result = String::new();
    let mut copied = part.start;
    for (span, replacement) in edits {
        if span.start >= copied {
            result.extend([&text[copied..span.start], &replacement]);
            copied = span.end;
        }
    }
    result + &text[copied..part.end]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::java::parse_test_method;

    #[test]
    fn an_executor_no_longer_swallows_the_assertion() {
        let source = "@Test public void t() throws Throwable {
            Future<?> future = executor.submit(new Runnable() { public void run() {
                try { int n = A.f(); assertEquals(1, n); } catch (Throwable t) { /* swallowed */ }
            } });
            future.get(4000, TimeUnit.MILLISECONDS);
        }";
        let test = parse_test_method("t", source);
        let method = TestMethod::parse(&test).unwrap();
        let corrected = method.asserting("2").unwrap();
        assert!(corrected.contains("assertEquals(2, n);"));
        for rewritten in [corrected, method.failing_until_changed()] {
            assert!(rewritten.contains("catch (Throwable t) { throw new AssertionError("), "{rewritten}");
            assert!(LoneMethod::parse(&rewritten).is_some(), "{rewritten}");
        }
    }
}
