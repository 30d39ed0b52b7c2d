//! A script reads and answers a collected case, with what was not recorded being recorded for it.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use predicates::str::contains;
use serde_json::Value;

use crate::support::{Home, demo, json};

const TEST: &str = "calendar.DayTest::twoWeeksLater";

/// Of a short run, every call is recorded at once.
fn long_run(home: &Home) -> PathBuf {
    let project = home.copy(&demo().join("project"), "project");
    let test = project.join("src/test/java/calendar/DayTest.java");
    fs::write(&test, fs::read_to_string(&test).unwrap().replace("plusDays(14)", "plusDays(3000)")).unwrap();
    project
}

#[test]
#[ignore = "needs a JDK"]
fn any_call_of_the_run_can_be_listed_shown_and_answered_until_the_project_changes() {
    let home = Home::new();
    let (project, case) = (long_run(&home), home.path("case"));
    let summary = home.fdg().arg("summary").arg(&project).arg("--out").arg(&case).assert().success();
    summary
        .stdout(contains("## 1 of 1 test failed"))
        .stdout(contains("### Suspect 1"))
        .stdout(contains("returned"));
    let fdg = |words: &[&str]| {
        let mut command = home.fdg();
        command.arg(words[0]).arg(&case).args(&words[1..]);
        command
    };
    let ask = |words: &[&str]| json(fdg(words).args(["--format", "json"]));
    let column = |page: &Value, key: &str| {
        Vec::from_iter(
            page["calls"].as_array().unwrap().iter().map(|it| it[key].as_str().unwrap().to_owned()),
        )
    };

    assert_eq!(column(&ask(&["calls"]), "method"), ["parse", "plusDays", "toString"]);
    let page = ask(&["calls", "Day.plusDays#1", "--from", "2", "--limit", "2"]);
    assert_eq!(column(&page, "call"), [format!("{TEST}/Day.next#3"), format!("{TEST}/Day.next#4")]);
    assert_eq!(page["more"], 2996);
    let leaps = ask(&["calls", "--method", "isLeap", "--limit", "2"]);
    assert_eq!(column(&leaps, "summary"), ["Years.isLeap(1800) returned true"; 2]);

    // Of so many calls, only a few were recorded.
    let name = &format!("{TEST}/Years.isLeap#3");
    fdg(&["show", name]).assert().success().stderr(contains("Calls: 1 candidate"));
    fdg(&["show", name]).assert().success().stderr("");
    let shown = ask(&["show", name]);
    let values = &shown["values"];
    assert_eq!([&shown["test"], &values[0]["path"], &values[1]["short"]], [name, "year", "true"]);
    let day = ask(&["show", "Day.next#3"])["values"].as_array().unwrap().last().unwrap()["parts"][2].clone();
    assert_eq!([&day["path"], &day["short"]], ["result.day", "23"]);

    let lines = |rows: &Value| Vec::from_iter(rows.as_array().unwrap().iter().map(|it| it["line"].clone()));
    assert_eq!(lines(&shown["steps"]).last().unwrap(), 23);
    let origin = ask(&["origin", name, "result"])["origin"].clone();
    assert_eq!(
        [&origin[0]["call"], &origin[0]["file"], &origin[0]["value"]],
        [name, "calendar/Years.java", "true"]
    );
    assert_eq!(lines(&origin)[0], 23);
    let step = shown["steps"].as_array().unwrap().last().unwrap()["values"][0]["path"].as_str().unwrap();
    assert_eq!(lines(&ask(&["origin", name, step])["origin"])[0], 23);
    assert!(lines(&ask(&["show", TEST])["steps"]).contains(&10.into()));

    let refused = |words: &[&str], why: &str| _ = fdg(words).assert().code(1).stderr(contains(why));
    refused(&["show", "Years.isLeep#3"], &format!("The nearest is {name}"));
    refused(&["calls", "--method", "isleap"], "The nearest is Years.isLeap");
    refused(&["answer", "Day.next#3", "incorrect", "--value", "result.dya"], "The nearest is result.day");
    refused(&["answer", name, "incorrect", "--value", "year"], "answer wrong-input");
    fdg(&["answer", name, "correct", "--value", "result"]).assert().code(2);
    fdg(&["answer", "Years.isLeap#4", "incorrect", "--value", "result"]).assert().success();
    assert_eq!(crate::saved_events(&home).len(), 1);
    assert!(crate::saved_events(&home)[0].contains(r#""value":"result""#));
    fdg(&["next"]).assert().success().stderr(contains("Calls:"));
    fdg(&["next"]).assert().success().stderr("");

    let faulty = project.join("src/main/java/calendar/Years.java");
    fs::write(&faulty, fs::read_to_string(&faulty).unwrap().replace("400 != 0", "400 == 0")).unwrap();
    refused(&["show", "Years.isLeap#5"], "cannot be recorded: the project has changed");
    fdg(&["show", name]).assert().success().stdout(contains("“true”")).stderr(contains("(Years.java)"));
}

#[test]
#[ignore = "needs a JDK"]
fn an_open_screen_records_for_an_agent_shows_its_answers_and_is_named_to_whoever_waits() {
    let home = Home::new();
    let (project, case) = (long_run(&home), home.path("case"));
    let mut screen = home.screen(&[&"run", &project, &"--generator=calls", &"--out", &case]);
    screen.wait_for("Question 1 of").wait_for("m posterior");
    let mut answer = home.fdg();
    answer.arg("answer").arg(&case).args(["Years.isLeap#3", "incorrect", "--agent"]);
    answer.assert().success().stderr(contains("asked of `fdg run`"));
    screen.wait_for("Question 2 of").send("h").wait_for("agent: ");

    let mut collect = home.fdg();
    collect.arg("collect").arg(&project).arg("--out").arg(home.path("other")).timeout(Duration::from_secs(5));
    collect.assert().failure().stderr(contains("waiting for `fdg run` (process "));
    assert_eq!(screen.send("q").wait_for_exit(), 0);
}
