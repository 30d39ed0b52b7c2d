//! `fdg recheck`, in a later process than the collection: only a true fix holds.

use std::fs::{self, File};
use std::path::PathBuf;

use serde_json::Value;

use crate::collected::{Collected, collect, edit, project, run};
use crate::support::{self, Home};

const BUG: &str = "y % 4 == 0";
const FIX: &str = "y % 4 == 0 && (y % 100 != 0 || y % 400 == 0)";

struct Leap {
    home: Home,
    program: PathBuf,
    tests: PathBuf,
}

impl Leap {
    fn new() -> Self {
        let home = Home::new();
        let folder = home.copy(&project("leap"), "leap");
        Self {
            program: folder.join("src/main/java/p/Y.java"),
            tests: folder.join("src/test/java/p/YTest.java"),
            home,
        }
    }

    fn collect(&self, flags: &[&str]) {
        collect(&self.home, &[&"leap"]).args(flags).assert().success();
    }

    fn fdg(&self, command: &str, flags: &[&str]) -> assert_cmd::Command {
        let mut fdg = self.home.fdg();
        fdg.current_dir(self.home.path("")).args([command, "case"]).args(flags);
        fdg
    }

    /// The verdict, and then each test and answer with its finding.
    fn recheck(&self, flags: &[&str]) -> (String, Value) {
        let output = self.fdg("recheck", flags).arg("--format=json").output().unwrap();
        let json: Value = serde_json::from_slice(&output.stdout)
            .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)));
        assert_eq!(output.status.code(), Some(if json["holds"] == true { 0 } else { 1 }));
        let items = ["tests", "answers"].into_iter().flat_map(|list| json[list].as_array().unwrap());
        let found = items.map(|it| {
            format!(
                ", {} {}",
                it["test"].as_str().unwrap().rsplit([':', '/']).next().unwrap(),
                it["finding"].as_str().unwrap()
            )
        });
        (format!("{}{}", json["verdict"].as_str().unwrap(), String::from_iter(found)), json)
    }

    /// Where the last fix that held is kept, for the export.
    fn held_file(&self) -> PathBuf {
        let files = walkdir::WalkDir::new(env!("CARGO_TARGET_TMPDIR")).max_depth(5).into_iter().flatten();
        let project = self.home.path("leap").display().to_string();
        let is_ours = |file: &PathBuf| {
            let build = || fs::read_to_string(file.ancestors().nth(2)?.join("build.json")).ok();
            file.ends_with("held.json") && build().is_some_and(|it| it.contains(&project))
        };
        files.map(walkdir::DirEntry::into_path).find(is_ours).unwrap()
    }

    fn restore(&self) {
        self.home.copy(&project("leap"), "leap");
    }
}

#[test]
#[ignore = "needs a JDK"]
fn a_weakened_test_a_broken_one_and_an_edit_taken_back_are_no_fix() {
    let leap = Leap::new();
    leap.collect(&["--generator=none"]);

    edit(&leap.tests, "assertEquals(365, Y.year(1900));", "");
    assert_eq!(leap.recheck(&[]).0, "tests-changed, y1900 edited");

    leap.restore();
    edit(&leap.program, BUG, "false");
    let (found, json) = leap.recheck(&[]);
    assert_eq!((&*found, &json["scope"]), ("breaks, y2004 newly-broken, y1900 fixed", &"edit".into()));
    edit(&leap.tests, "@Test public void y2004", "@Ignore @Test public void y2004");
    assert_eq!(leap.recheck(&[]).0, "tests-changed, y2004 disabled, y1900 fixed");
    edit(&leap.tests, "@Ignore @Test public void y2004() { assertEquals(366, Y.year(2004)); }", "");
    assert_eq!(leap.recheck(&[]).0, "tests-changed, y2004 deleted, y1900 fixed");

    // Neither the file's size nor its time tells of these two edits.
    leap.restore();
    let time = leap.program.metadata().unwrap().modified().unwrap();
    for (from, to, found) in
        [("% 4", "% 3", "holds, y1900 fixed"), ("% 3", "% 4", "still-fails, y1900 still-fails")]
    {
        edit(&leap.program, from, to);
        File::options().write(true).open(&leap.program).unwrap().set_modified(time).unwrap();
        assert_eq!(leap.recheck(&[]).0, found);
    }
}

#[test]
#[ignore = "needs a JDK"]
fn a_pass_without_an_edit_is_flaky_and_the_whole_suite_is_more_than_was_collected() {
    let leap = Leap::new();
    let once = "Y.leap(1); assertFalse(new java.io.File(\"marker\").createNewFile());";
    edit(&leap.tests, "assertEquals(365, Y.year(1900));", once);
    edit(&leap.tests, "y1900()", "y1900() throws Exception");
    leap.collect(&["--generator=none", "--test=YTest::y1900"]);

    edit(&leap.program, "public class", "/** A comment is no change. */\npublic class");
    let (found, json) = leap.recheck(&[]);
    assert_eq!(found, "flaky, y1900 flaky");
    assert!(json["summary"].as_str().unwrap().starts_with("Nothing has changed."), "{json}");

    edit(&leap.program, BUG, "false");
    assert_eq!(leap.recheck(&["--all"]).0, "breaks, y2004 also-fails, y1900 fixed");
}

#[test]
#[ignore = "needs a JDK"]
fn failures_of_other_causes_are_set_aside_and_incorrect_calls_are_checked() {
    let leap = Leap::new();
    leap.home.write(
        "leap/src/test/java/p/OtherTest.java",
        r#"package p; public class OtherTest {
            @org.junit.Test(timeout = 500) public void slow() throws Exception { Y.leap(1); Thread.sleep(9000); }
            @org.junit.Test public void reads() throws Exception { Y.feb(1); new java.io.FileReader("absent"); }
        }"#,
    );
    leap.collect(&["--generator=calls"]);
    let asked = |flags: &[&str]| support::json(leap.fdg("next", flags).arg("--format=json"))["test"].clone();
    assert!(asked(&[]).as_str().unwrap().starts_with("p.YTest::y1900/"));
    leap.fdg("rank", &[])
        .assert()
        .stderr(predicates::str::contains("2 failing tests are set aside (a time-out, a missing file)"));
    let call = |method: &str| format!("p.YTest::y1900/Y.{method}#1");
    leap.fdg("answer", &[&call("feb"), "incorrect", "--expected=28"]).assert().success();
    leap.fdg("answer", &[&call("leap"), "incorrect"]).assert().success();
    let others = "reads set-aside, slow set-aside";

    // The test passes, and the fault stays.
    edit(&leap.program, "337 + feb(y)", "y == 1900 ? 336 + feb(y) : 337 + feb(y)");
    let found = leap.recheck(&[]).0;
    assert_eq!(
        found,
        format!("still-fails, y1900 fixed, {others}, Y.feb#1 still-wrong, Y.leap#1 still-wrong")
    );

    leap.restore();
    edit(&leap.program, BUG, FIX);
    edit(
        &leap.tests,
        "@Test public void y2004",
        "@Test public void y2000() { assertTrue(Y.leap(2000)); }\n@Test public void y2004",
    );
    assert_eq!(
        leap.recheck(&["--all"]).0,
        format!("holds, y1900 fixed, {others}, Y.leap#1 changed, Y.feb#1 fixed")
    );
    let held = leap.held_file();
    assert!(fs::read_to_string(&held).unwrap().contains(r#""literal":"false""#));

    let found = leap.recheck(&["--bring-back=OtherTest::reads", "--confirm", &call("leap")]).0;
    assert_eq!(
        found,
        "still-fails, reads still-fails, y1900 fixed, slow set-aside, Y.feb#1 fixed, Y.leap#1 fixed"
    );
    assert!(!held.exists());
}

#[test]
#[ignore = "needs a JDK"]
fn a_jar_that_is_replaced_by_its_fixed_release_is_a_fix() {
    let leap = Leap::new();
    let (classes, jar) = (leap.home.path("classes"), leap.home.path("leap.jar"));
    let build = || {
        run("javac", &[&"-d", &classes, &leap.program]);
        run("jar", &[&"cf", &jar, &"-C", &classes, &"."]);
    };
    build();
    leap.collect(&["--generator=none", "--classes=leap.jar"]);
    edit(&leap.program, BUG, FIX);
    leap.fdg("recheck", &[]).assert().code(1).stdout(predicates::str::contains("--classes is as it was"));
    build();
    let (found, json) = leap.recheck(&[]);
    assert_eq!((&*found, &json["passed"]), ("holds, y1900 fixed", &1.into()));
}

#[test]
#[ignore = "needs a JDK"]
fn a_generated_test_is_fixed_only_if_it_gives_the_typed_value() {
    let leap = Leap::new();
    leap.collect(&["--generator=nearby"]);
    let case = Collected::saved(&leap.home);
    let is_about_1900 = |it: &&Value| it["source"].as_str().unwrap().contains("Y.feb(1900)");
    let test = case.list("candidates").iter().find(is_about_1900).unwrap()["name"].as_str().unwrap();
    edit(&leap.program, BUG, FIX);
    for (typed, verdict, finding) in [("27", "still-fails", "still-wrong"), ("28", "holds", "fixed")] {
        leap.fdg("answer", &[test, "incorrect", "--expected", typed]).assert().success();
        let (_, json) = leap.recheck(&[]);
        assert_eq!([&json["verdict"], &json["answers"][0]["finding"]], [verdict, finding], "{json}");
    }
}
