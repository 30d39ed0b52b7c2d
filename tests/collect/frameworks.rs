//! Which tests are found, and what each covers.

use std::path::PathBuf;

use crate::collected::{Collected, collect, edit, give_build, project};
use crate::support::Home;
use crate::support::java::jdks;

fn copy_of(home: &Home, name: &str, build: Option<&str>) -> PathBuf {
    let folder = home.copy(&project(name), name);
    build.inspect(|file| give_build(&folder, file));
    folder
}

#[test]
#[ignore = "needs a JDK and Maven"]
fn junit_3_4_and_5_on_every_jdk_with_and_without_a_build() {
    for (jdk, build) in jdks().into_values().flat_map(|jdk| [(jdk.clone(), None), (jdk, Some("pom.xml"))]) {
        let home = Home::new();
        let folder = copy_of(&home, "frameworks", build);
        let case =
            Collected::by(&home, collect(&home, &[&folder, &"--generator=none"]).env("JAVA_HOME", jdk));
        assert_eq!(
            case.names_with("tests", "outcome"),
            [
                "shop.FiveTest$BadSetUp::(class) fail",
                "shop.FiveTest$Basket::empty pass",
                "shop.FiveTest::half[1] pass",
                "shop.FiveTest::half[2] fail",
                "shop.FiveTest::items[1] pass",
                "shop.FiveTest::items[2] pass",
                "shop.FourTest$Halves::half[0] pass",
                "shop.FourTest$Halves::half[1] fail",
                "shop.FourTest::full pass",
                "shop.FourTest::onAnotherThread pass",
                "shop.ThreeTest::testPrice pass",
                "shop.ThreeTest::testUnknownItem fail",
            ]
        );
        case.says("15 tests, 4 failed, 3 skipped");
        case.says("2 groups of tests could not be run");

        assert!(!case.stderr.contains("the build's report"), "{}", case.stderr);
        assert!(case.test("shop.FiveTest::half[2]")["parameters"].as_str().unwrap().starts_with("[2] "));

        let thrown = case.test("shop.ThreeTest::testUnknownItem");
        assert!(thrown["message"].as_str().unwrap().starts_with("java.lang.ArrayIndexOutOfBoundsException"));
        assert!(thrown["trace"].as_str().unwrap().starts_with("\tat shop.Till.price(Till.java:16)"));

        let marks = |test| case.marks(test, &project("frameworks/src/main/java/shop/Till.java"));
        assert_eq!(marks("shop.ThreeTest::testUnknownItem"), ["runs once", "before the throw", "throws"]);
        assert_eq!(marks("shop.FiveTest::half[2]"), ["runs once", "half", "opens"]);
        assert_eq!(marks("shop.FiveTest$Basket::empty"), ["runs once", "adds up", "opens"]);
        assert_eq!(marks("shop.FourTest::full"), ["runs once", "opens"]);
        assert_eq!(marks("shop.FourTest$Halves::half[1]"), ["runs once", "half"]);
        assert!(marks("shop.FourTest::onAnotherThread").contains(&"after the throw".to_owned()));
        // Whichever ran first also ran the initialisers of the enum and of the switch.
        let lines = |test| case.lines(case.test(test));
        assert_eq!(lines("shop.FiveTest::half[1]"), lines("shop.FiveTest::half[2]"));
    }
}

#[test]
#[ignore = "needs a JDK, Maven and Gradle"]
fn a_test_that_ends_its_jvm_costs_that_test_alone() {
    [None, Some("pom.xml"), Some("build.gradle")].into_iter().for_each(survives_hostile_tests);
}

fn survives_hostile_tests(build: Option<&str>) {
    let home = Home::new();
    let folder = copy_of(&home, "hostile", build);
    // Surefire's own orders come that way.
    build.inspect(|_| edit(&folder.join("src/main/java/rough/Rough.java"), "System.in.read();", ""));
    let case =
        Collected::by(&home, &mut collect(&home, &[&folder, &"--generator=none", &"--test-timeout=10"]));
    assert_eq!(
        case.names_with("tests", "outcome"),
        [
            "rough.FiveTest::acts[1] pass",
            "rough.FiveTest::acts[2] fail",
            "rough.FiveTest::acts[4] pass",
            "rough.FiveTest::behaves pass",
            "rough.FourTest::aHangs fail",
            "rough.FourTest::bInitialises fail",
            "rough.FourTest::cInitialisesAgain fail",
            "rough.FourTest::dMeddles pass",
            "rough.ThreeTest::first pass",
            "rough.ThreeTest::last pass",
        ]
    );
    case.says("rough.FiveTest::acts[3] is left out");
    case.says("rough.ThreeTest::halt is left out");
    let marks = |test| case.marks(test, &project("hostile/src/main/java/rough/Rough.java"));
    assert_eq!(marks("rough.FourTest::aHangs"), ["hangs"]);
    assert_eq!(marks("rough.FiveTest::acts[2]"), ["exits"]);
    assert_eq!(marks("rough.FourTest::cInitialisesAgain"), ["initialiser throws"]);
}

#[test]
#[ignore = "needs a JDK, Maven and Gradle"]
fn patterns_pick_tests() {
    [None, Some("pom.xml"), Some("build.gradle")].into_iter().for_each(picks_by_patterns);
}

fn picks_by_patterns(build: Option<&str>) {
    let home = Home::new();
    let args: [&dyn AsRef<_>; 4] = [
        &copy_of(&home, "frameworks", build),
        &"--generator=none",
        &"--test=FiveTest::half,*Halves",
        &"--test=shop.ThreeTest#*Price",
    ];
    let names = Collected::by(&home, &mut collect(&home, &args)).names_with("tests", "");
    let expected = [
        "FiveTest::half[1]",
        "FiveTest::half[2]",
        "FourTest$Halves::half[0]",
        "FourTest$Halves::half[1]",
        "ThreeTest::testPrice",
    ];
    assert_eq!(names, expected.map(|name| format!("shop.{name} -")));
}

/// Probes make some jumps too long and some methods too large, and need wider operands past 32,767 lines.
#[test]
#[ignore = "needs a JDK"]
fn huge_methods_and_programs_still_run() {
    let home = Home::new();
    let method = |name: &str, lines: usize| {
        format!(
            "static int {name}(int n) {{ if (n >= 0) {{\n{}}} switch (n) {{ case 1: case 2: case 3: n--; }} return n; }}\n",
            "n++;\n".repeat(lines)
        )
    };
    let filler: String = (0..11).map(|index| method(&format!("filler{index}"), 2500)).collect();
    let last = "static String last(boolean b) {\nreturn new String(b ? \"yes\"\n: \"no\"); // no\n}";
    let program = format!("class Big {{ {filler}{}{}{last} }}", method("far", 4000), method("large", 9000));
    let file = home.write("src/main/java/Big.java", program);
    let body = "assertEquals(15500, Big.filler9(Big.large(Big.far(0)))); fail(Big.last(false));";
    home.write(
        "src/test/java/BigTest.java",
        format!(
            "public class BigTest extends junit.framework.TestCase {{ public void testAll() {{ {body} }} }}"
        ),
    );
    let case = Collected::by(&home, &mut collect(&home, &[&"--generator=none"]));
    case.says("testAll: no");
    case.says("Big.far has no room");
    case.says("Big.large has no room");
    assert_eq!(case.marks("BigTest::testAll", &file), ["no"]);
    assert_eq!(case.lines(case.test("BigTest::testAll")).len(), 15500 + 3 * 2 + 2);
}
