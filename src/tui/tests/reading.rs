//! The tree of calls, on a run that is made up of the demo's methods.

use std::collections::BTreeSet;

use insta::assert_snapshot;
use tempfile::TempDir;

use super::*;
use crate::case::call::{RecordedCall, Role, Value};
use crate::case::labels::Applied;
use crate::case::run_store::{Delivery, NewCall, RunStore};
use crate::java::short_name;
use crate::rank::Formula;
use crate::run::{CallNames, Ending, NodeId, Route, TreeBuilder};
use crate::select::Metric;
use crate::session::Verdict::{Correct, Incorrect, WrongInput};
use crate::spectrum::{Phase, Place, Run};

pub const ROUNDS: u32 = 340;
/// The round that takes another route.
const ODD: u32 = 100;

/// `plusDays` calls `next` in a loop, and each of those calls `length`. Node 0 is a constructor, and 1 is `plusDays`.
pub fn with_run(recorded: &[(NodeId, &str)]) -> (Case, TempDir) {
    let (mut case, folder) = (demo(), tempfile::tempdir().unwrap());
    let test = case.spectrum.failing_tests().next().unwrap().name.clone();
    let spectrum = Arc::make_mut(&mut case.spectrum);
    (spectrum.candidates, spectrum.runs, case.questions) = Default::default();
    let program = spectrum.program.clone();
    let method = |name: &str| program.methods().iter().position(|it| short_name(it) == name).unwrap();
    let route =
        |name, own_lines, calls| Route { method: method(name), own_lines, ending: Ending::Returned, calls };
    let mut tree = TreeBuilder::new(vec![
        route("new Day", !0, 1),
        route("Day.plusDays", !0, 1),
        route("Day.next", 0, u64::from(ROUNDS) - 1),
        route("Day.next", !0, 1),
        route("Months.length", !0, u64::from(ROUNDS) + 7),
        route("Day.toString", !0, 1),
    ]);
    tree.enter(Phase::Apart, 0);
    tree.add(None, 0, 1, 0).unwrap();
    tree.enter(Phase::Last, 0);
    let caller = tree.add(None, 1, 1, 0).unwrap();
    for round in 1..=ROUNDS {
        let next = tree.add(Some(caller), if round == ODD { 3 } else { 2 }, round, 0).unwrap();
        tree.add(Some(next), 4, 1, 0).unwrap();
    }
    tree.enter(Phase::After, 1);
    tree.add(None, 5, 1, 0).unwrap();
    let tree = Arc::new(tree.finish());

    let call = |&(node, result): &(NodeId, &str)| {
        let value = |role, name: &str, short: &str, path: &str| Value {
            role,
            name: name.into(),
            short: short.into(),
            path: path.into(),
            full: None,
        };
        let values = vec![
            value(Role::Given, "n", &node.to_string(), "n"),
            value(Role::Returned, "", result, "result"),
        ];
        let lines =
            BTreeSet::from_iter((node..tree.end(node)).flat_map(|it| program.lines_of(tree.method(it))));
        let (method, test) = (tree.method(node), test.clone());
        NewCall {
            name: CallNames::new(&program).of(&test, &tree, node),
            place: Place {
                test: test.clone(),
                method,
                span: [node.into(), tree.end(node).into()],
                counts: vec![1; lines.len()],
                callees: Some(tree.children(node).count() as u32),
                depth: Some(tree.outwards(node).count() as u32 - 1),
                ..Place::default()
            },
            lines: lines.into_iter().collect(),
            call: RecordedCall { method, test, values, node: Some(node), ..RecordedCall::default() },
            ..NewCall::default()
        }
    };
    let calls = recorded.iter().map(call).collect();
    let ran = BTreeSet::from_iter(tree.routes().iter().flat_map(|route| program.lines_of(route.method)));
    let lines = ran.into_iter().map(|line| (line, std::array::from_fn(|_| 400))).collect();
    let delivery = Delivery {
        run: Some(Run { test, lines, ..Run::default() }),
        tree: Some(tree),
        calls,
        steps: Vec::new(),
    };
    let store = RunStore::create(&folder.path().join("runs")).unwrap();
    store.append(&delivery).unwrap();
    case.runs = Some(Arc::new(store));
    case.add(delivery);
    (case, folder)
}

/// `Months.length` in the seventh round.
const ASKED: (NodeId, &str) = (15, "29");

#[test]
fn the_tree_opens_at_the_question_with_its_loop_folded() {
    let (case, _folder) = with_run(&[ASKED]);
    let mut screen = Screen::new(app(case), 80, 30);
    screen.press("t").shows("Months.length(15) → 29").shows("×92 Day.next").shows("×239 Day.next");
    assert_snapshot!("tree", screen.shows("thread 2: Day.toString").shows("7 calls left out").text());
    screen.press("i").shows("✗");
    assert_eq!(screen.verdicts(), [Incorrect]);
    screen.press("?\x1b").shows("Calls of").press("\x1b").shows("Result");
}

#[test]
fn keys_go_to_callers_siblings_and_matches() {
    let (case, _folder) = with_run(&[ASKED, (203, "leap day")]);
    let mut screen = Screen::new(app(case), 130, 40);
    let mut after = |keys| screen.press(keys).app.reader.node();
    assert_eq!(after("t/LEAP D\n"), Some(203));
    assert_eq!(after("←"), Some(202));
    assert_eq!(after("["), Some(200));
    assert_eq!(after("]]→→"), Some(205));
    assert_eq!(after("T."), Some(207));
    assert_eq!(after(",,"), Some(203));
    assert_eq!(after("←←←"), Some(1));
    assert_eq!(after("jj→"), Some(4));
    screen.shows("340 of Months.length").press("/nothing\n").shows("no call with \"nothing\"");
}

#[test]
fn any_recorded_call_takes_an_answer_and_no_other_row_does() {
    let (case, _folder) = with_run(&[(0, "a day"), ASKED]);
    let mut screen = Screen::new(app(case), 80, 24);
    screen.press("tgc").shows("No call is chosen").press("jc");
    screen
        .press("jc")
        .shows("cannot be recorded")
        .press("\n")
        .shows("steps of this run have not been recorded");
    // A key that comes with the move has not seen the call.
    screen.burst(&[key('k'), key('i')]);
    assert_eq!(screen.verdicts(), [Correct]);
    assert_eq!(screen.app.case.call(screen.app.bug.applied()[0].candidate).unwrap().node, Some(0));
}

#[test]
fn an_answer_can_point_at_a_value() {
    let (case, _folder) = with_run(&[ASKED]);
    let mut screen = Screen::new(app(case), 80, 24);
    let mut pointed =
        |keys| screen.press(keys).app.bug.applied().first().map(|it| (it.verdict, it.value.clone().unwrap()));
    assert_eq!(pointed("pa"), None);
    assert_eq!(pointed("i"), Some((Incorrect, "result".into())));
    assert_eq!(pointed("upka"), Some((WrongInput, "n".into())));
    assert_eq!(pointed("upGi"), Some((Incorrect, "missing".into())));
}

#[test]
fn it_fits_any_window_and_says_when_there_is_no_run() {
    for (width, height) in [(40, 14), (60, 18), (120, 14), (200, 60)] {
        let (case, _folder) = with_run(&[ASKED]);
        Screen::new(app(case), width, height).press("tp").shows("29").press("\x1bGg→T").shows("Calls of");
    }
    Screen::new(app(calls::februaries(1)), 80, 24).press("t").shows("holds no recorded run");
}

fn with_posterior(recorded: &[(NodeId, &str)]) -> (Screen, TempDir) {
    let (case, folder) = with_run(recorded);
    let settings = Settings { formula: Formula::Posterior, metric: Metric::Gain, ..Settings::default() };
    let bug = Debugging::new(Arc::new(case), Answers::default(), settings);
    (Screen::new(App::new(bug, Preferences::default()), 80, 24), folder)
}

/// A call of `next` and one of `length` are the only recorded ones within `plusDays`, which has been called wrong.
fn asked_about_callees() -> (Screen, TempDir) {
    let (mut screen, folder) = with_posterior(&[(1, "a day"), (14, "the next"), (203, "28")]);
    assert!(screen.app.save(Applied::new(0, Incorrect)));
    screen.app.follow_up(0, &[]);
    screen.app.follow_cursor();
    (screen, folder)
}

#[test]
fn one_key_picks_the_wrong_callee_and_the_search_ends_on_a_line() {
    let (mut screen, folder) = asked_about_callees();
    assert_snapshot!("callees", screen.text());
    screen.press("32").shows("Found: Months.length, as you called it wrong");
    assert_eq!(Vec::from_iter(screen.app.bug.applied().iter().map(|it| it.candidate)), [0, 2]);
    screen.press("F").shows("Given n = 203, it returned 28, which is wrong. The likeliest cause is line");
    let file = folder.path().join("fault.md");
    let typed = format!("E{}{}\n", "\x08".repeat(8), file.display());
    screen.press(&typed).shows("Wrote").press(&typed).shows("exists");
    assert!(std::fs::read_to_string(file).unwrap().contains("\n    Given n = 203, it returned 28"));
}

#[test]
fn a_long_outcome_of_a_callee_gets_a_row_of_its_own() {
    let long = "Thursday, the first of March in the year 1800, at noon by the sun.";
    let (mut screen, _folder) = with_posterior(&[(1, "a day"), (14, long), (203, "28")]);
    assert!(screen.app.save(Applied::new(0, Incorrect)));
    screen.app.follow_up(0, &[]);
    screen.app.follow_cursor();
    screen.shows(&format!("│     → {long}")).shows("2 Months.length(203)  ").shows("│     → 28");
}

#[test]
fn one_key_says_that_no_callee_is_wrong() {
    let (mut screen, _folder) = asked_about_callees();
    assert_eq!(screen.shows("0 none is wrong").press("0").verdicts(), [Incorrect, Correct, Correct]);
    assert!(screen.app.reader.lenses.is_empty());
}

#[test]
fn answers_that_disagree_are_shown_together_and_asked_again() {
    let (mut screen, _folder) = with_posterior(&[(14, "29 February"), (15, "29 February")]);
    // The caller only hands on what its callee gave.
    assert!(screen.app.save(Applied::new(0, Correct)));
    assert!(screen.app.save(Applied::new(1, Incorrect)));
    screen.app.follow_up(1, &[]);
    screen.app.follow_cursor();
    screen
        .shows("These answers disagree")
        .shows("Day.next(14) → 29 February")
        .shows("Months.length(15) → 29");
    let is_caller_first = screen.app.reader.candidate() == Some(0);
    assert_eq!(screen.press(if is_caller_first { "i" } else { "ji" }).verdicts(), [Incorrect, Incorrect]);
    assert!(screen.app.reader.lenses.is_empty());
}

/// `plusDays` counts to two in a loop on its second line, and returns that on its last.
fn with_steps() -> (Screen, TempDir) {
    use crate::run::steps::{self, Call, Dependence, Edge, Kind, Loop, MethodName, Site, Step, Trace};

    let (case, folder) = with_run(&[(0, "a day")]);
    let (test, program) = (&case.spectrum.runs[0].test, &case.spectrum.program);
    let id = case.tree(test).unwrap().unwrap().method(1);
    let (method, mut trace) = (program.method(id), Trace::default());
    let [first, looping, .., last] = method.lines[..] else { panic!("plusDays has a loop") };
    let loops = vec![Loop { line: looping, instructions: 1..5 }];
    trace.outline.methods.push(MethodName {
        name: method.name.clone(),
        id: Some(id),
        loops,
        ..MethodName::default()
    });
    let site = |instruction, line, kind, text: &str| Site {
        method: 0,
        instruction,
        line,
        line_id: None,
        kind,
        text: text.into(),
    };
    trace.outline.sites = vec![
        site(0, first, Kind::Parameter, "days"),
        site(2, looping, Kind::Compute, "total + 1"),
        site(3, looping, Kind::Local, "total"),
        site(6, last, Kind::Return, "total"),
    ];
    for (step, (site, value)) in (0u32..).zip([(0, 14), (1, 1), (2, 1), (1, 2), (2, 2), (3, 2)]) {
        trace.steps.push(Step { site, call: 0, edges: trace.edges.len() as u32, values: step });
        trace.edges.extend(step.checked_sub(1).map(|from| Edge { from, dependence: Dependence::Data }));
        trace.values.push(steps::Value::Integer(value));
    }
    trace.calls.push(Call { number: 1, steps: 0..6, ending: Some(5), own_lines: !0, ..Call::default() });
    case.run_store().unwrap().put_trace(test, Arc::new(trace)).unwrap();
    (Screen::new(app(case), 80, 24), folder)
}

#[test]
fn the_trace_gives_a_call_its_values_its_rounds_and_their_origins() {
    let (mut screen, _folder) = with_steps();
    screen.press("tj").shows("Day.plusDays(14) → 2").press("\n").shows("given days = 14");
    screen.shows("round 1 of 2 · total = 1").press("]").shows("round 2 of 2 · total = 2");
    screen.press("]").shows("no other round").press("\x1bO").shows("Origin of 2").shows("total = 2");
    // A line of the chain opens in its own round, and in the tree.
    assert_snapshot!("steps", screen.press("\n").shows("round 2 of 2").text());
    assert_eq!(screen.press("t").app.reader.node(), Some(1));
    // The trace has no such call, so it lends that one no values.
    screen.press("→→").shows("Day.next(…)").press("\n").shows("did not make this call in the same way");
}
