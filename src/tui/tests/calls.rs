//! Questions about calls.

use insta::assert_snapshot;

use super::*;
use crate::case::Question;
use crate::case::call::{RecordedCall, Rewritten, Role, Value};
use crate::session::Verdict::{Correct, Incorrect, Skip, WrongInput};
use crate::spectrum::Candidate;
use crate::spectrum::{Changes, Coverage, Failure, FileDiff};

fn value(role: Role, name: &str, short: &str) -> Value {
    Value { role, name: name.into(), short: short.into(), ..Value::default() }
}

/// The demo's program, with these calls, each of a method that has this name, as its only candidates.
pub fn with_calls(calls: Vec<(&str, Vec<Value>)>) -> Case {
    let mut case = demo();
    let spectrum = Arc::make_mut(&mut case.spectrum);
    let program = &spectrum.program;
    let test = "calendar.DayTest::twoWeeksLater";
    let made = calls.into_iter().enumerate().map(|(number, (name, values))| {
        let method = program.methods().iter().position(|it| crate::java::short_name(it) == name).unwrap();
        let path = ["DayTest.twoWeeksLater:10", "Day.plusDays:47", "Day.next:34", "Day.isLastOfMonth:29"];
        let java = Rewritten::Expression {
            call: format!("{name}(1800, 2)"),
            returns: Some("29".into()),
            throws: None,
        };
        let call = RecordedCall {
            method,
            test: test.into(),
            path: path.map(Into::into).into(),
            values,
            java,
            ..RecordedCall::default()
        };
        let call = call.worded(program.method(method));
        let coverage = Coverage::from_lines(program.line_count(), program.lines_of(method));
        let candidate = Candidate {
            place: None,
            ..call.candidate(format!("{test}/{name}#{number}"), coverage, Arc::default())
        };
        (candidate, Some(Arc::new(Question::Call(call))))
    });
    (spectrum.candidates, case.questions) = made.unzip();
    case
}

/// `Months.length` in that many years from 1800 on.
pub fn februaries(years: u32) -> Case {
    let call = |year: u32| {
        let given = [("year", year.to_string()), ("month", "2".into())]
            .map(|(name, it)| value(Role::Given, name, &it));
        ("Months.length", [&given[..], &[value(Role::Returned, "", "29")]].concat())
    };
    with_calls((1800..1800 + years).map(call).collect())
}

fn crowded() -> Case {
    let long = |text: &str| format!("[{}]", [text; 22].join(", "));
    let mut values = vec![value(Role::Given, "days", "14")];
    values.extend((0..12).map(|field| value(Role::Read, &format!("field{field}"), &long("\"in\""))));
    values.push(value(Role::Mock, "clock.today()", "1800-02-20"));
    values.push(Value {
        full: Some("Day{\n  year = 1800\n  hidden = true\n}".into()),
        ..value(Role::Returned, "", "1800-03-05")
    });
    values.extend(["count", "cache"].map(|name| value(Role::Changed, name, "0 → 14")));
    with_calls(vec![("Day.plusDays", values)])
}

#[test]
fn snapshots() {
    assert_snapshot!("call", Screen::new(app(februaries(2)), 80, 24).text());
    assert_snapshot!("crowded_call", Screen::new(app(crowded()), 80, 24).text());
}

#[test]
fn inputs_never_push_the_outputs_off_the_screen() {
    for (width, height) in (14..40).flat_map(|height| [(60, height), (80, height), (130, height)]) {
        Screen::new(app(crowded()), width, height).shows("Is this right").shows("returned 1800-03-05");
    }
    Screen::new(app(crowded()), 80, 24).shows("count: 0 → 14").shows("cache: 0 → 14").shows("more");
}

#[test]
fn a_call_opens_in_full_and_can_be_answered_there() {
    let mut screen = Screen::new(app(crowded()), 80, 24);
    screen
        .press("o")
        .shows("public Day plusDays(int days)")
        .press("G")
        .shows("hidden = true")
        .shows("Day.next:34");
    assert_eq!(screen.press("i").verdicts(), [Incorrect]);
    screen.press("ho").shows("field0").press("\x1b").shows("You said ✗ Incorrect");
}

#[test]
fn a_value_shows_in_full_where_there_is_room() {
    let returned =
        Value { full: Some("Day{\n  hidden = true\n}".into()), ..value(Role::Returned, "", "Day{…}") };
    let case = with_calls(vec![("Day.next", vec![returned])]);
    Screen::new(app(case.clone()), 80, 24).shows("hidden = true").shows("d its code");
    Screen::new(app(case), 80, 15).shows("Day{…}").shows("o in full");
}

#[test]
fn a_wrong_input_is_an_answer_for_calls_alone() {
    let mut screen = Screen::new(app(februaries(2)), 80, 24);
    screen.press("a").shows("← Wrong input (u takes it back) for Months.length(1800, 2)");
    assert_eq!(screen.press("h").shows("You said ← Wrong input").verdicts(), [WrongInput]);
    assert_eq!(screen.press("c").verdicts(), [Correct]);
    assert_eq!(screen.press("u").verdicts(), [WrongInput]);
    assert_eq!(Screen::demo().press("aS").shows("for a call").verdicts(), []);
}

#[test]
fn one_key_skips_a_method_and_one_takes_that_back() {
    let mut screen = Screen::new(app(februaries(4)), 80, 24);
    screen.press("cS").shows("for every call of Months.length").shows("1 answered, 3 skipped");
    assert_eq!(screen.verdicts(), [Correct, Skip]);
    screen.press("u").shows("Months.length(1801, 2)");
}

#[test]
fn a_call_takes_its_right_value() {
    let mut screen = Screen::new(app(februaries(1)), 80, 24);
    screen.press("v29\n").shows("gives now").press("\x088\n");
    assert_eq!(screen.app.bug.applied()[0].expected.as_deref(), Some("28"));
}

#[test]
fn a_message_that_starts_with_a_line_break_shows_whole_and_first() {
    let mut case = februaries(2);
    let message = "org.opentest4j.AssertionFailedError: \nexpected: 6\n but was: 5".into();
    let trace =
        "at calendar.Day.next(Day.java:34)\nat calendar.DayTest.twoWeeksLater(DayTest.java:10)".into();
    Arc::make_mut(&mut case.spectrum).tests[0].failure =
        Some(Failure { message, trace, parameters: "[2] 14".into() });
    case.source_roots.push(Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/demo/project/src/test/java"));
    let mut screen = Screen::new(app(case), 80, 24);
    screen.shows(
        "fails with 14\n   expected: 6\n    but was: 5\n   in Day.next:34\n   line 10: assertEquals(\"1800-03-06\"",
    );
    screen
        .press("c")
        .shows("twoWeeksLater fails with 14: expected: 6 but was: 5")
        .press("f")
        .shows("if (!isLastOfMonth())");
}

#[test]
fn a_case_without_questions_says_why() {
    let case = Case { warnings: vec!["The failing test makes no call.".into()], ..with_calls(Vec::new()) };
    Screen::new(app(case), 80, 24).shows("nothing to ask").shows("The failing test makes no call.");
}

#[test]
fn a_call_that_has_only_a_text_shows_that_and_names_no_method() {
    let mut case = februaries(2);
    let call = RecordedCall { text: "Shop.f(1)\n  returned 2".into(), ..RecordedCall::default() };
    case.questions[0] = Some(Arc::new(Question::Call(call)));
    let mut screen = Screen::new(app(case), 80, 24);
    screen.shows("╭ Shop.f(1) ─").shows("returned 2").press("S").shows("does not say which method");
    assert_eq!(screen.press("a").verdicts(), [WrongInput]);
}

#[test]
fn what_changed_since_a_revision_is_marked_and_opens_as_a_diff() {
    let mut case = februaries(1);
    let spectrum = Arc::make_mut(&mut case.spectrum);
    let leap = spectrum.program.methods().iter().position(|method| method.name == "isLeap").unwrap();
    let diff = FileDiff { added: vec![23], removed: vec![(23, "        return year % 400 == 0;".into())] };
    let mut changes = Changes { revision: "main".into(), ..Changes::default() };
    changes.lines.extend(spectrum.program.lines_of(leap).last());
    changes.files.insert("calendar/Years.java".into(), diff);
    changes.witness.calls.insert(spectrum.candidates[0].name.clone(), Some("was 28".into()));
    spectrum.changes = Some(Arc::new(changes));
    let mut screen = Screen::new(app(case), 80, 30);
    screen.shows("± was 28 at main").press("/leap\n\n").shows("± Years.isLeap");
    screen.shows("-     return year % 400 == 0;").shows("+     return year % 400 != 0;");
}
