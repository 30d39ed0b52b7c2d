//! EvoSuite's runtime, which few builds have: which tests need it, and how the others do without.

use crate::java::{ClassShell, unqualified_names};

/// Each package beneath `org.evosuite.runtime`, with those of its classes that tests name.
const RUNTIME_CLASSES: [(&str, &str); 9] = [
    ("", "ViolatedAssumptionAnswer PrivateAccess"),
    (".util", "SystemInUtil"),
    (
        ".testdata",
        "EvoSuiteFile EvoSuiteURL EvoSuiteLocalAddress EvoSuiteRemoteAddress FileSystemHandling NetworkHandling",
    ),
    (
        ".mock.java.io",
        "MockFile MockFileInputStream MockFileOutputStream MockFileReader MockFileWriter MockIOException \
         MockPrintStream MockPrintWriter MockRandomAccessFile",
    ),
    (
        ".mock.java.lang",
        "MockThrowable MockError MockException MockRuntimeException MockIllegalArgumentException MockThread",
    ),
    (".mock.java.net", "MockURL MockURI MockSocket MockServerSocket MockInetAddress MockInetSocketAddress"),
    (".mock.java.text", "MockDateFormat MockSimpleDateFormat"),
    (
        ".mock.java.time",
        "MockClock MockInstant MockLocalDate MockLocalDateTime MockLocalTime MockZonedDateTime",
    ),
    (
        ".mock.java.util",
        "MockCalendar MockDate MockGregorianCalendar MockLocale MockRandom MockTimeZone MockUUID",
    ),
];

/// Calls that set the runtime's clock or dice, and the instant at which that clock stands still.
const RUNTIME_SIGNS: [&str; 4] =
    ["org.evosuite.runtime.Random.", "org.evosuite.runtime.System.", "1392409281", "20:21:21"];

const THROWER_CHECKS: [&str; 2] = ["verifyException", "assertThrownBy"];

/// In place of scaffolding that the case lacks. Without it, the mocks would use the real disk and network.
const MOCKED_ENVIRONMENT: &str = "@org.junit.Before
public void mockTheEnvironment() {
    org.evosuite.runtime.RuntimeSettings.maxNumberOfIterationsPerLoop = Long.MAX_VALUE;
    org.evosuite.runtime.Runtime.getInstance().resetRuntime();
}";

const RUNNER: &str = "@org.junit.runner.RunWith(org.evosuite.runtime.EvoRunner.class)
@org.evosuite.runtime.EvoRunnerParameters(mockJVMNonDeterminism = true, useVFS = true, useVNET = true, \
separateClassLoader = true)";

pub fn runtime_class(simple_name: &str) -> Option<String> {
    let (package, _) =
        RUNTIME_CLASSES.iter().find(|(_, names)| names.split(' ').any(|name| name == simple_name))?;
    Some(format!("org.evosuite.runtime{package}.{simple_name}"))
}

pub fn is_scaffolding(class: &str) -> bool {
    class.ends_with("_scaffolding")
}

/// Whether the class was written to run under EvoSuite's runtime.
pub fn is_sandboxed(shell: &ClassShell) -> bool {
    shell.superclass.as_deref().is_some_and(is_scaffolding) || shell.imports.iter().any(|it| is_runtime(it))
}

fn is_runtime(code: &str) -> bool {
    code.contains("org.evosuite.")
}

/// Whether a test of this class names the runtime, or recorded its clock.
pub fn is_needed(test: &str, shell: &ClassShell) -> bool {
    let imported: Vec<_> = (shell.imports.iter().filter(|import| is_runtime(import)))
        .filter_map(|import| import.trim_end_matches(';').rsplit('.').next())
        .collect();
    unqualified_names(test).any(|name| imported.contains(&name) || name == "executor")
        || RUNTIME_SIGNS.iter().any(|sign| test.contains(sign))
}

/// Makes it a class of plain JUnit for these tests.
pub fn remove_runtime(shell: &mut ClassShell, tests: &str) {
    shell.imports.retain(|import| !is_runtime(import) && !import.contains(".RunWith"));
    shell.annotations.retain(|annotation| !annotation.contains("EvoRunner"));
    shell.superclass = shell.is_junit_3.then(|| "junit.framework.TestCase".to_owned());
    let used = THROWER_CHECKS.into_iter().filter(|check| unqualified_names(tests).any(|name| name == *check));
    shell.members.retain(|member| !is_runtime(member) && !member.contains("EvoRunner"));
    shell.members.extend(used.map(thrower_check));
}

fn thrower_check(name: &str) -> String {
    format!(
        "private static void {name}(String className, Throwable thrown) {{
    StackTraceElement[] frames = thrown.getStackTrace();
    for (StackTraceElement frame : frames) {{
        if (frame.getClassName().equals(className)) return;
    }}
    // The JVM drops the trace of an exception that it has thrown often, and the JDK's insides vary.
    if (frames.length == 0 || className.startsWith(\"java.\")) return;
    throw new AssertionError(thrown + \" did not come from \" + className);
}}"
    )
}

/// Sets the runtime up, for a class whose scaffolding cannot be found, unless its own members do that.
pub fn replace_scaffolding(shell: &mut ClassShell) {
    if !shell.members.iter().any(|member| is_runtime(member)) {
        shell.superclass = None;
        shell.annotations = vec![RUNNER.to_owned()];
        shell.members.push(MOCKED_ENVIRONMENT.to_owned());
    }
}
