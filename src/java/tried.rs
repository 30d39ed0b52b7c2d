//! Tests that fdg writes whole, and the classes that hold them.
//!
//! In their code a class's full name stands between `«` and `»`, until the class's imports are known.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::method::LoneMethod;
use super::syntax::field_text;
use super::{ClassShell, EXPORT_HEADER, renamed};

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
    /// Those of the generated class that it came from, as they are written.
    #[serde(default)]
    pub imports: Vec<String>,
    #[serde(default)]
    pub members: Vec<String>,
}

/// What came of one answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tried {
    pub answer: String,
    pub is_incorrect: bool,
    /// The right value, where one was typed.
    #[serde(default)]
    pub expected: Option<String>,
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

    /// Code for JUnit 4, with this framework's assertions and tear-down.
    fn port(self, code: &str) -> String {
        let after = match self {
            Self::JUnit3 | Self::JUnit4 => "@org.junit.After",
            Self::Jupiter => "@org.junit.jupiter.api.AfterEach",
            Self::TestNg => "@org.testng.annotations.AfterMethod",
        };
        // JUnit 3.8's failure is no AssertionError.
        let failure =
            if self == Self::JUnit3 { "junit.framework.AssertionFailedError" } else { "AssertionError" };
        code.replace("catch (AssertionError changed)", &format!("catch ({failure} changed)"))
            .replace("@org.junit.After", after)
            .replace("org.junit.Assert.", &format!("{}.", self.classes().1))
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

/// A whole file. `members` are lines of code, and `written_imports` whole statements.
pub fn class_file(package: &str, head: &str, members: &[String], written_imports: &[String]) -> String {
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
    let (statics, others): (Vec<_>, Vec<_>) =
        written_imports.iter().map(|it| format!("{it}\n")).partition(|it| it.starts_with("import static "));
    imports.extend(others);
    imports.sort();
    imports.dedup();
    let parts = [
        if package.is_empty() { String::new() } else { format!("package {package};\n") },
        statics.concat(),
        imports.concat(),
        text,
    ];
    format!("{EXPORT_HEADER}\n{}", Vec::from_iter(parts.into_iter().filter(|it| !it.is_empty())).join("\n"))
}

/// Unlike the old, so that the class can live beside whatever is generated later. Builds run a `*Test`.
pub fn labelled_name(old: &str, kind: &str) -> String {
    format!("{}_{kind}Test", old.strip_suffix("Test").unwrap_or(old).trim_end_matches('_'))
}

fn indented(line: &str) -> String {
    if line.is_empty() { String::new() } else { format!("    {line}") }
}

impl TriedTest {
    /// A generated test of JUnit 4, for this framework. `method` may have comments before it.
    pub fn ported(framework: Framework, shell: &ClassShell, method: &str) -> Option<Self> {
        let comments = Vec::from_iter(method.lines().map_while(|line| line.strip_prefix("// ")));
        let source = framework.port(&Vec::from_iter(method.lines().skip(comments.len())).join("\n"));
        let node = LoneMethod::parse(&source)?;
        let body = field_text(node.node(), "body", &source).strip_prefix('{')?.strip_suffix('}')?;
        let lines = Vec::from_iter(body.lines().filter(|line| !line.trim().is_empty()));
        let indent = lines.iter().map(|line| line.len() - line.trim_start_matches(' ').len()).min()?;
        let class = labelled_name(&shell.name, "Labelled");
        let is_ours =
            |import: &&String| !import.contains("org.junit.") || import.contains("org.junit.Assert.");
        let name = field_text(node.node(), "name", &source);
        let prefix = if framework == Framework::JUnit3 && !name.starts_with("test") { "test_" } else { "" };
        Some(Self {
            framework,
            package: shell.package.clone(),
            name: format!("{prefix}{name}"),
            comment: comments.into_iter().map(str::to_owned).collect(),
            body: lines.iter().map(|line| line[indent..].to_owned()).collect(),
            imports: shell.imports.iter().filter(is_ours).map(|it| framework.port(it)).collect(),
            members: shell
                .members
                .iter()
                .map(|it| framework.port(&renamed(it, &shell.name, &class)))
                .collect(),
            class,
        })
    }

    /// The file of a class with these tests, which have this one's package, framework, imports and members.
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
        for member in self.members.iter() {
            members.extend([""].into_iter().chain(member.lines()).map(str::to_owned));
        }
        let used =
            ["assertEquals", "assertFalse", "assertNotNull", "assertNull", "assertTrue", "fail"].into_iter();
        let used =
            used.filter(|name| members.iter().any(|line| line.trim().starts_with(&format!("{name}("))));
        let used =
            used.filter(|_| annotation.is_some()).map(|it| format!("import static {assertions}.{it};"));
        let imports = Vec::from_iter(BTreeSet::from_iter(used.chain(self.imports.iter().cloned())));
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
