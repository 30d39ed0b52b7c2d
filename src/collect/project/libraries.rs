//! Jars that a project lacks, such as the JUnit Platform's launcher, which build tools add by themselves.
//!
//! They come from the repositories on this machine, or else through the user's own Maven or Gradle, so that
//! mirrors, proxies and credentials apply.

use std::env;
use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow};

use super::Builder;
use super::build_tool::{BuildTool, Kind};
use super::exchange::{Exchange, Orders};
use crate::collect::os::files::{files_beneath, replace_file, write_file};

/// Takes `group:artifact:version`.
pub fn find(builder: &Builder, tool: Option<&BuildTool>, wanted: &[String]) -> Result<Vec<PathBuf>> {
    let missing: Vec<_> =
        wanted.iter().filter(|name| on_this_machine(builder, name).is_none()).cloned().collect();
    let remedy = || format!("the tests need {}. Name the jars with --classpath", missing.join(", "));
    if !missing.is_empty() {
        fetch(builder, tool, &missing)
            .map_err(|error| anyhow!("{}, since fdg cannot fetch them: {error:#}", remedy()))?;
    }
    let log = builder.toolchain.log("build");
    let found = wanted.iter().map(|name| on_this_machine(builder, name)).collect::<Option<_>>();
    found.with_context(|| format!("{}, since fetching them failed. See {}", remedy(), log.display()))
}

fn cached(builder: &Builder, coordinates: &str) -> PathBuf {
    builder.toolchain.cache.join("libraries").join(coordinates.replace([':', '/', '\\'], "-") + ".jar")
}

fn on_this_machine(builder: &Builder, coordinates: &str) -> Option<PathBuf> {
    let [group, artifact, version] = coordinates.split(':').collect::<Vec<_>>().try_into().ok()?;
    let file = format!("{artifact}-{version}.jar");
    let home = env::home_dir().unwrap_or_default();
    let maven =
        home.join(".m2/repository").join(group.replace('.', "/")).join(artifact).join(version).join(&file);
    let gradle_home = env::var_os("GRADLE_USER_HOME").map_or_else(|| home.join(".gradle"), PathBuf::from);
    let gradle = gradle_home.join("caches/modules-2/files-2.1").join(group).join(artifact).join(version);
    let in_gradle = files_beneath(&gradle).filter(|jar| jar.ends_with(&file));
    [cached(builder, coordinates), maven].into_iter().chain(in_gradle).find(|jar| jar.is_file())
}

fn fetch(builder: &Builder, own: Option<&BuildTool>, missing: &[String]) -> Result<()> {
    let tool = match own {
        Some(tool) => tool,
        None => &empty_project(builder)?,
    };
    let (exchange, log) = (Exchange::new(builder.folder.join("fetching"))?, builder.toolchain.log("build"));
    let orders = Orders { fetch: missing, ..Orders::default() };
    tool.run(builder, &exchange, &orders, &mut |mut command| {
        let status =
            builder.toolchain.children.run(&mut command, &log, None, &|line| builder.stage.show(line))?;
        Ok(status.is_some_and(|status| status.success()))
    })?
    .map_or(Ok(()), |failure| Err(anyhow!("{failure}")))?;
    for (coordinates, jar) in exchange.facts()?.pairs("fetched") {
        replace_file(
            &cached(builder, coordinates),
            fs::read(jar).with_context(|| format!("cannot read {jar}"))?,
        )?;
    }
    Ok(())
}

/// One that does nothing but let an installed build tool resolve artifacts.
fn empty_project(builder: &Builder) -> Result<BuildTool> {
    const POM: &str = "<project><modelVersion>4.0.0</modelVersion><groupId>fdg</groupId>\
                       <artifactId>fetch</artifactId><version>1</version></project>";
    let kind = [Kind::Maven, Kind::Gradle].into_iter().find(|kind| which::which(kind.program()).is_ok());
    let kind = kind.context("neither `mvn` nor `gradle` is on PATH")?;
    let root = builder.folder.join("fetch");
    for (name, text) in
        [("pom.xml", POM), ("settings.gradle", ""), ("build.gradle", "repositories { mavenCentral() }")]
    {
        write_file(&root.join(name), text)?;
    }
    Ok(BuildTool::new(kind, root.clone(), root, true))
}
