//! The right value that a user types for a test, or for any call that returns one.

use crate::case::call::{RecordedCall, Role};
use crate::case::{Case, Question};
use crate::java::{GeneratedTest, check_expected, parameter_types, parse_test_method};
use crate::spectrum::{CandidateId, Method};

/// A test that has a place for the value, or why there is none. That of a call only says what type it returns.
pub fn correctable(case: &Case, candidate: CandidateId) -> Result<GeneratedTest, String> {
    match case
        .question(candidate)
        .ok_or("it needs a test to put the value in, and the case holds no Java source for it")?
    {
        Question::Test(script) if script.test.correctable().is_some() => Ok(script.test.clone()),
        Question::Test(_) => Err("this test has no value to correct".to_owned()),
        Question::Step(_) => Err("no test can assert a step within a call".to_owned()),
        Question::Call(call) => {
            let declared = returned_type(case, call)?;
            let recorded = call.with_role(Role::Returned).next().map_or("unknown", |it| &it.short);
            let test = |declared: &str, recorded: &str| {
                let assertion = match recorded.strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
                    Some(elements) => format!("assertArrayEquals(new {declared} {{{elements}}}, result)"),
                    None => format!("assertEquals({recorded}, result)"),
                };
                let source = format!("void t() {{ {declared} result = A.f(); {assertion}; }}");
                Some(parse_test_method("t", &source)).filter(|test| test.correctable().is_some())
            };
            let found = test(&declared, recorded)
                .or_else(|| test(&declared, if declared.ends_with(']') { "[]" } else { "unknown" }));
            found.or_else(|| test("Object", "unknown")).ok_or_else(|| "it has no value to correct".to_owned())
        }
    }
}

/// What was typed as Java, in the form that the fix check compares with what the call gives.
pub fn right_value(case: &Case, candidate: CandidateId, typed: &str) -> Result<String, String> {
    let (test, typed) = (correctable(case, candidate)?, typed.trim());
    let Some(call) = case.call(candidate) else { return check_expected(&test, typed) };
    let declared = returned_type(case, call)?;
    if test.source.contains(&format!("{{ {declared} result")) {
        return check_expected(&test, typed);
    }
    let values = case.values(candidate).ok().flatten();
    let result = values
        .as_ref()
        .and_then(|values| Some((values.class(values.result?)?, &values.nodes[values.result?].text)));
    let is_number =
        |text: &str| text.parse::<f64>().is_ok() && text.ends_with(|it: char| it.is_ascii_digit());
    let constant = typed.rsplit('.').next().unwrap_or_default();
    let is_name =
        constant.starts_with(char::is_alphabetic) && constant.chars().all(crate::java::is_word_part);
    match (&*declared, result) {
        (_, Some((_, now))) if now == typed || is_name && now == constant => {
            Err(format!("{typed} is what the program gives now"))
        }
        _ if typed == "null" => Ok(typed.to_owned()),
        ("BigInteger", _) if typed.contains(['.', 'e', 'E']) => Err("expected a whole number".to_owned()),
        ("BigDecimal" | "BigInteger", _) if is_number(typed) => {
            Ok(format!("new java.math.{declared}(\"{typed}\")"))
        }
        ("BigDecimal" | "BigInteger", _) => Err("expected a number".to_owned()),
        (_, Some((class, _))) if class.is_enum => {
            let owner = &case.spectrum.program.method(call.method).class;
            let package =
                |class: &str| class.rfind('.').map_or(String::new(), |dot| class[..=dot].to_owned());
            let name = class.source_name.as_deref().unwrap_or(&class.name);
            let name = name
                .strip_prefix(&package(owner))
                .filter(|_| package(owner) == package(&class.name))
                .unwrap_or(name);
            is_name.then(|| format!("{name}.{constant}")).ok_or(format!("expected a constant of {declared}"))
        }
        _ => Err(format!(
            "it returns a {declared}, of which only null can be typed. Once a fix holds, its test takes what it returns then"
        )),
    }
}

/// Without its package.
fn returned_type(case: &Case, call: &RecordedCall) -> Result<String, String> {
    let method = call.has_method().then(|| case.spectrum.program.method(call.method));
    let Method { name, descriptor, .. } = method.ok_or("the case holds only its text")?;
    match descriptor.rsplit_once(')').map(|it| it.1) {
        Some("V") if name == "<init>" => Err("a constructor returns no value".to_owned()),
        Some("V") => Err("its method is void, so it returns no value".to_owned()),
        returned => (returned.and_then(|it| parameter_types(&format!("({it})V"))?.pop()))
            .ok_or_else(|| "the type that it returns is not known".to_owned()),
    }
}
