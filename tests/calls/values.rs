//! Every value that a call shows is one that the run had, and no secret is among them.

use std::fs;
use std::io::Read;
use std::path::Path;

use crate::support::Home;
use crate::yard::{Collected, collect_in};

fn project(home: &Home, name: &str) -> std::path::PathBuf {
    home.copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/calls").join(name), "project")
}

/// One test of `shed/`, with its truth.
fn shed(home: &Home, test: &str, flags: &[&str]) -> Collected {
    let project = project(home, "shed");
    let source = fs::read_to_string(project.join("src/main/java/shed/Shed.java")).unwrap();
    let fixed = home.write(
        "Shed.java",
        source.replace("4 /* should be 8 */", "8").replace("high(floor) + 1", "high(floor) - 0"),
    );
    let mut javac = std::process::Command::new("javac");
    assert!(
        javac
            .args(["-J-XX:TieredStopAtLevel=1", "-g", "-d"])
            .arg(home.path("fixed"))
            .arg(fixed)
            .status()
            .unwrap()
            .success()
    );
    let mut fdg = home.fdg();
    fdg.current_dir(project).args(["collect", "--generator=calls", "--out=../case", "--fixed=../fixed"]);
    collect_in(fdg.args(["--test", &format!("ShedTest::{test}")]).args(flags), &home.path("case"))
}

#[test]
#[ignore = "needs a JDK"]
fn what_an_object_holds_is_shown_or_marked_and_none_of_its_code_runs() {
    let shed = shed(&Home::new(), "values", &[]);
    // Had an override run, the recording would not have failed as the test did.
    assert!(shed.spectrum["tests"][0]["message"].as_str().unwrap().contains("intrusions 0"));
    for told in [
        r#"Shed.put(map) given map = Folded{{"a"=1}} changed map: {"a"=1} → {"a"=1, "b"=2} correct"#,
        "Shed.take(‹SubList, which cannot be read›) returned 1 correct",
        "Shed.take(‹GregorianCalendar, which cannot be read›) returned 1 correct",
        r#"Shed.take((String[]) ["s"]) returned 1 correct"#,
        r#"Shed.lookUp(Properties{{}, defaults={"k"="v"}}) returned "v" correct"#,
        r#"Shed.refuse() threw Coded{detailMessage="raw", code=4} correct"#,
        "Shed.sum() returned Sum «(((x + x) + (x + x)) + ((x + x) + (x + x)))» correct",
        r#"Shed.greet(out) given out = ‹OutputStreamWriter› changed out: wrote "hello !" correct"#,
    ] {
        let heading = &told[..=told.find(") ").unwrap()];
        assert_eq!(shed.told(heading.trim_end_matches(')')), told);
    }
    assert!(shed.told("Shed.bump(").contains("05.000") && shed.told("Shed.bump(").contains("06.000"));
    let buffer = shed.told("Shed.putLength(");
    assert!(
        buffer.contains("changed out.content[0..1]: hex [00, 00] → hex [01, 14]")
            && buffer.ends_with(" incorrect"),
        "{buffer}"
    );
    assert_eq!(shed.call("Shed.putLength(")["wrong_values"], serde_json::json!(["changed:out.content"]));
    assert!(shed.call("Shed.sum(")["call"]["values"][0]["full"].as_str().unwrap().contains("Base.size=1"));
}

#[test]
#[ignore = "needs a JDK"]
fn a_change_that_other_threads_may_have_made_is_marked_and_a_future_is_followed() {
    let shed = shed(&Home::new(), "threads", &[]);
    assert!(shed.told("Shed.add(7)").contains("(other threads ran too)"), "{}", shed.told("Shed.add(7)"));
    assert_eq!(
        shed.told("Shed.later("),
        "Shed.later(‹not done yet›) returned ‹not done yet›, later {result=32} incorrect"
    );
    assert_eq!(shed.told("Shed.high("), "Shed.high(512) returned 32 incorrect");
}

#[test]
#[ignore = "needs a JDK"]
fn the_first_rounds_of_a_loop_with_no_end_are_asked_about_and_judged() {
    let shed = shed(&Home::new(), "endless", &["--test-timeout=2"]);
    assert_eq!(shed.told("Shed.high(16)"), "Shed.high(16) returned 1 incorrect");
    assert!(!shed.warnings.contains("no truth"), "{}", shed.warnings);
}

#[test]
#[ignore = "needs a JDK"]
fn no_secret_reaches_the_disk() {
    let home = Home::new();
    let shed = shed(&home, "secrets", &[]);
    assert_eq!(shed.told("Shed.header("), r#"Shed.header() returned "‹secret› ‹secret›" correct"#);
    let mut stored = shed.spectrum.to_string().into_bytes();
    let database = rusqlite::Connection::open(home.path("case/fdg-runs.sqlite")).unwrap();
    let mut query = database.prepare("SELECT data FROM entries").unwrap();
    for packed in query.query_map([], |row| row.get::<_, Vec<u8>>(0)).unwrap() {
        flate2::read::ZlibDecoder::new(&packed.unwrap()[..]).read_to_end(&mut stored).unwrap();
    }
    let stored = String::from_utf8_lossy(&stored);
    assert!(stored.contains(r#""kind":"SECRET""#));
    for secret in ["c0nstant-1", "gathered", "pw-number-333", "far-300", "listed-301", "built-7"] {
        assert!(!stored.contains(secret), "{secret}");
    }
}

#[test]
#[ignore = "needs JDK 17 and Maven"]
fn a_call_shows_what_the_mocks_of_each_library_gave_it_and_what_a_spy_holds() {
    let home = Home::new();
    let mut fdg = home.fdg();
    let bank = collect_in(
        fdg.current_dir(project(&home, "mocks")).args(["collect", "--generator=calls", "--out=../case"]),
        &home.path("case"),
    );
    for (library, rate) in [("Mockito", 2), ("EasyMock", 3), ("jMock", 4), ("Spock", 0), ("MockK", 0)] {
        let call = format!("Teller.convert(60, \"{library}\")");
        assert_eq!(
            bank.told(&call),
            format!("{call} mock rates.of(\"{library}\") → {rate} returned {}", 60 + rate)
        );
    }
    let spied = bank.told("Teller.book(");
    assert!(spied.contains("spy Ledger{entries=3}") && spied.contains("ledger.entries: 3 → 4"), "{spied}");
}
