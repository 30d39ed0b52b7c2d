//! Input past the limits is refused, under a cap on memory and on processor time.
#![cfg(target_os = "linux")]

use std::path::Path;
use std::process::{Command, Output};

use crate::support::{FDG, Home};
use crate::{assert_says, bzip2, gzip, small_case, tar_header};

fn under_cap(home: &Home, command: &str, case: &Path) -> Output {
    let mut shell = Command::new("sh");
    shell.args(["-c", "ulimit -v 1000000 && ulimit -t 60 && exec \"$@\"", "sh", FDG, command]).arg(case);
    shell.envs(home.environment()).env("RAYON_NUM_THREADS", "2").output().unwrap()
}

#[track_caller]
fn assert_refused_under_cap(home: &Home, case: &Path, phrases: &[&str]) {
    assert_says(&under_cap(home, "rank", case), 1, phrases);
}

/// A small gzip file of `start`, and then two gigabytes of `filler`.
fn swelling(start: &str, filler: &str) -> Vec<u8> {
    let megabyte = gzip(filler.repeat((1 << 20) / filler.len()).as_bytes());
    [gzip(start.as_bytes()), megabyte.repeat(2048)].concat()
}

#[test]
fn a_report_past_a_limit_is_refused() {
    let class = "<coverage><packages><class filename='x'>";
    for (content, phrase) in [
        (swelling("<coverage><packages>", "<a>"), "nest past the limit of 256"),
        (swelling("<coverage><packages name='", "a"), "limit of 128 MiB"),
        (swelling("TN:\nSF:", "a"), "limit of 128 MiB"),
        (swelling(class, "<line number=\"1\" hits=\"1\"/>"), "limit of 10000000 lines"),
    ] {
        let home = Home::new();
        let case = small_case(&home);
        home.write("case/coverage/a.T#big.xml", content);
        assert_refused_under_cap(&home, &case, &["a.T#big.xml", phrase]);
    }
}

#[test]
fn entities_are_never_expanded_and_a_dtd_is_never_read() {
    let home = Home::new();
    let case = small_case(&home);
    let dtd = home.write("outside.dtd", "<!ENTITY name 'from outside'>");
    let body = crate::report(&[1, 2], &[]).replace("calc.py", "&name;");
    home.write(
        "case/coverage/a.T#fails.xml",
        format!("<!DOCTYPE coverage SYSTEM '{}'>{body}", dtd.display()),
    );
    assert_eq!(crate::ranking(&home, &case, &[])[0]["file"], "&name;");
    let nested: String =
        (1..30).map(|level| format!("<!ENTITY e{level} '&e{0};&e{0};'>", level - 1)).collect();
    for entities in
        [format!("<!ENTITY name SYSTEM '{}'>", dtd.display()), format!("<!ENTITY e0 'a'>{nested}")]
    {
        home.write("case/coverage/a.T#fails.xml", format!("<!DOCTYPE coverage [{entities}]>{body}"));
        assert_refused_under_cap(&home, &case, &["a.T#fails.xml", "never expands"]);
    }
}

#[test]
fn an_archive_or_a_source_past_its_limit_is_refused() {
    let home = Home::new();
    let case = small_case(&home);
    let zeros = bzip2(&vec![0; 1 << 20]).repeat(2048);
    let archive =
        home.write("case/tests.tar.bz2", [bzip2(&tar_header("A_ESTest.java", 2 << 30)), zeros].concat());
    assert_refused_under_cap(&home, &case, &["tests.tar.bz2", "limit of 256 MiB"]);
    std::fs::remove_file(archive).unwrap();
    home.write("case/A_ESTest.java", swelling("class A_ESTest {", " "));
    assert_refused_under_cap(&home, &case, &["A_ESTest.java", "limit of 16 MiB"]);
}

#[test]
fn of_a_vast_java_file_only_the_tests_with_reports_are_parsed() {
    let home = Home::new();
    let case = small_case(&home);
    let body = "int[] a=new int[9]; a[0]=1;a[1]=(-2);a[2]=3; assertEquals(1,Cart.f(a,1,2));";
    let class = |tests: String| {
        home.write("case/Big_ESTest.java", format!("package a;\npublic class Big_ESTest {{\n{tests}}}\n"))
    };
    class(
        (0..115_000)
            .map(|it| format!("@Test public void test{it}() throws Throwable {{ {body} }}\n"))
            .collect(),
    );
    home.write("case/coverage/a.Big_ESTest#test70000.xml", crate::report(&[2], &[1, 3]));
    let output = under_cap(&home, "next", &case);
    assert_says(&output, 0, &["left out 114999 generated tests"]);
    assert!(String::from_utf8_lossy(&output.stdout).contains("a.Big_ESTest::test70000"));
    class(format!("@Test public void test70000() {{ {} }}", body.repeat(150_000)));
    assert_says(&under_cap(&home, "rank", &case), 0, &["Big_ESTest.java", "limit of 1 MiB"]);
}

#[test]
fn folders_nest_only_so_deep() {
    let home = Home::new();
    let case = small_case(&home);
    home.write(&format!("case/{}file", "d/".repeat(70)), "");
    assert_refused_under_cap(&home, &case, &["nest past the limit of 64"]);
}

#[test]
fn a_small_spectrum_file_cannot_ask_for_a_vast_matrix() {
    let home = Home::new();
    let tests: Vec<_> = (0..100_000)
        .map(|test| format!(r#"{{"name":"{test}","outcome":"fail","covers":[[0,499999]]}}"#))
        .collect();
    let (tests, lines) = (tests.join(","), ["1"; 500_000].join(","));
    let method = format!(r#"{{"class":"","name":"","descriptor":"","file":"","lines":[{lines}]}}"#);
    let file = format!(r#"{{"format":"fdg-spectrum","version":1,"tests":[{tests}],"methods":[{method}]}}"#);
    assert_refused_under_cap(&home, &home.write("vast.json", file), &["vast.json", "limit of 4 GiB"]);
    let smaller = std::fs::read_to_string(home.path("vast.json")).unwrap().replace(&lines, &lines[..199_999]);
    let smaller = home.write("smaller.json", smaller.replace("499999", "99999"));
    assert_refused_under_cap(&home, &smaller, &["smaller.json", "ulimit -v"]);
    let nested = home.write("nested.json", format!(r#"{{"version":{}"#, "[".repeat(100_000)));
    assert_refused_under_cap(&home, &nested, &["nested.json", "recursion limit"]);
}
