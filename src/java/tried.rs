//! Tests that fdg writes whole, and the classes that hold them.
//!
//! In their code a class's full name stands between `«` and `»`, until the class's imports are known.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::EXPORT_HEADER;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Framework {
    JUnit3,
    JUnit4,
    Jupiter,
    TestNg,
}

/// It has been compiled, and run on the program before and after a fix.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TriedTest {
    pub framework: Framework,
    pub package: String,
    pub class: String,
    pub name: String,
    pub comment: Vec<String>,
    pub body: Vec<String>,
}

/// What came of one answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tried {
    pub answer: String,
    pub is_incorrect: bool,
    /// Or why there is none.
    pub test: Result<TriedTest, String>,
}

impl Framework {
    /// Its annotation, and its assertions, all of which take the expected value first.
    fn classes(self) -> (Option<&'static str>, &'static str) {
        match self {
            Self::JUnit3 => (None, "junit.framework.TestCase"),
            Self::JUnit4 => (Some("org.junit.Test"), "org.junit.Assert"),
            Self::Jupiter => (Some("org.junit.jupiter.api.Test"), "org.junit.jupiter.api.Assertions"),
            Self::TestNg => (Some("org.testng.annotations.Test"), "org.testng.AssertJUnit"),
        }
    }
}

/// Takes a name as `Class.getName` gives it, or the descriptor of an array.
pub fn type_source(name: &str) -> String {
    const PRIMITIVES: [&str; 8] = ["boolean", "byte", "char", "short", "int", "long", "float", "double"];
    let element = name.trim_start_matches('[');
    let dimensions = name.len() - element.len();
    let primitive = "ZBCSIJFD".find(element).filter(|_| dimensions > 0 && element.len() == 1);
    let class = element.strip_suffix(';').and_then(|it| it.strip_prefix('L')).unwrap_or(element);
    let class = class.replace('/', ".");
    let source = match (primitive, class.split_once('$')) {
        (Some(at), _) => PRIMITIVES[at].to_owned(),
        (None, Some((outer, inner))) => format!("«{outer}».{}", inner.replace('$', ".")),
        (None, None) => format!("«{class}»"),
    };
    source + &"[]".repeat(dimensions)
}

/// A whole file. `members` are lines of code.
pub fn class_file(package: &str, head: &str, members: &[String], static_imports: &[String]) -> String {
    let code = format!("{head} {{\n{}}}\n", String::from_iter(members.iter().map(|it| indented(it) + "\n")));
    let (mut known, mut text) = (BTreeMap::new(), String::new());
    for (at, part) in code.split(['«', '»']).enumerate() {
        let simple = part.rsplit('.').next().unwrap_or(part);
        text += if at % 2 == 1 && *known.entry(simple).or_insert(part) == part { simple } else { part };
    }
    let is_foreign =
        |name: &&str| name.rsplit_once('.').is_some_and(|it| ![package, "java.lang"].contains(&it.0));
    let mut imports =
        Vec::from_iter(known.into_values().filter(is_foreign).map(|it| format!("import {it};\n")));
    imports.sort();
    let parts = [
        if package.is_empty() { String::new() } else { format!("package {package};\n") },
        String::from_iter(static_imports.iter().map(|it| format!("import static {it};\n"))),
        imports.concat(),
        text,
    ];
    format!("{EXPORT_HEADER}\n{}", Vec::from_iter(parts.into_iter().filter(|it| !it.is_empty())).join("\n"))
}

fn indented(line: &str) -> String {
    if line.is_empty() { String::new() } else { format!("    {line}") }
}

impl TriedTest {
    /// The file of a class with these tests, which have this one's package and framework.
    pub fn file(&self, tests: &[&Self]) -> String {
        let (annotation, assertions) = self.framework.classes();
        let mut members = Vec::new();
        for (at, test) in tests.iter().enumerate() {
            let namesakes = tests[..at].iter().filter(|it| it.name == test.name).count();
            let number = if namesakes == 0 { String::new() } else { format!("_{}", namesakes + 1) };
            members.push(String::new());
            members.extend(test.comment.iter().map(|line| format!("// {line}")));
            members.extend(annotation.map(|it| format!("@«{it}»")));
            members.push(format!("public void {}{number}() throws «java.lang.Throwable» {{", test.name));
            members.extend(test.body.iter().map(|line| indented(line)));
            members.push("}".to_owned());
        }
        let used =
            ["assertEquals", "assertFalse", "assertNotNull", "assertNull", "assertTrue", "fail"].into_iter();
        let used =
            used.filter(|name| members.iter().any(|line| line.trim().starts_with(&format!("{name}("))));
        let imports =
            Vec::from_iter(used.filter(|_| annotation.is_some()).map(|it| format!("{assertions}.{it}")));
        let extends = if annotation.is_some() { String::new() } else { format!(" extends «{assertions}»") };
        // A recording has no type arguments, and a build may treat warnings as errors.
        let quiet = r#"@SuppressWarnings({"cast", "deprecation", "rawtypes", "removal", "unchecked"})"#;
        class_file(
            &self.package,
            &format!("{quiet}\npublic class {}{extends}", self.class),
            &members,
            &imports,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn classes_are_imported_unless_their_names_clash() {
        let types =
            ["a.List", "java.util.List", "[[Lb/Map$Entry;", "java.lang.String", "[J"].map(type_source);
        let file = class_file("a", "class T", &[types.join(" ")], &[]);
        let expected = "package a;\n\nimport b.Map;\n\nclass T {\n    List java.util.List Map.Entry[][] String long[]\n}\n";
        assert_eq!(file, format!("{EXPORT_HEADER}\n{expected}"));
    }
}
