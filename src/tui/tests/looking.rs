//! What the screen looks like.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use insta::assert_snapshot;
use proptest::prelude::*;

use super::*;
use crate::case::Script;
use crate::java::parse_test_method;
use crate::spectrum::Program;

/// The demo, with every candidate given this body.
fn demo_with_body(body: &str) -> Case {
    let test = parse_test_method("T::t", &format!("@Test\npublic void t() {{\n{body}\n}}"));
    let mut case = demo();
    case.questions.fill(Some(Script { test, ..Script::default() }.question()));
    case
}

fn mouse(kind: MouseEventKind, row: u16) -> Event {
    Event::Mouse(MouseEvent { kind, column: 20, row, modifiers: KeyModifiers::NONE })
}

#[test]
fn snapshots() {
    for (name, keys) in [
        ("question", ""),
        ("after_an_answer", "i"),
        ("code", "i/leap\n\n"),
        ("lines", "il"),
        ("history", "icsh"),
        ("why", "iw"),
        ("failing", "f"),
        ("help", "?"),
    ] {
        assert_snapshot!(name, Screen::demo().press(keys).text());
    }
    assert_snapshot!("wide", Screen::new(app(demo()), 140, 40).press("ic").text());
    let without_sources = Case { source_roots: Vec::new(), ..demo() };
    assert_snapshot!("without_sources", Screen::new(app(without_sources), 80, 24).press("\n").text());
}

#[test]
fn a_long_test_opens_at_its_first_oracle_and_scrolls() {
    let calls = |range: std::ops::Range<u32>| range.map(|n| format!("step({n});\n")).collect::<String>();
    let body = format!("{}assertTrue(early());\n{}assertTrue(late());", calls(0..40), calls(40..80));
    let mut screen = Screen::new(app(demo_with_body(&body)), 80, 24);
    assert!(!screen.shows("assertTrue(early());").text().contains("assertTrue(late());"));
    screen.burst(&vec![mouse(MouseEventKind::ScrollDown, 6); 40]);
    screen.shows("assertTrue(late());").press(&"K".repeat(20)).shows("step(0);");
}

#[test]
fn every_claim_can_be_brought_into_view() {
    let body: String = (0..30).map(|n| format!("assertEquals({n}, A.get({n}));\n")).collect();
    Screen::new(app(demo_with_body(&body)), 80, 24).press(&"J".repeat(30)).shows("A.get(28) returns 28");
}

#[test]
fn the_wheel_and_a_click_choose_a_suspect() {
    let mut screen = Screen::demo();
    screen.burst(&[mouse(MouseEventKind::ScrollDown, 18)]);
    assert_eq!(screen.app.suspects.cursor, 1);
    screen.burst(&[mouse(MouseEventKind::Down(MouseButton::Left), 20)]);
    assert_eq!(screen.app.suspects.cursor, 3);
}

#[test]
fn control_characters_are_shown() {
    let mut case = demo_with_body("assertEquals(\"\x1b[2J\", A.b());");
    let spectrum = Arc::make_mut(&mut case.spectrum);
    let mut methods = spectrum.program.methods().to_vec();
    methods.iter_mut().for_each(|method| method.name.push('\x07'));
    spectrum.program = Arc::new(Program::new(methods));
    spectrum.candidates.iter_mut().for_each(|candidate| candidate.name.push('\r'));
    Screen::new(app(case), 80, 24).shows("assertEquals(\"␛[2J\"").shows("␇").shows("␍");
}

#[test]
fn source_is_coloured() {
    let mut screen = Screen::demo();
    screen.text();
    let keyword = screen.app.theme.keyword.fg;
    let cells = screen.terminal.backend().buffer().content.iter();
    let keywords: String = cells.filter(|cell| Some(cell.fg) == keyword).map(|cell| cell.symbol()).collect();
    assert!(keywords.contains("public") && keywords.contains("new"), "{keywords}");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 30,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        ..Default::default()
    })]

    #[test]
    fn any_keys_at_any_size_leave_a_way_back_to_the_answers(
        width in 0u16..150,
        height in 0u16..45,
        keys in "[ciasSouvh+jkgG/lm\ndJKwf!r?\x1b日]{0,40}",
    ) {
        static DEMO: std::sync::LazyLock<Case> = std::sync::LazyLock::new(demo);
        let mut screen = Screen::new(app(DEMO.clone()), width, height);
        screen.press(&keys);
        let mut screen = Screen { now: screen.now, ..Screen::new(screen.app, 80, 24) };
        screen.press("\x1b\x1b").press(&"u".repeat(keys.len())).shows("Question 1 of");
    }
}
