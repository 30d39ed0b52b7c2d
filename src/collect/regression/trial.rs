//! The two warm JVMs that compile attempts, and run them on either version (`assets/java/trial`).

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail, ensure};

use super::script::Written;
use crate::collect::jvm::connection::{Jvm, Reply};
use crate::collect::os::files::{join_paths, text, write_file};
use crate::collect::questions::intake::workshop::start_compiler;
use crate::collect::questions::subject::Subject;
use crate::java::TriedTest;

pub const DOES_NOT_COMPILE: &str = "the Java that fdg wrote for it does not compile";

const LONGEST_COMPILATION: Duration = Duration::from_secs(120);
const LONGEST_RUN: Duration = Duration::from_secs(20);

#[derive(Clone, Copy)]
pub enum Version {
    Old,
    Fixed,
}

#[derive(Debug, PartialEq, Eq)]
pub enum End {
    Returned,
    /// With the exception's class.
    Threw(String),
    /// It does not link with this version.
    Unfit,
    /// It did not end, or ended its JVM.
    Lost,
}

/// An expression, and the value that it had.
#[derive(Debug, PartialEq, Eq)]
pub struct Sight {
    pub expression: String,
    pub declared: String,
    /// Empty for null.
    pub class: String,
    pub text: String,
}

pub struct Outcome {
    pub end: End,
    pub sights: Vec<Sight>,
}

pub struct Trial<'a> {
    subject: &'a Subject,
    old_classes: &'a [PathBuf],
    /// The project's own, without fdg's stand-ins for JUnit.
    class_path: Vec<PathBuf>,
    compiler: Option<Jvm>,
    runner: Option<Jvm>,
}

impl<'a> Trial<'a> {
    pub fn new(subject: &'a Subject, old_classes: &'a [PathBuf]) -> Self {
        let own = subject.class_path.iter().filter(|it| !it.starts_with(subject.toolchain.helpers()));
        Self { subject, old_classes, class_path: own.cloned().collect(), compiler: None, runner: None }
    }

    /// It is started at first use.
    pub fn compiler(&mut self) -> Result<&mut Jvm> {
        ensure!(
            !self.old_classes.is_empty(),
            "the old program was not kept, since its tests had not all run"
        );
        let start = || start_compiler(self.subject);
        let compiler = self.compiler.take().map_or_else(start, Ok)?;
        Ok(self.compiler.insert(compiler))
    }

    /// Takes classes' names and texts. Gives the folder of those that compile, and which they are.
    pub fn compile(&mut self, classes: &[(String, String)]) -> Result<(PathBuf, Vec<usize>)> {
        let folder = self.subject.scratch_folder("trial")?;
        let path = |at: usize| folder.join(classes[at].0.replace('.', "/") + ".java");
        let mut left = Vec::from_iter(0..classes.len());
        left.iter().try_for_each(|&at| write_file(&path(at), &classes[at].1))?;
        while !left.is_empty() {
            let request = ["COMPILE".to_owned(), text(&folder), join_paths(&self.class_path)?];
            let compiler = self.compiler()?;
            compiler.send(&Vec::from_iter(request.into_iter().chain(left.iter().map(|&at| text(&path(at))))));
            let mut broken = Vec::new();
            loop {
                match compiler.receive(LONGEST_COMPILATION)? {
                    Reply::Message(message) if message.len() > 1 => broken.push(PathBuf::from(&message[1])),
                    Reply::Message(_) => break,
                    _ => bail!("the compiler ended or froze. See {}", compiler.log().display()),
                }
            }
            let count = left.len();
            left.retain(|&at| !broken.contains(&path(at)));
            if broken.is_empty() {
                break;
            } else if left.len() == count {
                bail!("the compiler cannot read the project. See {}", compiler.log().display());
            }
        }
        Ok((folder, left))
    }

    /// The test, if it passes on the fixed program, and on the old one does what its answer says.
    pub fn check(&mut self, test: TriedTest, is_incorrect: bool) -> Result<Written<TriedTest>> {
        let class = qualified(&test.package, &test.class);
        let (folder, compiled) = self.compile(&[(class.clone(), test.file(&[&test]))])?;
        let mut run = |version| anyhow::Ok(self.run(&folder, &class, &test.name, version)?.end);
        let reason = if compiled.is_empty() {
            DOES_NOT_COMPILE
        } else if run(Version::Fixed)? != End::Returned {
            "its test does not pass on the fixed program"
        } else {
            match (run(Version::Old)?, is_incorrect) {
                (End::Threw(_) | End::Lost, true) | (End::Returned, false) => return Ok(Ok(test)),
                (End::Unfit, _) => "its test does not fit the old program",
                (_, true) => "its test passes on the old program too",
                (_, false) => "the fix has changed what it does",
            }
        };
        Ok(Err(reason.to_owned()))
    }

    pub fn run(&mut self, folder: &Path, class: &str, method: &str, version: Version) -> Result<Outcome> {
        let _turn = self.subject.turn()?;
        let mut jvm = match self.runner.take() {
            Some(jvm) => jvm,
            None => {
                let helper = self.subject.toolchain.helper("trial", &[])?;
                self.subject.scratch_jvm("trial", "fdg.trial.Main", &[helper])?
            }
        };
        let front = match version {
            Version::Old => self.old_classes,
            Version::Fixed => &[],
        };
        let class_path =
            [text(folder)].into_iter().chain(front.iter().chain(&self.class_path).map(|entry| text(entry)));
        jvm.send(&Vec::from_iter([class.to_owned(), method.to_owned()].into_iter().chain(class_path)));
        let mut sights = Vec::new();
        while let Reply::Message(message) = jvm.receive(LONGEST_RUN)? {
            let end = match Vec::from_iter(message.iter().map(String::as_str))[..] {
                ["SEEN", expression, declared, class, text] => {
                    let [expression, declared, class, text] =
                        [expression, declared, class, text].map(str::to_owned);
                    sights.push(Sight { expression, declared, class, text });
                    continue;
                }
                ["RETURNED"] => End::Returned,
                ["THREW", class] => End::Threw(class.to_owned()),
                _ => End::Unfit,
            };
            self.runner = Some(jvm);
            return Ok(Outcome { end, sights });
        }
        Ok(Outcome { end: End::Lost, sights })
    }
}

pub fn qualified(package: &str, class: &str) -> String {
    if package.is_empty() { class.to_owned() } else { format!("{package}.{class}") }
}
