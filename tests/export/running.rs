//! Exported tests are compiled, and run on a program before and after its fix.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::java::jar;
use crate::support::{Home, demo};
use crate::{case_of, export, files_in, jdk, label};

pub const JUNIT_4: &str = "junit:junit:4.13.2";

fn with_evosuites_runtime(home: &Home) -> String {
    let runtime = jar("org.evosuite:evosuite-standalone-runtime:1.0.6");
    format!("{}:{}", runtime.display(), jdk::class_path(home, &[JUNIT_4]))
}

/// Compiles `program/` and `out/`, and gives how many tests ran and the names of those that failed.
pub fn run_exported(home: &Home, jdk: &Path, class_path: &str) -> (usize, BTreeSet<String>) {
    let mut javac = Command::new(jdk.join("bin/javac"));
    fs::create_dir_all(home.path("classes")).unwrap();
    javac.current_dir(home.path("")).args(["-proc:none", "-d", "classes", "-cp", class_path]);
    for folder in ["program", "out"] {
        javac.args(files_in(&home.path(folder)).iter().map(|file| format!("{folder}/{file}")));
    }
    jdk::run(&mut javac);
    let mut java = Command::new(jdk.join("bin/java"));
    java.current_dir(home.path(""));
    java.args(["-cp", &format!("classes:{class_path}"), "org.junit.runner.JUnitCore"]);
    let files = files_in(&home.path("out"));
    java.args(
        files.iter().filter_map(|file| Some(file.strip_suffix("Test.java")?.replace('/', ".") + "Test")),
    );
    let report = String::from_utf8(java.output().unwrap().stdout).unwrap();
    println!("{report}");
    let count =
        report.lines().find_map(|line| line.strip_prefix("OK (").or(line.strip_prefix("Tests run: ")));
    let failed =
        report.lines().filter_map(|line| line.split_once(") ").filter(|(n, _)| n.parse::<u32>().is_ok()));
    let names = failed.map(|(_, test)| test.split('(').next().unwrap().to_owned());
    (count.unwrap().split([' ', ',']).next().unwrap().parse().unwrap(), names.collect())
}

fn names<const N: usize>(names: [&str; N]) -> BTreeSet<String> {
    names.map(str::to_owned).into()
}

fn check_the_demo(home: &Home, jdk: &Path, class_path: &str, flags: &[&str]) {
    let truth: serde_json::Value =
        serde_json::from_slice(&fs::read(demo().join("truth.json")).unwrap()).unwrap();
    let labels = truth["labels"].as_object().unwrap();
    labels.iter().for_each(|(test, verdict)| label(home, &demo(), test, verdict.as_str().unwrap()));
    label(home, &demo(), "calendar.Years_ESTest::test5", "true");
    export(home, &demo()).args(flags).assert().success();
    let years = home.copy(&demo().join("project/src/main/java"), "program").join("calendar/Years.java");
    assert_eq!(run_exported(home, jdk, class_path), (labels.len(), names(["test2", "test5"])));
    fs::write(&years, fs::read_to_string(&years).unwrap().replace("400 != 0", "400 == 0")).unwrap();
    assert_eq!(run_exported(home, jdk, class_path), (labels.len(), names([])));
}

#[test]
#[ignore = "needs a JDK"]
fn evosuites_tests_run_on_junit_alone() {
    let home = Home::new();
    check_the_demo(&home, &jdk::default(), &jdk::class_path(&home, &[JUNIT_4]), &[]);
}

#[test]
#[ignore = "needs JDK 8 and Maven"]
fn evosuites_tests_run_with_their_scaffolding() {
    let home = Home::new();
    let libraries = with_evosuites_runtime(&home);
    check_the_demo(&home, &jdk::java_8(), &libraries, &["--scaffolding"]);
    assert!(home.path("out/calendar/Day_ES_ScaffoldedTest_scaffolding.java").exists());
}

/// With `FIXED` true, each method gives another answer.
const TILL: &str = r#"package shop;
public class Till {
    static boolean FIXED = false;
    public static int sum(shop.parts.Coin coin) { return FIXED ? -2 : 1; }
    public static Integer boxed() { return FIXED ? -2 : 1; }
    public static float rate() { return FIXED ? 0.1f : 2; }
    public static byte[] bytes() { return FIXED ? new byte[] {1, -2} : new byte[0]; }
    public static String name(java.util.List<String> words) { return FIXED ? "\u00e9\"" : null; }
    public static long parse() { if (FIXED) return 7; throw new IllegalStateException("\"no\""); }
    public static void check() { if (FIXED) throw new IllegalStateException(); }
}"#;

/// Each test's name, its body, and its answer.
const WRONG: [(&str, &str, &str); 10] = [
    ("plain", "int n = Till.sum((Coin) null); assertEquals(1, n); assertEquals(1, n + 0);", "-2"),
    ("boxed", "Integer n = Till.boxed(); assertEquals(1, (int) n);", "-2"),
    ("inline", "assertEquals(Integer.valueOf(1), Till.boxed());", "-2"),
    ("delta", "float f = Till.rate(); assertEquals(2.0F, f, 0.01F);", "0.1"),
    ("array", "byte[] b = Till.bytes(); assertArrayEquals(new byte[] {}, b);", "{1, -2}"),
    ("text", "String s = Till.name(new LinkedList<String>()); assertNull(s);", "é\""),
    (
        "threw",
        "try { Till.parse(); fail(); } catch (IllegalStateException e) { verifyException(\"shop.Till\", e); }",
        "7",
    ),
    ("throwing", "try { Till.parse(); fail(); } catch (IllegalStateException e) { } // why", "incorrect"),
    ("quiet", "Till.check();", "incorrect"),
    (
        "randoop",
        "if (debug) System.out.format(\"%n%s%n\", \"t\"); int n = shop.Till.sum(null); \
         org.junit.Assert.assertTrue(\"'\" + n + \"' != '\" + 1 + \"'\", n == 1);",
        "-2",
    ),
];

/// Exports these tests from a spectrum file. Each is a name, a source and an answer.
fn export_for_the_till(home: &Home, tests: &[(String, String, &str)]) {
    let case = case_of(home, &tests.iter().map(|(name, source, _)| (&**name, &**source)).collect::<Vec<_>>());
    tests.iter().for_each(|(name, _, answer)| label(home, &case, name, answer));
    export(home, &case).assert().success();
    home.write("program/shop/parts/Coin.java", "package shop.parts; public interface Coin { }");
    home.write("program/shop/Till.java", TILL);
}

#[test]
#[ignore = "needs a JDK"]
fn each_kind_of_incorrect_test_fails_until_the_fix() {
    let home = Home::new();
    let method = |name, body| format!("@Test\npublic void {name}() throws Throwable {{\n    {body}\n}}");
    let mut tests =
        WRONG.map(|(name, body, answer)| (format!("shop.T::{name}"), method(name, body), answer)).to_vec();
    let others = [
        (
            "shop.T::expects",
            "@Test(expected = IllegalStateException.class) public void expects() { Till.parse(); }",
        ),
        ("shop.Old::testOld", "public void testOld() { assertEquals(1, Till.sum(null)); }"),
        ("int.9 up/../X::odd", "@Test public void odd() { assertEquals(1, Till.sum(null)); }"),
    ];
    tests.extend(others.map(|(name, source)| (name.to_owned(), source.to_owned(), "incorrect")));
    export_for_the_till(&home, &tests);
    let junit = jdk::class_path(&home, &[JUNIT_4]);
    let all = tests.iter().map(|(name, ..)| name.rsplit("::").next().unwrap().to_owned()).collect();
    assert_eq!(run_exported(&home, &jdk::default(), &junit), (tests.len(), all));
    home.write("program/shop/Till.java", TILL.replace("FIXED = false", "FIXED = true"));
    assert_eq!(run_exported(&home, &jdk::default(), &junit), (tests.len(), names([])));
}

#[test]
#[ignore = "needs JDK 8 and Maven"]
fn mocks_work_without_the_original_scaffolding() {
    let home = Home::new();
    let libraries = with_evosuites_runtime(&home);
    let source = r#"@Test public void t() throws Throwable {
        new MockPrintWriter("stray").close();
        Coin coin0 = mock(Coin.class, new ViolatedAssumptionAnswer());
        doReturn("x").when(coin0).toString();
        assertEquals(1, Till.sum(coin0));
    }"#;
    export_for_the_till(&home, &[("shop.Till_ESTest::t".into(), source.into(), "correct")]);
    assert_eq!(run_exported(&home, &jdk::java_8(), &libraries), (1, names([])));
    assert!(!home.path("stray").exists());
}
