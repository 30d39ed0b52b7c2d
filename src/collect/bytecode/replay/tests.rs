//! The programs in `tests/origins`, compiled once and traced in one JVM.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use super::Events;
use super::classes::Classes;
use super::plan::{Action, shuffle};
use crate::collect::bytecode::probes::steps::method_sites;
use crate::collect::bytecode::tests::java::{read_classes, run, write_classes};
use crate::collect::bytecode::tests::tools::jdks;
use crate::collect::bytecode::{ClassFile, Numbering, SteppedClass, switch, with_step_probes};
use crate::collect::jvm::connection::fields;
use crate::run::steps::{CallId, Chain, Trace, Why};
use crate::run::{Ending, Route, Secrets, TreeBuilder};
use crate::spectrum::Program;

const MOST_EVENTS: usize = 200_000;

struct Traced {
    program: Arc<Program>,
    /// By class.
    traces: BTreeMap<String, Trace>,
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn source(file: &str) -> PathBuf {
    root().join("tests/origins").join(file)
}

pub fn add_probes(classes: &mut switch::Classes, numbering: &Numbering) -> Vec<SteppedClass> {
    let mut next_site = 0;
    let rewrite = |bytes: &mut Vec<u8>| {
        let class;
        (*bytes, class) = with_step_probes(bytes, numbering, next_site).unwrap();
        next_site = class.sites.end;
        class
    };
    classes.values_mut().map(rewrite).collect()
}

/// On every way through every method, each instruction must find on the stack what its plan says that it takes.
pub fn assert_plans_keep_the_stack(stepped: &[SteppedClass], numbering: &Numbering) {
    let classes = Classes::new(stepped, numbering).unwrap();
    for class in stepped {
        let file = ClassFile::parse(&class.bytes).unwrap();
        for (index, sites) in method_sites(&file.parts, class.sites.start) {
            let (plan, code) =
                (classes.plan_at(sites.start).unwrap(), file.parts.methods[index].code.as_ref());
            let handlers = code.unwrap().handlers.iter().map(|handler| (handler.start, vec![1]));
            let mut open = Vec::from_iter(handlers.chain([(0, Vec::new())]).filter(|_| !plan.name.is_unseen));
            let mut seen = BTreeMap::new();
            while let Some((at, mut sizes)) = open.pop() {
                let (op, place) = (&plan.ops[at], || format!("{}.{} at {at}", file.name, plan.name.name));
                if let Some(earlier) = seen.insert(at, sizes.clone()) {
                    assert_eq!(earlier, sizes, "{}", place());
                    continue;
                }
                let taken = sizes
                    .split_off(sizes.len().checked_sub(op.takes).unwrap_or_else(|| panic!("{}", place())));
                let logged = op.logged.before.iter().rev().map(|value| value.size());
                assert!(logged.zip(taken.into_iter().rev()).all(|(one, other)| one == other), "{}", place());
                if let Action::Shuffle(opcode) = op.action {
                    shuffle(&mut sizes, opcode, |&size| size == 2);
                }
                sizes.extend(op.gives.map(|value| value.size()));
                open.extend(op.successors(at).into_iter().map(|next| (next, sizes.clone())));
            }
        }
    }
}

fn trace_all(jdk: &Path, files: &[&str], debugging: &str) -> Traced {
    let folder = tempfile::tempdir().unwrap();
    let mut javac = Command::new(jdk.join("bin/javac"));
    let helper =
        std::env::join_paths(["core", "calls", "steps"].map(|part| root().join("assets/java").join(part)))
            .unwrap();
    javac.args([debugging, "-J-XX:TieredStopAtLevel=1", "-encoding", "UTF-8", "-sourcepath"]).arg(helper);
    run(javac
        .arg("-d")
        .arg(folder.path())
        .args(files.iter().chain(&["Launcher.java"]).map(|file| source(file))));

    let mut classes = read_classes(folder.path());
    classes.retain(|name, _| !name.starts_with("fdg/"));
    let methods = classes.values().flat_map(|bytes| ClassFile::parse(bytes).unwrap().program_methods());
    let program = Arc::new(Program::new(methods.collect()));
    let numbering = Numbering::new(Arc::clone(&program));
    let stepped = add_probes(&mut classes, &numbering);
    assert!(stepped.iter().all(|class| class.unseen.is_empty()));
    write_classes(folder.path(), &classes);

    let names =
        Vec::from_iter(program.methods().iter().filter(|it| it.name == "run").map(|it| it.class.clone()));
    let mut java = Command::new(jdk.join("bin/java"));
    java.args(["-Xss400k", "-XX:TieredStopAtLevel=1", "-cp"]).arg(folder.path()).arg("fdg.steps.Launcher");
    // The JVM halts when its input ends.
    let (input, _kept_open) = std::io::pipe().unwrap();
    java.stdin(input);
    let printed =
        run(java.args([program.methods().len(), MOST_EVENTS].map(|it| it.to_string())).args(&names));
    let (mut traces, mut events) = (Vec::new(), Events::default());
    for message in printed.split('\n').filter_map(|line| line.strip_prefix("\u{1}fdg\t")).map(fields) {
        assert!(events.take(&message).unwrap());
        if message[0] == "TRACED" {
            let mut trace = std::mem::take(&mut events).replay(&stepped, &numbering, "run").unwrap();
            trace.mask(&mut Secrets::default());
            traces.push(Trace::from_bytes(&trace.to_bytes().unwrap()).unwrap());
        }
    }
    assert_eq!(traces.len(), names.len());
    Traced { program, traces: names.into_iter().zip(traces).collect() }
}

fn call_of(trace: &Trace, name: &str) -> CallId {
    (0..trace.calls.len() as CallId).find(|&call| trace.method(call).name == name).unwrap()
}

/// How the class's trace differs from its marks.
fn mismatches(traced: &Traced, class: &str) -> Vec<String> {
    let trace = &traced.traces[class];
    let call = call_of(trace, "run");
    let path = if trace.summary(call).threw.is_some() { "thrown" } else { "result" };
    let chain = trace.origin(call, path).unwrap();
    let linked = BTreeSet::from_iter(chain.links.iter().map(|link| match link.why {
        Why::Data if link.is_guess => (link.line, "guess"),
        Why::Data => (link.line, "data"),
        Why::Condition => (link.line, "condition"),
        Why::PassedOver => (link.line, "passed"),
    }));
    let slice = if path == "thrown" { trace.failure_slice() } else { trace.output_slice(call, &[path]) };
    let sliced = BTreeSet::from_iter(slice.iter().map(|&(line, _)| traced.program.line_number(line)));

    let text = fs::read_to_string(source(&trace.method(call).file)).unwrap();
    let lines = (1..).zip(text.lines()).skip_while(|(_, line)| *line != format!("class {class} {{"));
    let mut wrong = Vec::new();
    for (number, line) in lines.take_while(|(_, line)| *line != "}") {
        let marks = BTreeSet::from_iter(line.split_once("// ").into_iter().flat_map(|it| it.1.split(' ')));
        let links = BTreeSet::from_iter(linked.iter().filter(|link| link.0 == number).map(|link| link.1));
        let is_in_slice = marks.is_empty() || sliced.contains(&number) != marks.contains("out");
        if !is_in_slice || links != &marks - &BTreeSet::from(["slice", "out"]) {
            wrong.push(format!(
                "{class}: {} has {links:?}; in the slice: {}",
                line.trim(),
                sliced.contains(&number)
            ));
        }
    }
    wrong
}

#[test]
#[ignore = "needs JDKs"]
fn each_construct_has_the_origins_that_its_lines_are_marked_with() {
    let jdks = jdks();
    for (version, jdk) in [jdks.first_key_value(), jdks.last_key_value()].map(Option::unwrap) {
        let files = ["Language.java", "Library.java", "Modern.java"];
        let traced = trace_all(jdk, &files[..if *version < 17 { 2 } else { 3 }], "-g");
        let wrong = Vec::from_iter(traced.traces.keys().flat_map(|class| mismatches(&traced, class)));
        assert!(traced.traces.len() > 30 && wrong.is_empty(), "on JDK {version}:\n{}", wrong.join("\n"));
    }
}

fn queries(debugging: &str) -> Traced {
    trace_all(jdks().values().last().unwrap(), &["Language.java", "Queries.java"], debugging)
}

fn told(chain: &Chain) -> Vec<String> {
    let links = chain.links.iter().map(|it| format!("{} {:?} {} = {}", it.line, it.why, it.name, it.value));
    links.chain(chain.notes.iter().cloned()).collect()
}

fn body(trace: &Trace, method: &str) -> String {
    let body = trace.body(call_of(trace, method));
    let lines = body.lines.iter().map(|run| {
        let values = run.values.iter().map(|it| {
            let operands = it.operands.as_ref().map(|operands| format!(" ({operands})")).unwrap_or_default();
            let callee =
                it.callee.map(|callee| format!(" in {}", trace.method(callee).name)).unwrap_or_default();
            format!("{:?} {}: {}{operands}{callee}", it.kind, it.name, it.short)
        });
        format!("{} {:?} {}", run.line, run.rounds, Vec::from_iter(values).join("; ")).trim_end().to_owned()
    });
    Vec::from_iter(lines.chain(body.notes.iter().cloned())).join("\n")
}

/// `call` is the first of its method that its caller makes, and that is an outermost call.
fn assert_only_a_call_that_repeats_is_found(trace: &Trace, call: CallId) {
    let tree_with = |other_lines: u64, number: u32| {
        let route = |call: CallId, ending, other_lines: u64| Route {
            method: trace.method(call).id.unwrap(),
            own_lines: trace.call(call).own_lines ^ other_lines,
            ending,
            calls: 1,
        };
        let caller = route(trace.call(call).caller.unwrap(), Ending::Threw, 0);
        let mut tree = TreeBuilder::new(vec![caller, route(call, Ending::Returned, other_lines)]);
        tree.add(None, 0, 1, 0).unwrap();
        tree.add(Some(0), 1, number, trace.call(call).arguments).unwrap();
        tree.finish()
    };
    assert_eq!((trace.find(&tree_with(0, 1), 1), trace.node(&tree_with(0, 1), call)), (Ok(call), Some(1)));
    for tree in [tree_with(1, 1), tree_with(0, 2)] {
        assert!(trace.find(&tree, 1).unwrap_err().to_string().contains("did not make this call"));
        assert_eq!(trace.node(&tree, call), None);
    }
}

#[test]
#[ignore = "needs a JDK"]
fn a_trace_answers_each_kind_of_question() {
    let traced = queries("-g");
    let till = &traced.traces["Till"];
    let add = call_of(till, "add");
    let mut answers = Vec::from_iter(["run", "add", "bySize", "byName"].map(|method| body(till, method)));
    answers.push(format!("{:?}", till.summary(add)));
    for path in [
        "result",
        "thrown",
        "mark",
        "coins[1]",
        "this.total",
        "changed:this.total",
        "changed:this.note",
        "changed:this.log[1]",
    ] {
        answers.push(format!("origin of {path}\n{}", told(&till.origin(add, path).unwrap()).join("\n")));
    }
    answers.push(format!("writes\n{}", told(&till.writes(add, "this.total").unwrap()).join("\n")));
    answers.push(format!("failure\n{}", told(&till.failure_origin()).join("\n")));
    let nearest = till.failure_slice().into_iter().find(|it| traced.program.line_number(it.0) == 35).unwrap();
    answers.push(format!("to the failure\n{}", told(&till.to_failure(nearest.0).unwrap()).join("\n")));
    for path in ["nothing", "step:99999", "coins[1"] {
        answers.push(till.origin(add, path).unwrap_err().to_string());
    }
    insta::assert_snapshot!(answers.join("\n\n"));

    let step = till.body(add).lines.into_iter().flat_map(|run| run.values).find(|it| it.name == "half(coin)");
    assert_eq!(told(&till.origin(add, &step.unwrap().path).unwrap())[0], "29 Data number / 2 = 2");

    assert_only_a_call_that_repeats_is_found(till, add);

    let counting = &traced.traces["Finally"];
    let count = counting.origin(call_of(counting, "run"), "changed:Finally.count").unwrap();
    assert_eq!((&*count.links[0].name, &*count.links[0].value), ("Finally.count", "4"));

    let long = &traced.traces["Lengthy"];
    let run = call_of(long, "run");
    assert!(long.outline.is_cut && long.call(run).is_partial && long.steps.len() < MOST_EVENTS * 2);
    assert_eq!(long.calls.last().unwrap().number, 100_000);
    let origin = told(&long.origin(run, "result").unwrap());
    assert!(origin.contains(&"46 Data number + 1 = 100000".to_owned()), "{origin:?}");
    assert!(origin.iter().any(|note| note.starts_with("The run is long")), "{origin:?}");

    let vault = &traced.traces["Vault"];
    let stored = String::from_utf8_lossy(&vault.to_bytes().unwrap()).into_owned();
    assert!(!stored.contains("hunter2000") && !stored.contains("k-12345"));
    let told = body(vault, "run");
    assert!(
        !["'h'", "'z'", "122"].iter().any(|part| told.contains(part)) && told.contains("visible: 4711"),
        "{told}"
    );

    let bytes = till.to_bytes().unwrap();
    assert!((0..bytes.len()).rev().take(500).all(|end| Trace::from_bytes(&bytes[..end]).is_err()));
}

#[test]
#[ignore = "needs a JDK"]
fn locals_without_names_are_numbered_and_a_note_says_how_to_get_them() {
    let told = body(&queries("-g:source,lines").traces["Till"], "add");
    assert!(
        told.contains("Given arg2: 'a'") && told.contains("Assigned local6: 5") && told.contains("javac -g"),
        "{told}"
    );
}
