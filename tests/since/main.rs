//! `--since`, through the real binary and Git.

mod shop;
mod submodules;
#[path = "../support/mod.rs"]
mod support;

use std::fs;

use predicates::str::contains;
use shop::{Shop, TEST, TILL};

/// A fault in `postage`, a harmless edit to `total`, and a rename and a comment in `discount`.
fn regress(shop: &Shop) {
    shop.edit(TILL, "count <= 2", "count < 2");
    shop.edit(TILL, "count * price", "price * count");
    shop.edit(
        TILL,
        "discount(int goods) {\n        return goods",
        "discount(int sum) { // Why.\n return sum",
    );
}

#[test]
fn bad_input_is_named() {
    let mut shop = Shop::new();
    let refuses = |shop: &Shop, revision: &str, cause: &str| {
        shop.command(&[&format!("--since={revision}")]).assert().code(1).stderr(contains(cause));
    };
    // Neither a newer time nor an untracked log is a change.
    shop.edit(TILL, "shop", "shop");
    shop.home.write("repository/build.log", "");
    refuses(&shop, "main", "the diff is empty");
    for revision in ["mian", "", "--output=written", "^main", "main..main", "main:shop"] {
        refuses(&shop, revision, "unknown revision");
    }

    regress(&shop);
    shop.commit();
    shop.git(&["clone", "-q", "--no-local", "--depth=1", ".", "../shallow"]);
    shop.project = shop.home.path("shallow/shop");
    refuses(&shop, "HEAD~1", "shallow clone");
    fs::remove_dir_all(shop.home.path("shallow/.git")).unwrap();
    refuses(&shop, "HEAD", "not in a Git repository");
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn the_old_version_tells_which_change_broke_the_test_and_answers_overrule_it() {
    let shop = Shop::new();
    regress(&shop);
    let before = shop.contents();
    assert!(shop.collect("none", &[]).contains("add --since HEAD"));
    assert!(shop.ask("rank", &[])["ranking"][0].get("changed").is_none());

    shop.collect("none", &["--since", "main"]);
    assert_eq!(shop.ranking()[..2], ["total*", "postage*"]);
    shop.collect("calls", &["--since", "main"]);
    assert_eq!(shop.changed(), ["postage*", "total*"]);
    assert_eq!(shop.ranking()[0], "postage*");
    assert!(shop.contents() == before);

    shop.collect("calls", &["--since", "main"]);
    let question = shop.ask("next", &["--metric", "gain"]);
    assert!(question.to_string().contains("was 4 at main"), "{question}");
    for (call, answer) in [("postage", "correct"), ("tax", "incorrect")] {
        let call = format!("shop.TillTest::total/Till.{call}#1");
        shop.home.fdg().arg("answer").arg(shop.home.path("case")).args([&call, answer]).assert().success();
    }
    assert_eq!(shop.ranking()[0], "tax");
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn a_generated_test_says_what_it_found_in_the_old_version() {
    let shop = Shop::new();
    shop.edit(TILL, "count <= 2 ? 4 : 5", "count <= 2 ? 6 : 7");
    shop.collect("calls,nearby", &["--since", "main"]);
    let mut told = Vec::new();
    while let Some(test) =
        shop.ask("next", &["--budget=1000"]).as_object().filter(|it| it["test"].is_string())
    {
        told.extend(test.get("was").filter(|_| !test.contains_key("kind")).cloned());
        let name = test["test"].as_str().unwrap();
        shop.home.fdg().arg("answer").arg(shop.home.path("case")).args([name, "skip"]).assert().success();
    }
    assert!(
        told.iter().any(|was| was == "was 4 (now 6) at main" || was == "was 5 (now 7) at main"),
        "{told:?}"
    );
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn changes_count_for_little_where_the_test_failed_before_unless_it_is_new() {
    let shop = Shop::new();
    shop.edit(TILL, "count <= 2", "count < 2");
    shop.commit();
    shop.edit(TILL, "goods >= 100", "goods > 99");
    assert!(shop.collect("calls", &["--since", "HEAD"]).contains("fails with the code of HEAD too"));
    assert_eq!(shop.ranking()[0], "total");

    shop.edit(TEST, "total()", "two()");
    shop.edit(
        TEST,
        "assertEquals(112, Till.total(2, 50));",
        "int due = Till.total(2, 50);\nassertEquals(112, due);",
    );
    assert!(shop.collect("calls", &["--since", "HEAD"]).contains("it lacks the test"));
    assert_eq!(shop.ranking()[0], "discount*");
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn neither_a_lambda_on_an_edited_line_nor_an_edit_that_changes_no_bytecode_is_new_code() {
    let shop = Shop::new();
    shop.edit(TILL, "count <= 2", "count < 2");
    shop.edit(TILL, "count * price", "java.util.stream.IntStream.of(price).map(each -> each * count).sum()");
    shop.commit();
    shop.edit(TILL, ".sum()", ".sorted().sum()");
    shop.edit(TILL, "count < 2", "count < 1 + 1");
    let said = shop.collect("calls", &["--since", "HEAD"]);
    assert!(said.contains("fails with the code of HEAD too"), "{said}");
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn a_new_method_shares_the_blame_of_the_change_that_calls_it() {
    let shop = Shop::new();
    shop.edit(
        TILL,
        "count <= 2 ? 4 : 5;",
        "isSmall(count) ? 4 : 5; }\nstatic boolean isSmall(int count) {\nreturn count < 2;",
    );
    shop.edit(TILL, "net * Rates.TAX / 100;", "share(net); }\nstatic int share(int net) {\nreturn net / 5;");
    shop.collect("calls", &["--since", "main"]);
    let ranking = shop.ask("rank", &[]);
    let score = |method: &str| {
        let rows = ranking["ranking"].as_array().unwrap();
        rows.iter().find(|row| row["method"] == method).unwrap()["score"].as_f64().unwrap()
    };
    assert!(score("isSmall") > 4.0 * score("share"), "{ranking}");
    assert!(score("isSmall") + score("postage") > 0.79, "{ranking}");
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn a_constant_counts_for_its_uses_and_an_untracked_file_is_new_in_a_linked_work_tree() {
    let mut shop = Shop::new();
    shop.git(&["worktree", "add", "-q", "../linked"]);
    shop.project = shop.home.path("linked/shop");
    let file = |name: &str| format!("linked/shop/src/main/java/shop/{name}.java");
    shop.edit(&file("Rates"), "20", "30");
    shop.edit(&file("Till"), "count * price", "Sums.times(count, price)");
    shop.home.write(
        &file("Sums"),
        "package shop; class Sums {\nstatic int times(int a, int b) { return a * b; } }",
    );
    shop.home.write("linked/shop/src/main/resources/rates.txt", "");
    assert!(shop.collect("calls", &["--since", "main"]).contains("shop/src/main/resources/rates.txt"));
    assert_eq!(shop.changed(), ["tax*", "times*", "total*"]);
    assert_eq!(shop.ranking()[0], "tax*");
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn an_old_version_that_does_not_compile_leaves_the_diff() {
    let shop = Shop::new();
    shop.edit(TILL, "count <= 2", "missing");
    shop.commit();
    shop.edit(TILL, "missing", "count < 2");
    assert!(shop.collect("calls", &["--since", "HEAD"]).contains("the diff alone is used: javac failed"));
    assert_eq!(shop.ranking()[0], "postage*");
}
