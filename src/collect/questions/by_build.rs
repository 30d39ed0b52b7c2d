//! Has the build itself run a test again, with a recorder as a guest in its JVM (`fdg.agent.Guest`).
//!
//! It is for a test that fails only there, such as one that needs a server or a file from an earlier step of the build.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;

use anyhow::{Context, Result};
use nix::sys::stat::Mode;
use nix::unistd::mkfifo;

use crate::collect::jvm::agent::{AgentServer, Rewrite, Welcome};
use crate::collect::jvm::connection::{Jvm, line};
use crate::collect::jvm::toolchain::Toolchain;
use crate::collect::live::reporter::Reporter;
use crate::collect::options::Options;
use crate::collect::os::files::{empty_folder, write_file};
use crate::collect::project::build_tool::BuildTool;
use crate::collect::project::exchange::{Exchange, Orders};
use crate::collect::project::{Build, Builder};
use crate::collect::suite::hooks;
use crate::collect::suite::pattern::TestPattern;

/// All that it takes to start the build.
pub struct Host {
    tool: BuildTool,
    options: Options,
    toolchain: Toolchain,
    reporter: Reporter,
    folder: PathBuf,
}

/// One test class, and what is to be recorded of it.
pub struct Visit {
    pub host: Arc<Host>,
    pub class: String,
    /// The labels of the suites that it is not in.
    pub other_suites: Vec<String>,
    /// It is not of the build's usual test task.
    pub is_other: bool,
    pub welcome: Welcome,
    pub rewrite: Rewrite,
    pub main_class: &'static str,
    pub flags: Vec<String>,
    pub folder: PathBuf,
}

impl Host {
    pub fn of(builder: &Builder, build: &Build) -> Option<Self> {
        let Build::Tool(build) = build else { return None };
        Some(Self {
            tool: build.tool.clone(),
            options: builder.options.clone(),
            toolchain: builder.toolchain.clone(),
            reporter: builder.reporter.clone(),
            folder: builder.folder.to_owned(),
        })
    }

    fn build(&self, exchange: &Path, orders: &Orders) -> Result<()> {
        let Self { tool, options, toolchain, reporter, folder } = self;
        let stage = &reporter.stage("Building").unfinishing();
        let builder = Builder { options, toolchain, reporter, stage, folder, outputs: &[] };
        let mut run = |mut command| {
            let status = toolchain.children.run(&mut command, &toolchain.log("build"), None, &|_| {})?;
            Ok(status.is_some_and(|it| it.success()))
        };
        tool.run(&builder, &Exchange::new(exchange.to_owned())?, orders, &mut run).map(drop)
    }
}

impl Visit {
    pub fn log(&self) -> PathBuf {
        self.host.toolchain.log("build")
    }

    /// One build serves one request. Its replies end when the build does.
    pub fn start(&self, request: &[String]) -> Result<Jvm> {
        let (host, folder, rewrite) = (Arc::clone(&self.host), self.folder.clone(), self.rewrite.clone());
        empty_folder(&folder)?;
        write_file(&folder.join("request"), line(request))?;
        let pipe = folder.join("replies");
        mkfifo(&pipe, Mode::S_IRWXU).with_context(|| format!("cannot make {}", pipe.display()))?;
        // While this is open, the reader neither waits for a writer nor meets the end.
        let held_open = File::options().read(true).write(true).open(&pipe)?;
        let jvm = Jvm::guest(&host.toolchain.children, File::open(&pipe)?, &self.log());

        let mut welcome = self.welcome.clone();
        welcome.classes.extend(hooks::classes());
        let hooked =
            move |name: &str, bytes: &[u8]| hooks::hooked(name, bytes).or_else(|| rewrite(name, bytes));
        let server = AgentServer::rewriting(welcome, Arc::new(hooked))?;
        let mut flags = [&server.jvm_flags(&host.toolchain, "")?[..], &self.flags].concat();
        flags.push(format!("-Dfdg.guest={},{}", self.main_class, folder.display()));
        let (tests, done, others) =
            ([TestPattern::of_class(&self.class)], self.other_suites.clone(), self.is_other);
        thread::spawn(move || {
            let orders = Orders { agent_flags: &flags, tests: &tests, done: &done, others, fetch: &[] };
            if let (Err(error), Ok(())) =
                (host.build(&folder.join("exchange"), &orders), host.toolchain.children.check())
            {
                host.reporter.warn(format!("the build cannot run a test again: {error:#}"));
            }
            drop((server, held_open));
        });
        Ok(jvm)
    }
}
