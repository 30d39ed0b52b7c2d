//! Answers as lasting JUnit tests.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::imports::KnownClasses;
use super::{calls, correctable, evosuite};
use crate::case::call::Rewritten;
use crate::case::labels::Applied;
use crate::case::{Case, Question, Script};
use crate::java::{
    ClassShell, EXPORT_HEADER, GeneratedTest, TestMethod, Tried, TriedTest, labelled_name, renamed,
};
use crate::plural::counted;
use crate::session::Verdict;

#[derive(Default)]
pub struct Exported {
    /// Each file's text, by its path beneath the output folder.
    pub files: BTreeMap<PathBuf, String>,
    pub correct: usize,
    pub incorrect: usize,
    /// How many of those were run on the program before and after a fix.
    pub tried: usize,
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

/// Whether [`labelled_tests`] would make a test of this answer.
pub fn is_exportable(case: &Case, label: &Applied, tried: Option<&[Tried]>) -> bool {
    let is_written = || match case.question(label.candidate) {
        Some(Question::Call(call)) => matches!(call.java, Rewritten::Expression { .. }),
        question => matches!(question, Some(Question::Test(_))),
    };
    label.verdict.outcome().is_some()
        && tried_test(case, label, tried).map_or_else(is_written, |it| it.is_ok())
}

/// Once a fix holds, an answer gets a test that was tried, or none. `None` until then, and for a call with no run.
fn tried_test<'a>(
    case: &Case,
    label: &Applied,
    tried: Option<&'a [Tried]>,
) -> Option<Result<&'a TriedTest, &'a str>> {
    if case.script(label.candidate).is_none() {
        case.call(label.candidate)?.node?;
    }
    let (name, is_incorrect) =
        (&case.spectrum.candidates[label.candidate].name, label.verdict == Verdict::Incorrect);
    let is_for_it = |it: &&Tried| {
        (&it.answer, it.is_incorrect) == (name, is_incorrect)
            && (!is_incorrect || it.expected == label.expected)
    };
    Some(match tried?.iter().find(is_for_it) {
        Some(tried) => tried.test.as_ref().map_err(String::as_str),
        None => Err("it was answered after the fix was checked. Check the fix again"),
    })
}

/// With `scaffolded`, EvoSuite's tests keep its runner even where they can be compiled without it. `tried` is there
/// once a fix holds.
pub fn labelled_tests(
    case: &Case,
    labelled: &[Applied],
    scaffolded: bool,
    tried: Option<&[Tried]>,
) -> Exported {
    let mut tried_tests: Vec<&TriedTest> = Vec::new();
    let known = KnownClasses::of(&case.spectrum.program);
    let mut exported = Exported::default();
    let mut shells = HashMap::new();
    let mut classes: BTreeMap<String, Class> = BTreeMap::new();
    let mut labelled: Vec<_> =
        labelled.iter().filter(|it| it.verdict.outcome().is_some() && !case.is_step(it.candidate)).collect();
    labelled.sort_by_key(|it| it.candidate);
    for label in labelled {
        let name = &case.spectrum.candidates[label.candidate].name;
        match tried_test(case, label, tried) {
            Some(Ok(test)) if tried_tests.iter().any(|it| it.body == test.body) => {
                exported.warnings.push(format!("{name} is left out, as another answer makes the same test"));
                continue;
            }
            Some(Ok(test)) => {
                *if label.verdict == Verdict::Correct {
                    &mut exported.correct
                } else {
                    &mut exported.incorrect
                } += 1;
                tried_tests.push(test);
                continue;
            }
            Some(Err(reason)) => {
                exported.warnings.push(format!("{name} is left out, as {reason}"));
                continue;
            }
            None => {}
        }
        let test = calls::as_test(case, label.candidate);
        let method = test.as_ref().ok().and_then(TestMethod::parse);
        let (Some(question), Ok(test), Some(method)) = (case.question(label.candidate), &test, method) else {
            let reason = test.as_ref().err().map_or("the case holds no Java source for it", String::as_str);
            exported.warnings.push(format!("{name} is left out, as {reason}"));
            continue;
        };
        let shell = match question {
            Question::Call(call) | Question::Step(call) => calls::shell_for(case, call),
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
        let source = exported.method_for(case, label, test, &method);
        class.add(method.name(), &source, shell);
    }
    classes.into_values().for_each(|class| exported.add(case, class));
    exported.add_tried(tried_tests);
    exported
}

fn own_shell(case: &Case, script: &Script) -> Option<ClassShell> {
    ClassShell::parse(&case.code_page.read(script.file.as_ref()?).ok()?).ok()
}

fn new_name(old: &str, needs_runtime: bool) -> String {
    labelled_name(old, if needs_runtime { "Scaffolded" } else { "Labelled" })
}

impl Exported {
    fn method_for(
        &mut self,
        case: &Case,
        label: &Applied,
        test: &GeneratedTest,
        method: &TestMethod,
    ) -> String {
        if label.verdict == Verdict::Correct {
            self.correct += 1;
            return test.source.clone();
        }
        self.incorrect += 1;
        let name = &case.spectrum.candidates[label.candidate].name;
        // An earlier release took a value even for a call that returns none.
        let asserting =
            |value: &String| correctable(case, label.candidate).and_then(|_| method.asserting(value));
        match label.expected.as_ref().map(asserting) {
            Some(Ok(source)) => return source,
            Some(Err(reason)) => {
                self.warnings.push(format!("{name} does not assert the value typed for it: {reason}"))
            }
            None => {}
        }
        method.failing_until_changed()
    }

    fn add_tried(&mut self, mut tests: Vec<&TriedTest>) {
        self.tried = tests.len();
        tests.sort_by_key(|it| (&it.package, &it.class, it.framework));
        for tests in
            tests.chunk_by(|a, b| (&a.package, &a.class, a.framework) == (&b.package, &b.class, b.framework))
        {
            let path =
                |class: &str| PathBuf::from_iter(tests[0].package.split('.')).join(format!("{class}.java"));
            // Tests in two frameworks cannot share a class.
            let mut class = tests[0].class.clone();
            while self.files.contains_key(&path(&class)) {
                class = class.replace("_Labelled", "_More_Labelled");
            }
            self.files.insert(path(&class), TriedTest { class, ..tests[0].clone() }.file(tests));
        }
    }

    /// Says which of the tests have been compiled and run.
    pub fn about_trying(&self) -> Vec<String> {
        let (tried, untried) = (self.tried, self.correct + self.incorrect - self.tried);
        let lines = [
            (
                tried,
                "Tried: ",
                ". Each passes on the fixed program, and each Incorrect one fails on the old.",
            ),
            (untried, "Not tried: ", ", so run them before you commit. Tests are tried once a fix holds."),
        ];
        let lines = lines.into_iter().filter(|line| line.0 > 0);
        lines.map(|(count, before, after)| format!("{before}{}{after}", counted(count, "test"))).collect()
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
