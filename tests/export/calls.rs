//! Exported calls are compiled for each framework, and run before and after the fix.

use std::process::Command;

use crate::support::Home;
use crate::support::calls::{TEST, case_of_calls, expression};
use crate::{export, jdk, label};

const TILL: &str = r#"package shop;
class Till {
    static final int FAULT = Integer.getInteger("fault");
    static int sum(int coins) { return coins + FAULT; }
    static double half() { return 0.5 + FAULT; }
    static long[] pair() { return new long[] {1, 2 + FAULT}; }
    static Object boxed() { return 3L; }
    static String nothing() { return null; }
    static boolean open() { return true; }
    static void close() { if (FAULT > 0) throw new IllegalStateException(); }
    static void idle() { }
}"#;

/// Prints the names of the tests that fail. It needs none of the frameworks' runners.
const RUNNER: &str = r#"package shop;
public class Run {
    public static void main(String[] arguments) throws Exception {
        java.util.Set<String> failed = new java.util.TreeSet<>();
        for (java.lang.reflect.Method test : Till_Calls_LabelledTest.class.getDeclaredMethods()) {
            try {
                test.invoke(new Till_Calls_LabelledTest());
            } catch (java.lang.reflect.InvocationTargetException thrown) {
                failed.add(test.getName());
            }
        }
        System.out.print(failed);
    }
}"#;

#[test]
#[ignore = "needs a JDK"]
fn calls_become_tests_in_the_projects_framework() {
    for (artifact, trace) in [
        ("junit:junit:4.13.2", "at org.junit.Assert.fail(Assert.java:1)"),
        (
            "org.junit.jupiter:junit-jupiter-api:5.10.2",
            "at org.junit.jupiter.api.AssertEquals.fail(A.java:1)",
        ),
        ("org.testng:testng:7.5.1", "at org.testng.Assert.fail(Assert.java:1)"),
    ] {
        let home = Home::new();
        let returning = |call, value| expression(call, Some(value), None);
        let calls = [
            (("sum", "(I)I", "3", returning("Till.sum(2)", "3")), "2"),
            (("half", "()D", "1.5", returning("Till.half()", "1.5")), "incorrect"),
            (("pair", "()[J", "[1, 3]", returning("Till.pair()", "new long[] {1L, 3L}")), "{1, 2}"),
            (("boxed", "()Ljava/lang/Object;", "3", returning("Till.boxed()", "3L")), "correct"),
            (("nothing", "()Ljava/lang/String;", "null", returning("Till.nothing()", "null")), "correct"),
            (("open", "()Z", "true", returning("Till.open()", "true")), "correct"),
            (
                ("close", "()V", "", expression("Till.close()", None, Some("IllegalStateException"))),
                "incorrect",
            ),
            (("idle", "()V", "", expression("Till.idle()", None, None)), "correct"),
        ];
        let case = case_of_calls(&home, trace, &calls.clone().map(|(call, _)| call));
        for (number, (call, answer)) in calls.iter().enumerate() {
            label(&home, &case, &format!("{TEST}/Till.{}#{number}", call.0), answer);
        }
        export(&home, &case).assert().success().stderr("");

        let class_path = format!(".:{}", jdk::class_path(&home, &[artifact]));
        let sources = [home.write("Till.java", TILL), home.write("Run.java", RUNNER)];
        let run = |tool: &str| {
            let mut command = Command::new(tool);
            command.current_dir(home.path("")).args(["-cp", &class_path]);
            command
        };
        jdk::run(run("javac").args(["-d", ".", "out/shop/Till_Calls_LabelledTest.java"]).args(sources));
        assert_eq!(jdk::run(run("java").args(["-Dfault=1", "shop.Run"])), "[close_6, half_1, pair_2, sum_0]");
        assert_eq!(jdk::run(run("java").args(["-Dfault=0", "shop.Run"])), "[]");
    }
}
