//! Where the agent listens to each test framework, when a build runs the tests.

use crate::collect::bytecode::{ClassFile, with_hooks, with_reserve};
use crate::collect::program::probed::ProbedProgram;
use crate::collect::program::scan::Role;

/// A framework's class, and then its methods, each with the method of `fdg.agent.Hooks` that it is made to call.
/// All have been there since the framework's first releases.
const HOOKS: [(&str, &[(&str, &str)]); 7] = [
    (
        "org/junit/platform/launcher/core/LauncherDiscoveryRequestBuilder",
        &[("configurationParameter", "platformParameter"), ("build", "platformRequest")],
    ),
    ("org/junit/platform/launcher/core/DefaultLauncher", &[("execute", "platformRun")]),
    ("org/testng/TestNG", &[("addListener", "testNgListener"), ("run", "testNgRun")]),
    ("org/junit/runners/model/RunnerBuilder", &[("safeRunnerForClass", "junit4Prepare")]),
    ("org/junit/runners/ParentRunner", &[("run", "junit4Group")]),
    (
        "org/junit/runner/notification/RunNotifier",
        &[
            ("addListener", "junit4Listener"),
            ("fireTestStarted", "junit4Started"),
            ("fireTestFailure", "junit4Failed"),
            ("fireTestAssumptionFailed", "junit4Assumed"),
            ("fireTestIgnored", "junit4Ignored"),
            ("fireTestFinished", "junit4Finished"),
        ],
    ),
    (
        "junit/framework/TestResult",
        &[
            ("startTest", "junit3Started"),
            ("addError", "junit3Failed"),
            ("addFailure", "junit3Failed"),
            ("endTest", "junit3Finished"),
        ],
    ),
];

pub fn classes() -> impl Iterator<Item = String> {
    HOOKS.iter().map(|(class, _)| (*class).to_owned())
}

/// Lets a test that runs out of memory be reported. `None` for any class but a test's.
pub fn reserving(probed: &ProbedProgram, name: &str, bytes: &[u8]) -> Option<Vec<u8>> {
    probed.class(name).filter(|class| class.role == Role::Test)?;
    with_reserve(&ClassFile::parse(bytes).ok()?).ok()
}

/// `None` for a class that gets no hooks.
pub fn hooked(name: &str, bytes: &[u8]) -> Option<Vec<u8>> {
    let (_, hooks) = HOOKS.iter().find(|(class, _)| *class == name)?;
    with_hooks(&ClassFile::parse(bytes).ok()?, hooks).ok()
}
