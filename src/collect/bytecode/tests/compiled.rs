//! What javac really writes, and what a JVM makes of it once it is rewritten.

use std::process::Command;

use super::java::{compile, run, write_classes};
use super::numbering;
use crate::collect::bytecode::switch::{Classes, Switchable};
use crate::collect::bytecode::*;
use crate::spectrum::Nature;

/// A `Tap` that keeps the depth of calls, and has the switch.
fn tap() -> Classes {
    let mut idle = Vec::from(
        [
            "receiver(Object o)",
            "entered()",
            "line(int l)",
            "delegating()",
            "constructed(Object o)",
            "caught(int m)",
        ]
        .map(str::to_owned),
    );
    idle.extend(["read(Object o, String f)", "calling(Object o, String m)", "got()"].map(str::to_owned));
    for name in ["argument", "result", "passing", "got"] {
        idle.extend(["int", "long", "float", "double", "Object"].map(|kind| format!("{name}({kind} x)")));
    }
    let idle: String = idle.iter().map(|method| format!("public static void {method} {{}}")).collect();
    let source = format!(
        "package fdg.calls; public class Tap {{ public static int depth; public static boolean on; {idle}
            public static boolean switched() {{ return on; }}
            public static void enter(int m) {{ depth++; }}
            public static void returned(int m) {{ depth--; }}
            public static void threw(Throwable t, int m) {{ depth--; }} }}"
    );
    compile(&[("Tap.java", &source)], &[])
}

/// Runs `main`, in which `Tap` and the classes, with their call probes, can be used.
fn output(today: &Classes, both: &Switchable, main: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let numbering = numbering(today);
    let tapped = |bytes| with_call_probes(&ClassFile::parse(bytes).unwrap(), &numbering, true).unwrap().bytes;
    write_classes(
        folder.path(),
        &today.iter().chain(&both.merged).map(|(name, bytes)| (name.clone(), tapped(bytes))).collect(),
    );
    write_classes(folder.path(), &both.added);
    write_classes(folder.path(), &tap());
    let source = format!(
        "import fdg.calls.Tap; class Main {{ static void say(Object x) {{ System.out.print(x + \" \"); }}
            public static void main(String[] arguments) throws Exception {{ {main} }} }}"
    );
    write_classes(
        folder.path(),
        &compile(&[("Main.java", &source)], &["-cp", folder.path().to_str().unwrap()]),
    );
    run(Command::new("java").env_remove("JAVA_TOOL_OPTIONS").arg("-cp").arg(folder.path()).arg("Main"))
}

#[test]
#[ignore = "needs a JDK"]
fn probes_change_neither_a_stack_overflow_nor_an_exceptions_message() {
    let source = "class A { static int count;
        static void down(Object lock) {
            synchronized (lock) {
                try {
                    down(lock);
                } finally {
                    count++;
                }
            }
        }
        A(java.util.List<String> names) { this(names.get(0).length()); }
        A(int length) {} }";
    let main = "try { new A(null); } catch (NullPointerException e) { say(e.getMessage()); say(Tap.depth); }
        try { A.down(A.class); } catch (StackOverflowError | IllegalMonitorStateException e) { say(Thread.holdsLock(A.class)); say(e); }";
    assert_eq!(
        output(&compile(&[("A.java", source)], &["-g"]), &Switchable::default(), main),
        "Cannot invoke \"java.util.List.get(int)\" because \"names\" is null 0 false java.lang.StackOverflowError "
    );
}

#[test]
#[ignore = "needs a JDK"]
fn the_switch_changes_objects_made_before_it_even_across_compilers() {
    let today = "import java.util.*; import java.util.function.*;
        class A { enum Size { S, M, L }
            private int secret = 1;
            static final List<String> LOG = new ArrayList<>(); static { LOG.add(\"once\"); }
            IntSupplier lambda() { return () -> 1; }
            IntSupplier object() { return new IntSupplier() { public int getAsInt() { return secret; } }; }
            String size(Size size) { switch (size) { case S: return \"small\"; default: return \"other\"; } }
            String name() { return \"old\"; }
            static class Kept { public int hashCode() { return 5; } }
            static class Child extends Kept { public int hashCode() { return 6; } }
            static class Grown extends Kept {} }";
    let other = "import java.util.*; import java.util.function.*;
        class A { enum Size { S, M, L }
            private int secret = 1;
            static final List<String> LOG = new ArrayList<>(); static { LOG.add(\"once\"); }
            static final Map<Integer, String> NAMES = new HashMap<>();
            static { for (int i = 0; i < 3; i++) NAMES.put(i, \"new\" + i); }
            Runnable first() { IntSupplier unused = () -> 9; return new Thread() {}; }
            IntSupplier lambda() { return () -> 2; }
            IntSupplier object() { return new IntSupplier() { public int getAsInt() { return secret + 1; } }; }
            String size(Size size) { switch (size) { case L: return \"large\"; case S: return \"tiny\"; default: return \"\"; } }
            String name() { first(); return new Helper().of(this); }
            private static class Helper { String of(A a) { return NAMES.get(a.secret); } }
            static class Kept { public int hashCode() { return 5; } }
            static class Child extends Kept {}
            static class Grown extends Kept { public int hashCode() { return 7; } } }";
    let main = "A a = new A(); java.util.function.IntSupplier lambda = a.lambda(), object = a.object();
        for (boolean on : new boolean[] {false, true, false}) { Tap.on = on;
            say(lambda.getAsInt()); say(object.getAsInt()); say(a.size(A.Size.S)); say(a.name()); say(A.LOG);
            say(new A.Child().hashCode()); say(new A.Grown().hashCode()); }";
    let (off, on) = ("1 1 small old [once] 6 5 ", "2 2 tiny new1 [once] 5 7 ");
    for releases in [["8", "17"], ["17", "8"], ["8", "8"]] {
        let [today, other] = [(today, releases[0]), (other, releases[1])]
            .map(|(source, release)| compile(&[("A.java", source)], &["--release", release]));
        let both = switchable(&today, &other);
        assert_eq!(both.limits, [""; 0]);
        assert_eq!(output(&today, &both, main), [off, on, off].concat(), "{releases:?}");
    }
}

#[test]
#[ignore = "needs a JDK"]
fn what_nobody_wrote_is_told_from_what_somebody_did() {
    let source = "@interface Generated {}
        enum Size { S; static Size valueOf(int size) { return size > 0 ? S : null; } }
        record Point(int x, long y) {
            public long y() { return y + 1; }
            void move(long far, String why) {}
        }
        class A { @Deprecated(since = \"1\") @Generated int made() { return hashCode(); } }";
    for flag in ["-g", "-parameters"] {
        let classes = compile(&[("A.java", source)], &[flag]);
        let classes = Vec::from_iter(classes.values().map(|bytes| ClassFile::parse(bytes).unwrap()));
        let methods = Vec::from_iter(classes.iter().flat_map(|class| &class.methods));
        let of = |nature| {
            let mut names = Vec::from_iter(
                methods.iter().filter(|method| method.nature == nature).map(|method| &*method.name),
            );
            names.sort_unstable();
            names.join(" ")
        };
        assert_eq!(of(Nature::Generated), "<init> equals hashCode made toString valueOf values x");
        assert_eq!(of(Nature::Ordinary), "<clinit> move valueOf y");
        let moves = methods.iter().find(|method| method.name == "move").unwrap();
        assert_eq!(moves.parameter_names, [Some("far".into()), Some("why".into())]);
    }
}
