//! A recorded call as a test in the project's own framework.

use crate::case::call::{RecordedCall, Rewritten};
use crate::case::{Case, Question};
use crate::java::{ClassShell, GeneratedTest, parse_test_method};
use crate::spectrum::{CandidateId, Method};

use super::imports::identifier;

/// A package that gives each framework away, and the imports that its tests need. All take the expected value first.
const FRAMEWORKS: [(&str, [&str; 2]); 4] = [
    ("org.junit.jupiter.", JUPITER),
    ("org.testng.", ["org.testng.annotations.Test", "static org.testng.AssertJUnit.*"]),
    ("org.junit.Test", JUNIT_4),
    ("org.opentest4j.", JUPITER),
];
const JUPITER: [&str; 2] = ["org.junit.jupiter.api.Test", "static org.junit.jupiter.api.Assertions.*"];
const JUNIT_4: [&str; 2] = ["org.junit.Test", "static org.junit.Assert.*"];

/// The candidate as a Java test that records what the program does now, or why it is none.
pub fn as_test(case: &Case, candidate: CandidateId) -> Result<GeneratedTest, String> {
    let call = match case.question(candidate).ok_or("the case holds no Java source for it")? {
        Question::Test(script) => return Ok(script.test.clone()),
        Question::Step(_) => return Err("it is a step within a call".to_owned()),
        Question::Call(call) => call,
    };
    let own_name = &case.spectrum.candidates[candidate].name;
    let method = case.spectrum.program.method(call.method);
    let body = match &call.java {
        Rewritten::Impossible(reason) => return Err(reason.clone()),
        Rewritten::Expression { call, throws: Some(exception), .. } => format!(
            "try {{\n        {call};\n        fail(\"Expecting exception: {exception}\");\n    \
             }} catch ({exception} expected) {{\n    }}"
        ),
        Rewritten::Expression { call, returns: Some(value), .. } => asserting(call, value, method),
        Rewritten::Expression { call, .. } => format!("{call};"),
    };
    let verb = if method.name == "<init>" { "construct" } else { &method.name };
    let number = own_name.rsplit_once('#').map_or("", |(_, number)| number);
    let name = identifier(format!("{verb}_{number}").trim_end_matches('_'));
    let source = format!("@Test\npublic void {name}() throws Throwable {{\n    {body}\n}}");
    Ok(parse_test_method(own_name, &source))
}

fn asserting(call: &str, value: &str, method: &Method) -> String {
    let declared = declared_type(method.descriptor.rsplit(')').next().unwrap_or_default());
    let assertion = match (declared.as_str(), value) {
        (_, "null") => "assertNull(result)".to_owned(),
        ("boolean", "true") => "assertTrue(result)".to_owned(),
        ("boolean", _) => "assertFalse(result)".to_owned(),
        ("float" | "double", _) => format!("assertEquals({value}, result, 0.0F)"),
        ("float[]" | "double[]", _) => format!("assertArrayEquals({value}, result, 0.0F)"),
        (array, _) if array.ends_with("[]") => format!("assertArrayEquals({value}, result)"),
        ("Object", _) if value.starts_with("new ") && value.contains("[]") => {
            format!("assertTrue(java.util.Objects.deepEquals({value}, result))")
        }
        _ => format!("assertEquals({value}, result)"),
    };
    format!("{declared} result = {call};\n    {assertion};")
}

/// `Object` for any type but those whose values a user can type, as another may be out of the test's sight.
fn declared_type(descriptor: &str) -> String {
    let written = crate::java::parameter_types(&format!("({descriptor})V")).and_then(|mut types| types.pop());
    let element = descriptor.strip_prefix('[').unwrap_or(descriptor);
    written
        .filter(|_| element.len() == 1 || element == "Ljava/lang/String;")
        .unwrap_or_else(|| "Object".to_owned())
}

/// A class in the method's package, for the framework of the test that made the call.
pub fn shell_for(case: &Case, call: &RecordedCall) -> ClassShell {
    let class = &case.spectrum.program.method(call.method).class;
    let mut path = Vec::from_iter(class.split('$').next().unwrap_or_default().split('.').map(identifier));
    let name = path.pop().unwrap_or_default() + "_Calls";
    let imports = framework_imports(case, &call.test).map(|name| format!("import {name};")).into();
    ClassShell { package: path.join("."), name, imports, ..ClassShell::default() }
}

fn framework_imports(case: &Case, test: &str) -> [&'static str; 2] {
    let file = test.split([':', '$']).next().unwrap_or_default().replace('.', "/") + ".java";
    let source = case.source_path(&Method { file, ..Method::default() });
    let source = source.and_then(|path| case.code_page.read(&path).ok());
    let failures = case.spectrum.failing_tests().filter(|it| it.name == test).flat_map(|it| &it.failure);
    let reports = failures.flat_map(|failure| [&failure.trace, &failure.message]);
    let named = |text: &String| FRAMEWORKS.iter().find(|(mark, _)| text.contains(mark)).map(|found| found.1);
    // Spock runs on Jupiter's platform.
    let is_spock =
        |text: &String| text.contains("Condition not satisfied") || text.contains("spockframework");
    (source.iter().chain(reports))
        .find_map(|text| named(text).or(is_spock(text).then_some(JUPITER)))
        .unwrap_or(JUNIT_4)
}
