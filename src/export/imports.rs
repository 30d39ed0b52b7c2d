//! The class around a test whose file is unknown, worked out from the names that it uses.

use std::collections::{BTreeMap, BTreeSet};

use super::evosuite;
use crate::case::Script;
use crate::java::{ClassShell, is_word_part, unqualified_names};
use crate::spectrum::Program;

/// Where any other name is looked for. No two of these share a class's name.
const JDK_PACKAGES: &str = "io lang.reflect math net nio nio.charset sql text time time.chrono time.format \
    time.temporal util util.concurrent util.concurrent.atomic util.function util.regex";

/// `java.sql` and the others would both offer these.
const SHARED_NAMES: [&str; 3] = ["java.util.Date", "java.lang.reflect.Array", "java.lang.reflect.Proxy"];

const KEYWORDS: &str = "_ abstract assert boolean break byte case catch char class const continue default do \
    double else enum extends false final finally float for goto if implements import instanceof int interface \
    long native new null package private protected public return short static strictfp super switch \
    synchronized this throw throws transient true try void volatile while";

/// What Randoop defines in each of its classes.
const RANDOOP_MEMBERS: [(&str, &str); 2] = [
    ("debug", "public static boolean debug = false;"),
    (
        "assertBooleanArrayEquals",
        "private static void assertBooleanArrayEquals(boolean[] a, boolean[] b) {
    assertEquals(java.util.Arrays.toString(a), java.util.Arrays.toString(b));
}",
    ),
];

/// The classes that the program declares or names in its descriptors, by simple name.
pub struct KnownClasses(BTreeMap<String, BTreeSet<String>>);

impl KnownClasses {
    pub fn of(program: &Program) -> Self {
        let mut classes: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for method in program.methods() {
            let described = method.descriptor.split(';').filter_map(|part| Some(part.split_once('L')?.1));
            for class in described.chain([method.class.as_str()]) {
                let outer = class.split('$').next().unwrap_or_default().replace('/', ".");
                if let Some((_, simple)) = outer.rsplit_once('.')
                    && outer.split('.').all(|part| identifier(part) == part)
                {
                    classes.entry(simple.to_owned()).or_default().insert(outer);
                }
            }
        }
        Self(classes)
    }

    /// `None` where the name needs no import of its own. Of several, the nearest to the package is taken.
    fn find(&self, name: &str, package: &str) -> Option<String> {
        let nearness =
            |class: &&String| class.split('.').zip(package.split('.')).take_while(|(a, b)| a == b).count();
        let shared =
            || SHARED_NAMES.iter().find(|it| it.rsplit('.').next() == Some(name)).map(|&it| it.to_owned());
        let Some(classes) = self.0.get(name) else { return evosuite::runtime_class(name).or_else(shared) };
        let in_scope =
            [package, "java.lang"].iter().any(|scope| classes.contains(&format!("{scope}.{name}")));
        classes.iter().max_by_key(nearness).filter(|_| !in_scope).cloned()
    }

    pub fn shell_for(&self, test_name: &str, script: &Script) -> ClassShell {
        let class = test_name.split("::").next().unwrap_or_default();
        let mut path: Vec<_> = class.rsplit('.').take(MOST_PACKAGES).map(identifier).collect();
        path.reverse();
        let (name, package) = (path.pop().unwrap_or_default(), path.join("."));
        let source = &script.test.source;
        let names: BTreeSet<_> = unqualified_names(source).collect();
        let is_junit_3 = !source.trim_start().starts_with('@');
        let imports = match script.imports.as_slice() {
            [] => self.imports_for(&names, &package, name.ends_with("_ESTest")),
            known => known.to_vec(),
        };
        let members = RANDOOP_MEMBERS.iter().filter(|(name, _)| names.contains(name));
        ClassShell {
            package,
            name,
            imports,
            superclass: is_junit_3.then(|| "junit.framework.TestCase".to_owned()),
            members: members.map(|&(_, member)| member.to_owned()).collect(),
            is_junit_3,
            ..ClassShell::default()
        }
    }

    fn imports_for(&self, names: &BTreeSet<&str>, package: &str, by_evosuite: bool) -> Vec<String> {
        let junit: &[&str] = match names.contains("Timeout") {
            true => &["org.junit.jupiter.api.*", "static org.junit.jupiter.api.Assertions.*"],
            false => &["org.junit.Test", "static org.junit.Assert.*"],
        };
        let mut imports: Vec<_> = junit.iter().map(|&it| it.to_owned()).collect();
        if by_evosuite || names.contains("verifyException") || names.contains("assertThrownBy") {
            imports.push("static org.evosuite.runtime.EvoAssertions.*".into());
        }
        if names.contains("ViolatedAssumptionAnswer") {
            imports.push("static org.evosuite.shaded.org.mockito.Mockito.*".into());
            imports.push("static org.evosuite.runtime.MockitoExtension.doReturn".into());
        }
        let classes = names.iter().filter(|&&name| name != "Test" && name.starts_with(char::is_uppercase));
        imports.extend(classes.filter_map(|name| self.find(name, package)));
        imports.extend(JDK_PACKAGES.split(' ').map(|name| format!("java.{name}.*")));
        imports.into_iter().map(|name| format!("import {name};")).collect()
    }
}

const MOST_PACKAGES: usize = 20;
const LONGEST_IDENTIFIER: usize = 50;

/// Safe both in Java and as one part of a path, whatever the text.
pub fn identifier(text: &str) -> String {
    let word: String =
        text.chars().take(LONGEST_IDENTIFIER).map(|c| if is_word_part(c) { c } else { '_' }).collect();
    let is_valid = word.starts_with(|c: char| !c.is_numeric()) && !KEYWORDS.split(' ').any(|it| it == word);
    if is_valid { word } else { format!("x{word}") }
}
