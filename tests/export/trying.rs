//! From a red test to exported ones, by way of a fix that holds.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::Home;
use crate::{files_in, jdk, stdout};

const SECRET: &str = "hunter2hunter2";
const FIXES: [(&str, &str); 4] =
    [("at = 1", "at = 0"), ("count / 10", "count / 12"), (" + \"!\"", ""), ("count > 0", "count < 0")];

#[test]
#[ignore = "needs a JDK"]
fn answers_become_tests_that_tell_the_fix_from_the_bug() {
    let home = Home::new();
    let shop = home.copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/export/shop"), "shop");
    let libraries = jdk::class_path(
        &home,
        &[
            "org.junit.jupiter:junit-jupiter-engine:5.10.2",
            "org.junit.platform:junit-platform-launcher:1.10.2",
            "org.mockito:mockito-core:4.11.0",
        ],
    );
    let compile = |from: &str, to: &str| {
        let mut javac = Command::new("javac");
        javac.current_dir(&shop).args(["-g", "-Xlint:all,-path,-classfile", "-Werror", "-d", to]);
        let sources = files_in(&shop.join(from)).into_iter().map(|file| format!("{from}/{file}"));
        fs::create_dir_all(shop.join(to)).unwrap();
        jdk::run(javac.args(["-cp", &format!("classes:{libraries}")]).args(sources));
    };
    let fdg = |command: &str, args: &[&str]| {
        let mut fdg = home.fdg();
        fdg.current_dir(&shop).env("SHOP_KEY", SECRET).arg(command).args(args);
        fdg
    };
    compile("main", "classes");
    compile("test", "test-classes");
    let parts = ["--classes=classes", "--test-classes=test-classes", "--classpath", &libraries];
    fdg("collect", &parts).args(["--generator=calls", "--out=case"]).assert().success();

    let answer = |call: &str, words: &[&str]| {
        let test = if call.contains("::") {
            format!("shop.StaticsTest{call}")
        } else {
            format!("shop.BasketTest::checksOut/{call}")
        };
        fdg("answer", &["case", &test]).args(words).assert()
    };
    let refusal = answer("::signs/Basket.check#1", &["incorrect", "--expected=0"]).failure();
    assert!(String::from_utf8_lossy(&refusal.get_output().stderr).contains("is void"));
    answer("Basket.sum#1", &["incorrect", "--expected=300"]).success();
    answer("Basket.setPostage#1", &["correct"]).success();
    for call in
        ["Basket.pay#1", "::signs/Basket.check#1", "::counts/Basket.dozens#1", "::signs/Basket.header#1"]
    {
        answer(call, &["incorrect"]).success();
    }
    let early = stdout(&mut fdg("export", &["case", "--tests=early"]));
    assert!(early.contains("Not tried: "), "{early}");

    let program = shop.join("main/shop/Basket.java");
    let fixed =
        FIXES.iter().fold(fs::read_to_string(&program).unwrap(), |text, (from, to)| text.replace(from, to));
    fs::write(program, fixed).unwrap();
    compile("main", "classes");
    fdg("recheck", &["case"]).assert().success();
    let output = fdg("export", &["case", "--tests=out"]).assert().success().get_output().clone();
    let written = fs::read_to_string(shop.join("out/shop/Basket_Calls_LabelledTest.java")).unwrap();
    assert!(!written.contains(SECRET));
    let [said, warned] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    insta::assert_snapshot!(format!("{said}\n{warned}\n{written}"));
    compile("out", "out-classes");
}
