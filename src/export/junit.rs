//! Answers as lasting JUnit tests.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::imports::KnownClasses;
use super::{calls, evosuite};
use crate::case::labels::Applied;
use crate::case::{Case, Question, Script};
use crate::java::{ClassShell, EXPORT_HEADER, GeneratedTest, TestMethod, renamed};
use crate::session::Verdict;

#[derive(Default)]
pub struct Exported {
    /// Each file's text, by its path beneath the output folder.
    pub files: BTreeMap<PathBuf, String>,
    pub correct: usize,
    pub incorrect: usize,
    pub warnings: Vec<String>,
}

/// One class to write.
struct Class {
    shell: ClassShell,
    /// The file that its first test came from.
    origin: Option<PathBuf>,
    needs_runtime: bool,
    method_names: HashSet<String>,
    methods: Vec<String>,
}

/// With `scaffolded`, EvoSuite's tests keep its runner even where they can be compiled without it.
pub fn labelled_tests(case: &Case, labelled: &[Applied], scaffolded: bool) -> Exported {
    let known = KnownClasses::of(&case.spectrum.program);
    let mut exported = Exported::default();
    let mut shells = HashMap::new();
    let mut classes: BTreeMap<String, Class> = BTreeMap::new();
    let mut labelled: Vec<_> = labelled.iter().filter(|it| it.verdict.outcome().is_some()).collect();
    labelled.sort_by_key(|it| it.candidate);
    for label in labelled {
        let name = &case.spectrum.candidates[label.candidate].name;
        let test = calls::as_test(case, label.candidate);
        let method = test.as_ref().ok().and_then(TestMethod::parse);
        let (Some(question), Ok(test), Some(method)) = (case.question(label.candidate), &test, method) else {
            let reason = test.as_ref().err().map_or("the case holds no Java source for it", String::as_str);
            exported.warnings.push(format!("{name} is left out, as {reason}"));
            continue;
        };
        let shell = match question {
            Question::Call(call) => calls::shell_for(case, call),
            Question::Test(script) => {
                (shells.entry(&script.file).or_insert_with(|| own_shell(case, script)).clone())
                    .unwrap_or_else(|| known.shell_for(name, script))
            }
        };
        let needs_runtime =
            evosuite::is_sandboxed(&shell) && (scaffolded || evosuite::is_needed(&test.source, &shell));
        // Some file systems ignore case.
        let key = format!("{}.{}", shell.package, new_name(&shell.name, needs_runtime)).to_lowercase();
        let class = classes.entry(key).or_insert_with(|| Class {
            shell: shell.clone(),
            origin: case.script(label.candidate).and_then(|script| script.file.clone()),
            needs_runtime,
            method_names: HashSet::new(),
            methods: Vec::new(),
        });
        let source = exported.method_for(label, name, test, &method);
        class.add(method.name(), &source, shell);
    }
    classes.into_values().for_each(|class| exported.add(case, class));
    exported
}

fn own_shell(case: &Case, script: &Script) -> Option<ClassShell> {
    ClassShell::parse(&case.code_page.read(script.file.as_ref()?).ok()?).ok()
}

/// Unlike the old, so that the class can live beside whatever is generated later. Builds run a `*Test`.
fn new_name(old: &str, needs_runtime: bool) -> String {
    let stem = old.strip_suffix("Test").unwrap_or(old).trim_end_matches('_');
    format!("{stem}_{}Test", if needs_runtime { "Scaffolded" } else { "Labelled" })
}

impl Exported {
    fn method_for(
        &mut self,
        label: &Applied,
        name: &str,
        test: &GeneratedTest,
        method: &TestMethod,
    ) -> String {
        if label.verdict == Verdict::Correct {
            self.correct += 1;
            return test.source.clone();
        }
        self.incorrect += 1;
        match label.expected.as_ref().map(|value| method.asserting(value)) {
            Some(Ok(source)) => return source,
            Some(Err(reason)) => {
                self.warnings.push(format!("{name} does not assert the value typed for it: {reason}"))
            }
            None => {}
        }
        method.failing_until_changed()
    }

    fn add(&mut self, case: &Case, class: Class) {
        let Class { mut shell, origin, needs_runtime, methods, .. } = class;
        let name = new_name(&shell.name, needs_runtime);
        let folder: PathBuf = shell.package.split('.').map(str::trim).collect();
        if needs_runtime {
            self.warnings.push(format!("{name} needs EvoSuite's runtime on its class path"));
            let scaffolding = shell.superclass.clone().filter(|it| evosuite::is_scaffolding(it));
            match scaffolding.and_then(|old| scaffolding_beside(case, origin.as_deref()?, &old, &name)) {
                Some((new, text)) => {
                    self.files.insert(folder.join(format!("{new}.java")), text);
                    shell.superclass = Some(new);
                }
                None => evosuite::replace_scaffolding(&mut shell),
            }
        } else if evosuite::is_sandboxed(&shell) {
            evosuite::remove_runtime(&mut shell, &methods.concat());
        }
        shell.members = shell.members.iter().map(|member| renamed(member, &shell.name, &name)).collect();
        self.files
            .insert(folder.join(format!("{name}.java")), class_text(&ClassShell { name, ..shell }, &methods));
    }
}

/// The new name and text of the scaffolding that lies beside a test's file.
fn scaffolding_beside(case: &Case, file: &Path, old: &str, class: &str) -> Option<(String, String)> {
    let text = case.code_page.read(&file.with_file_name(format!("{old}.java"))).ok()?;
    let new = format!("{class}_scaffolding");
    let text = renamed(&text, old, &new);
    Some((new, text))
}

impl Class {
    /// The shell of a test that has no file holds only what that test needs.
    fn add(&mut self, name: &str, source: &str, shell: ClassShell) {
        for (ours, theirs) in
            [(&mut self.shell.imports, shell.imports), (&mut self.shell.members, shell.members)]
        {
            let missing: Vec<_> = theirs.into_iter().filter(|it| !ours.contains(it)).collect();
            ours.extend(missing);
        }
        let mut unique = name.to_owned();
        while !self.method_names.insert(unique.clone()) {
            unique = format!("{unique}_{}", self.methods.len());
        }
        self.methods.push(renamed(source, name, &unique));
    }
}

fn class_text(shell: &ClassShell, methods: &[String]) -> String {
    let mut lines = vec![EXPORT_HEADER.to_owned()];
    lines.extend((!shell.package.is_empty()).then(|| format!("package {};", shell.package)));
    lines.push(String::new());
    lines.extend(
        shell.imports.iter().cloned().chain([String::new()]).chain(shell.annotations.iter().cloned()),
    );
    let extends = shell.superclass.as_ref().map(|it| format!(" extends {it}")).unwrap_or_default();
    lines.push(
        format!("public class {}{extends} {}", shell.name, shell.interfaces).trim_end().to_owned() + " {",
    );
    for member in methods.iter().chain(&shell.members) {
        lines.push(String::new());
        lines.extend(member.lines().map(|line| format!("    {line}").trim_end().to_owned()));
    }
    lines.join("\n") + "\n}\n"
}
