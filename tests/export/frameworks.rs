//! Once a fix holds, calls and generated tests are exported for the project's own framework.

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::support::Home;
use crate::{files_in, jdk, stdout};

const PROGRAM: &str = "package box;
public class Box {
    public static int dozens(int count) {
        if (count < 0)
            return 0;
        return count / 10;
    }
    public static int boxes(int count) {
        if (count == 0)
            return 0;
        return dozens(count) + 1;
    }
}";

#[test]
#[ignore = "needs a JDK and Maven"]
fn junit_3() {
    exports_for(&["junit:junit:3.8.2"], "extends junit.framework.TestCase {", "junit.framework.Assert");
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn jupiter() {
    exports_for(
        &[
            "org.junit.jupiter:junit-jupiter-engine:5.10.2",
            "org.junit.platform:junit-platform-launcher:1.10.2",
        ],
        "{ @org.junit.jupiter.api.Test",
        "org.junit.jupiter.api.Assertions",
    );
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn testng() {
    exports_for(&["org.testng:testng:7.5.1"], "{ @org.testng.annotations.Test", "org.testng.AssertJUnit");
}

/// `opening` stands between the test class's name and its method.
fn exports_for(artifacts: &[&str], opening: &str, assertions: &str) {
    let home = Home::new();
    let libraries = jdk::class_path(&home, artifacts);
    let compile = |from: &str, to: &str| {
        let sources = files_in(&home.path(from)).into_iter().map(|file| format!("{from}/{file}"));
        let mut javac = Command::new("javac");
        javac.current_dir(home.path("")).args(["-g", "-d", to, "-cp", &format!("classes:{libraries}")]);
        jdk::run(javac.args(sources));
    };
    let fdg = |args: &[&str]| {
        let mut fdg = home.fdg();
        fdg.current_dir(home.path("")).args(args);
        fdg
    };
    let collect = |flags: &[&str], case: &str| -> Value {
        fdg(&["collect", "--classpath", &libraries, "--out", case]).args(flags).assert().success();
        let file = fs::File::open(home.path(case).join("spectrum.json.gz")).unwrap();
        serde_json::from_reader(flate2::read::GzDecoder::new(file)).unwrap()
    };
    home.write("main/box/Box.java", PROGRAM);
    let test = format!("public void testBoxes() {{ {assertions}.assertEquals(10, Box.boxes(110)); }}");
    home.write("test/box/BoxTest.java", format!("package box; public class BoxTest {opening} {test} }}"));
    compile("main", "classes");
    compile("main", "old");
    compile("test", "test-classes");
    home.write("fix/box/Box.java", PROGRAM.replace("10", "12"));
    compile("fix", "fixed");
    let parts = ["--classes=classes", "--test-classes=test-classes", "--fixed=fixed"];
    let case = collect(&[&parts[..], &["--generator=calls,nearby", "--time=20"]].concat(), "case");

    let generated = |truth: &'static str| {
        let all = case["candidates"].as_array().unwrap().iter();
        let fitting = all.filter(move |it| it["truth"] == truth).map(|it| it["name"].as_str().unwrap());
        fitting.filter(|name| name.contains("_NearbyTest"))
    };
    let (mut wrong, right) = (generated("incorrect"), generated("correct").next().unwrap());
    let (wrong, mistaken) = (wrong.next().unwrap(), wrong.next().unwrap());
    let call = "box.BoxTest::testBoxes/Box.dozens#1";
    for (name, verdict) in
        [(call, "incorrect"), (wrong, "incorrect"), (right, "correct"), (mistaken, "correct")]
    {
        fdg(&["answer", "case", name, verdict]).assert().success();
    }
    compile("fix", "classes");
    fdg(&["recheck", "case"]).assert().success();
    let left_out = format!("{mistaken} is left out, as its test does not pass on the fixed program");
    let mut export = fdg(&["export", "case", "--tests=out"]);
    export.assert().success().stderr(predicates::str::contains(left_out));
    let said = stdout(export.arg("--force"));
    assert!(said.contains("Tried: 3 tests") && !said.contains("Not tried"), "{said}");

    // The framework itself finds them, and the Incorrect ones fail on the old program.
    compile("out", "out-classes");
    let again = collect(&["--classes=old", "--test-classes=out-classes", "--generator=none"], "again");
    let mut outcomes =
        Vec::from_iter(again["tests"].as_array().unwrap().iter().map(|it| it["outcome"].as_str()));
    outcomes.sort_unstable();
    assert_eq!(outcomes, ["fail", "fail", "pass"].map(Some));
}
