//! Released jars with real bugs, and another tool's reports.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::collected::{Collected, collect};
use crate::support::java::jar;
use crate::support::{Home, json, shared};

#[test]
#[ignore = "needs ../shared, a JDK and Maven"]
fn every_released_bug_is_collected_with_its_faulty_method_ranked() {
    let bugs: Vec<Value> = serde_json::from_slice(&fs::read(shared("released-bugs.json")).unwrap()).unwrap();
    assert!(!bugs.is_empty());
    let home = Home::new();
    for bug in bugs {
        let text = |key: &str| bug[key].as_str().unwrap();
        let lines = |key: &str| bug[key].as_array().unwrap().iter().map(|line| line.as_str().unwrap());
        let imports: String = lines("imports").map(|name| format!("import {name};\n")).collect();
        let body: String = lines("test").collect();
        let test = format!(
            "public class BugTest {{ @org.junit.Test public void bug() throws Exception {{ {body} }} }}"
        );
        home.write("tests/BugTest.java", format!("import static org.junit.Assert.*;\n{imports}{test}"));
        let jar = jar(&format!("{}:{}", text("artifact"), text("buggy")));
        Collected::by(
            &home,
            &mut collect(&home, &[&"--classes", &jar, &"--test-sources=tests", &"--generator=none"]),
        );

        let ranking = json(home.fdg().arg("rank").arg(home.path("case")).arg("--format=json"));
        let (class, method) = text("faulty").split_once('#').unwrap();
        let is_faulty =
            |ranked: &Value| ranked["class"] == class && ranked["method"] == method && ranked["score"] == 1.0;
        assert!(ranking["ranking"].as_array().unwrap().iter().any(is_faulty), "{}", text("name"));
    }
}

/// The lines that a Cobertura report counts as run, each with its method.
fn cobertura_lines(xml: &str) -> BTreeSet<(String, u64)> {
    let attribute = |tag: &str, name| {
        tag.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap().to_owned()
    };
    let mut lines = BTreeSet::new();
    for class in xml.split("<class").skip(1).filter(|tag| tag.starts_with(' ')) {
        for method in
            class.split("<method").filter(|tag| tag.starts_with(" name") && tag.contains("</method>"))
        {
            let name = attribute(method, "name").replace("&lt;", "<").replace("&gt;", ">");
            let full = format!("{}#{name}{}", attribute(class, "name"), attribute(method, "signature"));
            let tags = method
                .split("</method>")
                .next()
                .unwrap()
                .split("<line")
                .filter(|tag| tag.starts_with(" number"));
            let run = tags.filter(|tag| attribute(tag, "hits") != "0");
            lines.extend(run.map(|tag| (full.clone(), attribute(tag, "number").parse().unwrap())));
        }
    }
    lines
}

#[test]
#[ignore = "needs ../shared and a JDK"]
fn line_sets_agree_with_coberturas_on_the_demo() {
    let home = Home::new();
    home.copy(&shared("demo/project/src"), "src");
    // The demo's generated tests, without the EvoSuite runtime that they would need.
    for class in ["Day", "Months", "Years"] {
        let text =
            fs::read_to_string(shared(&format!("demo/evosuite-tests/calendar/{class}_ESTest.java"))).unwrap();
        let needs_runtime = |line: &&str| {
            ["org.evosuite", "@RunWith", "verifyException("].iter().any(|mark| line.contains(mark))
        };
        let plain: Vec<_> = text.lines().filter(|line| !needs_runtime(line)).collect();
        let plain = plain.join("\n").replace(&format!("extends {class}_ESTest_scaffolding"), "");
        home.write(&format!("src/test/java/calendar/{class}_ESTest.java"), plain);
    }
    let case = Collected::by(&home, &mut collect(&home, &[&"--generator=none"]));
    assert_eq!(case.list("tests").len(), fs::read_dir(shared("demo/coverage")).unwrap().count());
    for test in case.list("tests") {
        let name = test["name"].as_str().unwrap();
        let xml =
            fs::read_to_string(shared(&format!("demo/coverage/{}.xml", name.replace("::", "#")))).unwrap();
        assert_eq!(case.lines(test), cobertura_lines(&xml), "{name}");
    }
}

/// The JVM verifies each class that it links, so one wrong offset among thousands of methods would show.
#[test]
#[ignore = "needs a JDK and Maven"]
fn every_probed_class_of_real_libraries_verifies() {
    const TEST: &str = r#"
        public class LinkTest extends junit.framework.TestCase {
            public void testLinks() throws Exception {
                int count = 0;
                for (java.util.jar.JarEntry entry : java.util.Collections.list(new java.util.jar.JarFile(System.getProperty("jar")).entries())) {
                    if (entry.getName().endsWith(".class") && !entry.getName().contains("-")) {
                        Class.forName(entry.getName().replace(".class", "").replace('/', '.'));
                        count++;
                    }
                }
                fail(count > 100 ? "all linked" : "too few classes");
            }
        }"#;
    let home = Home::new();
    home.write("tests/LinkTest.java", TEST);
    // Java 1.3 with `jsr`, Java 8 with lambdas, and Kotlin.
    for (artifact, version) in [
        ("commons-lang:commons-lang", "2.6"),
        ("org.jsoup:jsoup", "1.10.2"),
        ("org.apache.commons:commons-lang3", "3.17.0"),
        ("org.jetbrains.kotlin:kotlin-stdlib", "1.9.24"),
    ] {
        let jar = jar(&format!("{artifact}:{version}"));
        let property = format!("--jvm-arg=-Djar={}", jar.display());
        let mut command =
            collect(&home, &[&"--classes", &jar, &"--test-sources=tests", &"--generator=none", &property]);
        let collected = Collected::by(&home, &mut command);
        collected.says("all linked");
        // Their static initialisers ran, which only probes can have seen.
        assert!(collected.lines(collected.test("LinkTest::testLinks")).len() > 100, "{artifact}");
    }
}
