//! `--generator nearby`, through the real binary and a real JDK.

mod shop;
#[path = "../support/mod.rs"]
mod support;

use std::collections::HashSet;
use std::fs;

use shop::{Collected, JUNIT_4, JUNIT_5, Shop};

/// Answers each question as the fixed version would, and gives the faulty method's rank before and after.
fn ranks_of_the_fault(shop: &Shop, collected: &Collected) -> [u64; 2] {
    let fdg = |command: &str| {
        let mut fdg = shop.home.fdg();
        fdg.arg(command).arg(&collected.case).args(["--metric", "gain", "--formula", "posterior"]);
        fdg
    };
    let rank = || {
        let report = support::json(fdg("rank").args(["--format", "json"]));
        let faulty = report["ranking"].as_array().unwrap().iter().find(|row| row["method"] == "cents");
        faulty.unwrap()["rank"].as_u64().unwrap()
    };
    let before = rank();
    while let Some(name) = support::json(fdg("next").args(["--format", "json"]))["test"].as_str() {
        let is_incorrect = collected.incorrect.contains(name);
        fdg("answer").args([name, if is_incorrect { "incorrect" } else { "correct" }]).assert().success();
    }
    [before, rank()]
}

#[test]
#[ignore = "needs a JDK"]
fn it_sees_through_fixtures_and_helpers_and_brings_the_fault_into_the_top_two() {
    let shop = Shop::new("tests", JUNIT_4);
    let collected = shop.collect("CartTest::throughFixturesAndHelpers", "case");
    let all = &collected.candidates;

    assert!(all.iter().any(|test| test.mentions("cart.add(") && test.mentions("cart.total()")), "{all:#?}");
    assert!(all.iter().any(|test| test.variation.starts_with("Tax.TENTH → Tax.FIFTH in setTax")), "{all:#?}");
    // Of two calls alike, a note says which it changed.
    let names_the_call = |note: &str| note.contains(" in the 1st add") || note.contains(" in the 2nd add");
    assert!(all.iter().any(|test| names_the_call(&test.variation)), "{all:#?}");
    for test in all {
        let assertions =
            test.body.iter().filter(|line| line.starts_with("assert") || line.starts_with("fail("));
        assert_eq!(assertions.count(), 1, "{test:#?}");
    }
    // Each variant that shows the fault also runs `total`. Only a question about a call can part the two.
    let [before, after] = ranks_of_the_fault(&shop, &collected);
    assert!(before > 3 && after <= 2, "from {before} to {after}");
}

#[test]
#[ignore = "needs a JDK"]
fn by_default_it_leaves_to_calls_what_they_can_find() {
    let shop = Shop::new("tests", JUNIT_4);
    let collected = shop.collect_by_default("CartTest::throughFixturesAndHelpers", "case");

    assert_eq!(collected.candidates, []);
    assert!(collected.warnings.contains("Nearby: not needed"), "{}", collected.warnings);
    assert_eq!(ranks_of_the_fault(&shop, &collected)[1], 1);
}

#[test]
#[ignore = "needs a JDK"]
fn it_never_asks_the_failing_assertion_and_repeats_itself_exactly() {
    let shop = Shop::new("tests", JUNIT_4);
    let collected = shop.collect("CartTest::oneCall", "case");
    let all = &collected.candidates;

    assert!(all.iter().any(|test| test.incorrect && test.variation.starts_with(r#""$3.5" → ""#)), "{all:#?}");
    assert!(!all.iter().any(|test| test.mentions(r#"Prices.parse("$3.5")"#)), "{all:#?}");
    assert!(!all.iter().any(|test| test.mentions("assertEquals(305, Prices.parse(\"$")), "{all:#?}");
    assert_eq!(all.iter().map(|test| &test.body).collect::<HashSet<_>>().len(), all.len());
    assert_eq!(shop.collect("CartTest::oneCall", "elsewhere").candidates, *all);
    assert_eq!(shop.collect("CartTest::oneCall", "case").candidates, *all);
}

#[test]
#[ignore = "needs a JDK"]
fn where_a_test_cannot_be_repeated_it_says_why_once() {
    let shop = Shop::new("tests", JUNIT_4);
    let Collected { candidates, warnings, .. } = shop.collect("UnrepeatableTest", "all");
    assert_eq!(candidates, []);
    assert_eq!(warnings.matches("nearby ").count(), 1, "{warnings}");
    assert!(warnings.contains("nearby cannot work from 3 failing tests, such as shop."), "{warnings}");

    for (test, reason) in [
        ("withALambda", "it uses a lambda, which a generated test cannot repeat"),
        ("afterSetUpThatCannotBeWritten", "it uses an anonymous class"),
        ("readsAFileOfTheProject", "it fails in another way, with NoSuchFileException"),
    ] {
        let warnings = shop.collect(&format!("UnrepeatableTest::{test}"), test).warnings;
        assert!(warnings.contains(reason), "{warnings}");
    }
}

#[test]
#[ignore = "needs a JDK"]
fn a_link_of_a_chain_is_in_each_variant_or_in_its_note() {
    let all = Shop::new("tests", JUNIT_4).collect("CartTest::throughAChainOfCalls", "case").candidates;

    assert!(all.iter().any(|test| test.incorrect && test.mentions(".total()")), "{all:#?}");
    for test in all.iter().filter(|test| !test.variation.contains("ends at")) {
        assert!(test.mentions(".count(") || test.variation.contains("count"), "{test:#?}");
    }
}

#[test]
#[ignore = "needs a JDK"]
fn it_observes_what_the_test_captured_of_the_standard_output() {
    let all = Shop::new("tests", JUNIT_4).collect("CartTest::printing", "case").candidates;

    let mut about_output =
        all.iter().filter(|test| test.mentions("Cart.print(") && test.mentions(" cents\""));
    assert!(about_output.any(|test| test.incorrect), "{all:#?}");
}

#[test]
#[ignore = "needs a JDK"]
fn it_steps_in_for_calls_and_drops_variants_that_exit_hang_delete_or_differ_from_run_to_run() {
    let shop = Shop::new("tests", JUNIT_4);
    // The test makes one call, so no answer about a call could tell anything.
    let collected = shop.collect_by_default("TillTest", "case");

    let log = fs::read_to_string(collected.case.join("fdg-logs/nearby.log")).unwrap();
    let unmet = Vec::from_iter((11..=19).filter(|key| !log.contains(&format!("pressing {key}."))));
    assert!(unmet.is_empty(), "no variant pressed {unmet:?}");
    assert_eq!(fs::read_to_string(shop.home.path("ledger")).unwrap(), "precious");
    let all = &collected.candidates;
    assert!(all.iter().any(|test| test.mentions(r#""twenty""#)), "{all:#?}");
    assert!(
        all.iter().all(|test| test.mentions(r#"Equals("twenty""#) || test.mentions(r#"Equals("key""#)),
        "{all:#?}"
    );
}

#[test]
#[ignore = "needs a JDK"]
fn it_works_from_junit_3_tests_of_exceptions_and_says_which_test_it_cannot_use() {
    let Collected { candidates: all, warnings, .. } = Shop::new("tests", JUNIT_4).collect("OldTest", "case");

    assert!(all.iter().any(|test| test.variation.starts_with(r#""3.505" → ""#)), "{all:#?}");
    let states_message = |test: &shop::Candidate| test.mentions("expected.getMessage()");
    assert!(all.iter().any(states_message), "{all:#?}");
    assert!(
        all.iter()
            .filter(|test| states_message(test))
            .all(|test| test.variation.ends_with("(from testMessage)"))
    );
    let reason =
        "nearby cannot work from shop.OldTest::testWithoutTheProgram: it calls nothing in the program";
    assert!(warnings.contains(reason), "{warnings}");
}

#[test]
#[ignore = "needs a JDK"]
fn it_works_from_the_failing_invocation_of_a_nested_junit_5_test() {
    let collected = Shop::new("junit5", JUNIT_5).collect("NewTest", "case");
    let all = &collected.candidates;

    assert!(all.iter().any(|test| test.variation.starts_with(r#""$3.5" → ""#)), "{all:#?}");
    assert!(all.iter().any(|test| test.incorrect), "{all:#?}");
}
