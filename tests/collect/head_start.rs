//! After an edit, `fdg run` asks its first question before the build has compiled anything.

use std::fs;
use std::path::{Path, PathBuf};

use crate::collected::{Collected, edit, give_build, project, wait_for_case};
use crate::support::Home;
use crate::support::pty::Pty;

/// A project that has been collected once, and whose build now waits at a gate.
struct Gated {
    home: Home,
    folder: PathBuf,
}

impl Gated {
    fn new() -> Self {
        Self::built_by("mvn", |folder| give_build(folder, "pom.xml"))
    }

    fn built_by(tool: &str, set_up: impl Fn(&Path)) -> Self {
        let home = Home::new();
        let (folder, gate) = (home.copy(&project("counter"), "counter"), home.write("gate", ""));
        let wrapper = format!("until [ -e '{}' ]; do sleep 0.1; done\nexec {tool} \"$@\"\n", gate.display());
        home.write(&format!("counter/{tool}w"), wrapper);
        home.write("counter/src/main/java/c/Bonus.java", "package c; interface Bonus { int SIZE = 0; }");
        edit(&folder.join("src/main/java/c/Counter.java"), "n * n", "n * n + Bonus.SIZE");
        set_up(&folder);
        Collected::by(&home, home.fdg().arg("collect").arg(&folder).args(Self::flags(&home)));
        fs::remove_file(gate).unwrap();
        Self { home, folder }
    }

    fn flags(home: &Home) -> [String; 2] {
        ["--generator=calls".to_owned(), format!("--out={}", home.path("case").display())]
    }

    fn run_after_editing(&self, class: &str, from: &str, to: &str) -> Pty {
        edit(&self.folder.join(format!("src/main/java/c/{class}.java")), from, to);
        let [generator, out] = Self::flags(&self.home);
        self.home.screen(&[&"run", &self.folder, &generator, &out])
    }

    fn let_the_build_go(&self) {
        self.home.write("gate", "");
    }
}

#[test]
#[ignore = "needs JDK 17 or later, and Maven"]
fn the_first_question_is_about_the_edited_code_and_its_answer_outlasts_the_build() {
    let gated = Gated::new();
    let mut screen = gated.run_after_editing("Counter", "n * n", "n * n * n");
    screen.wait_for("provisional").wait_for("returned 27").send("i");
    gated.let_the_build_go();
    wait_for_case(&gated.home, |case| case.spectrum.get("warnings").is_none());
    screen.send("q").wait_for_exit();
    gated.home.fdg().arg("undo").arg(gated.home.path("case")).assert().success();
}

#[test]
#[ignore = "needs JDK 17 or later, and Maven"]
fn the_build_s_classes_replace_a_wrong_guess() {
    let gated = Gated::new();
    // The constant is compiled into `Counter`, which was not edited.
    let mut screen = gated.run_after_editing("Bonus", "= 0", "= 100");
    screen.wait_for("provisional").wait_for("returned 9");
    gated.let_the_build_go();
    screen.wait_for("returned 109");
}

#[test]
#[ignore = "needs JDK 17 or later, and Maven"]
fn a_build_that_fails_after_the_first_question_leaves_the_earlier_case() {
    let gated = Gated::new();
    let earlier = Collected::saved(&gated.home).spectrum;
    let mut screen = gated.run_after_editing("Bonus", "SIZE", "AMOUNT");
    screen.wait_for("provisional").wait_for("returned 9");
    assert_ne!(Collected::saved(&gated.home).spectrum, earlier);
    gated.let_the_build_go();
    screen.wait_for("Collection stopped");
    assert_eq!(Collected::saved(&gated.home).spectrum, earlier);
}

#[test]
#[ignore = "needs JDK 17 or later, and Gradle"]
fn an_annotation_processor_that_the_tests_lack_works_on_the_edit() {
    let gated = Gated::built_by("gradle", |folder| {
        give_build(folder, "build.gradle");
        let lombok = "'org.projectlombok:lombok:1.18.42'";
        let dependencies = format!("dependencies {{\ncompileOnly {lombok}\nannotationProcessor {lombok}");
        edit(&folder.join("build.gradle"), "dependencies {", &dependencies);
        let counter = folder.join("src/main/java/c/Counter.java");
        edit(&counter, "Bonus.SIZE", "getExtra()");
        edit(&counter, "class Counter {", "class Counter { @lombok.Getter static final int extra = 1;");
    });
    gated.run_after_editing("Counter", "n * n", "n * n * n").wait_for("provisional").wait_for("returned 28");
}
