//! Compiles generated tests in a warm `javac`, dropping those that it rejects.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};

use super::Draft;
use crate::collect::jvm::connection::{Jvm, Reply};
use crate::collect::jvm::toolchain::quick_start;
use crate::collect::os::files::{join_paths, text, write_file};
use crate::collect::os::logs::log_excerpt;
use crate::collect::questions::subject::Subject;

const TIMEOUT: Duration = Duration::from_secs(300);

// The messages of `fdg.tools.Javac`, which describes their fields.
const COMPILE: &str = "COMPILE";
const ERROR: &str = "ERROR";
const DONE: &str = "DONE";

#[derive(Default)]
pub struct Compiler(Option<Jvm>);

impl Compiler {
    /// Most of a first compilation goes on loading the compiler and opening jars.
    pub fn warm_up(&mut self, subject: &Subject) -> Result<()> {
        let folder = subject.scratch_folder("warm-up")?;
        let file = folder.join("WarmUp.java");
        write_file(
            &file,
            "class WarmUp { @org.junit.Test void run() { org.junit.Assert.assertEquals(1, 1); } }",
        )?;
        self.errors(subject, &folder, &[file]).map(drop)
    }

    /// The folder of the classes.
    pub fn compile(&mut self, subject: &Subject, drafts: &mut [Draft]) -> Result<PathBuf> {
        let (sources, classes) = (subject.scratch_folder("sources")?, subject.scratch_folder("classes")?);
        // Each round drops a test or an import, or more. One is not enough, as some errors hide others.
        loop {
            let mut remaining: Vec<_> =
                drafts.iter_mut().filter(|draft| draft.kept().next().is_some()).collect();
            let files: Vec<_> =
                remaining.iter().map(|draft| sources.join(Draft::path_of(&draft.class))).collect();
            remaining.iter().zip(&files).try_for_each(|(draft, file)| write_file(file, draft.blanked()))?;
            let errors = if files.is_empty() { Vec::new() } else { self.errors(subject, &classes, &files)? };
            if errors.is_empty() {
                return Ok(classes);
            }
            if !errors.iter().any(|(file, _)| files.contains(file)) {
                bail!(
                    "javac cannot compile generated tests:{}",
                    log_excerpt(&subject.toolchain.log("javac"))
                );
            }
            for (draft, file) in remaining.iter_mut().zip(&files) {
                let lines: Vec<_> =
                    errors.iter().filter(|(place, _)| place == file).map(|&(_, line)| line).collect();
                draft.drop_uncompilable(&lines);
            }
        }
    }

    /// Each error's file and line.
    fn errors(&mut self, subject: &Subject, out: &Path, files: &[PathBuf]) -> Result<Vec<(PathBuf, usize)>> {
        let mut jvm = self.0.take().map_or_else(|| start(subject), Ok)?;
        let mut request = vec![COMPILE.to_owned(), text(out), join_paths(&subject.class_path)?];
        request.extend(files.iter().map(|file| text(file)));
        jvm.send(&request);
        let mut errors = Vec::new();
        while let Reply::Message(message) = jvm.receive(TIMEOUT)? {
            match message.iter().map(String::as_str).collect::<Vec<_>>()[..] {
                // An error that has no place in a file is at line -1.
                [ERROR, file, line] => errors.push((file.into(), line.parse().unwrap_or(0))),
                [DONE] => {
                    self.0 = Some(jvm);
                    return Ok(errors);
                }
                _ => bail!("the compiler's JVM sent the unknown message {message:?}"),
            }
        }
        bail!("javac ended while compiling generated tests:{}", log_excerpt(jvm.log()))
    }
}

pub fn start(subject: &Subject) -> Result<Jvm> {
    let toolchain = &subject.toolchain;
    let class_path: Vec<_> = [toolchain.core()?].into_iter().chain(toolchain.jdk.compiler_jar()).collect();
    let mut command = toolchain.java(&quick_start(), &class_path)?;
    command.arg("fdg.tools.Javac");
    // javac refuses to read a class that uses preview features without these.
    if subject.uses_preview() {
        command.args(["--enable-preview", "-source", &toolchain.jdk.version.to_string()]);
    }
    toolchain.start(command, "javac")
}
