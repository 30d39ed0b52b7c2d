//! Which folders make up the build that a project is part of. All of them must be copied.

use std::fs;
use std::path::{Path, PathBuf};

use super::build_tool::{GRADLE_SETTINGS, Kind, holds_any};

#[derive(Debug, PartialEq, Eq)]
pub struct Layout {
    /// Where the build starts, since the project's siblings have to be built too.
    pub root: PathBuf,
    /// The root, and any module or included build outside it. None holds another.
    pub own: Vec<PathBuf>,
    /// What the build reads outside those: parent POMs, and Maven's settings.
    pub read: Vec<PathBuf>,
}

impl Layout {
    pub fn of(kind: Kind, project: &Path) -> Self {
        let root = match kind {
            Kind::Maven => maven_root(project),
            Kind::Gradle => gradle_root(project),
        };
        let (mut parts, mut read) = (vec![root.clone()], Vec::new());
        let mut next = 0;
        while let Some(part) = parts.get(next).cloned() {
            let found = match kind {
                Kind::Maven => maven_modules(&part),
                Kind::Gradle => gradle_parts(&part),
            };
            let new: Vec<_> = found.into_iter().filter(|found| !parts.contains(found)).collect();
            parts.extend(new);
            next += 1;
        }
        if kind == Kind::Maven {
            for part in &parts {
                let parents = std::iter::successors(parent_pom(&part.join("pom.xml")), |pom| parent_pom(pom));
                // POMs could be each other's parents.
                read.extend(parents.take(50));
            }
            read.extend(root.ancestors().map(|above| above.join(".mvn")).find(|it| it.is_dir()));
        }
        // Sorted, a folder comes right before those in it.
        parts.sort();
        parts.dedup_by(|inner, outer| inner.starts_with(outer));
        read.retain(|file| !parts.iter().any(|part| file.starts_with(part)));
        read.sort();
        read.dedup();
        Self { root, own: parts, read }
    }

    /// The folder that holds all of it, and its repository.
    pub fn top(&self) -> PathBuf {
        let holds_all = |folder: &&Path| self.own.iter().chain(&self.read).all(|it| it.starts_with(folder));
        let repository = self.root.ancestors().filter(holds_all).find(|folder| folder.join(".git").exists());
        repository.or_else(|| self.root.ancestors().find(holds_all)).unwrap_or(&self.root).to_owned()
    }
}

pub fn gradle_root(project: &Path) -> PathBuf {
    project.ancestors().find(|above| holds_any(above, &GRADLE_SETTINGS)).unwrap_or(project).to_owned()
}

/// The folders that a settings file names by a relative path, such as included builds.
fn gradle_parts(folder: &Path) -> Vec<PathBuf> {
    let settings: String = GRADLE_SETTINGS.iter().map(|name| read(&folder.join(name))).collect();
    let named = settings.lines().filter(|line| !line.trim_start().starts_with("//")).flat_map(|line| {
        let base = if line.contains("includeFlat") { folder.join("..") } else { folder.to_owned() };
        let quoted = line.split(['"', '\'']).skip(1).step_by(2);
        quoted.map(move |path| {
            base.join(path.rsplit_once("Dir/").or(path.rsplit_once("}/")).map_or(path, |it| it.1))
        })
    });
    let is_a_project = |part: &PathBuf| Kind::of(part).is_some() || part.join("src").is_dir();
    named.filter_map(|part| part.canonicalize().ok()).filter(is_a_project).collect()
}

fn maven_root(project: &Path) -> PathBuf {
    let aggregator = |module: &PathBuf| {
        let parent = parent_pom(&module.join("pom.xml")).and_then(|pom| pom.parent().map(Path::to_owned));
        let mut around = module.ancestors().skip(1).map(Path::to_owned).chain(parent);
        around.find(|folder| maven_modules(folder).contains(module))
    };
    std::iter::successors(Some(project.to_owned()), aggregator).take(50).last().unwrap_or_default()
}

pub fn maven_modules(folder: &Path) -> Vec<PathBuf> {
    let pom = read_pom(&folder.join("pom.xml"));
    let listed = ["module", "subproject"].into_iter().flat_map(|tag| elements(&pom, tag));
    let mut modules: Vec<_> = listed.map(|name| folder.join(name)).collect();
    // From Maven 4 on, a POM that lists none takes those beneath it.
    if modules.is_empty() && pom.contains("POM/4.1") && elements(&pom, "packaging").any(|it| it == "pom") {
        modules.extend(
            fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.path()).filter(|it| it.is_dir()),
        );
    }
    let folder_of = |path: PathBuf| match path.canonicalize().ok()? {
        file if file.is_file() => file.parent().map(Path::to_owned),
        folder => folder.join("pom.xml").is_file().then_some(folder),
    };
    modules.into_iter().filter_map(folder_of).collect()
}

fn parent_pom(file: &Path) -> Option<PathBuf> {
    let pom = read_pom(file);
    let parent = elements(&pom, "parent").next().or(pom.contains("<parent/>").then_some(""))?;
    let path =
        elements(parent, "relativePath").next().or((!parent.contains("<relativePath")).then_some(".."));
    let path = file.parent()?.join(path.filter(|path| !path.is_empty())?);
    if path.is_dir() { path.join("pom.xml") } else { path }.canonicalize().ok()
}

fn read(file: &Path) -> String {
    String::from_utf8_lossy(&fs::read(file).unwrap_or_default()).into_owned()
}

/// Without its comments.
fn read_pom(file: &Path) -> String {
    let pom = read(file);
    pom.split("<!--").map(|part| part.split_once("-->").map_or(part, |(_, rest)| rest)).collect()
}

fn elements<'a>(xml: &'a str, tag: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    let (open, close) = (format!("<{tag}>"), format!("</{tag}>"));
    let inner = xml.split(&open).skip(1).filter_map(|rest| Some(rest.split_once(&close)?.0.trim()));
    inner.collect::<Vec<_>>().into_iter()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::collect::os::files::write_file;

    fn layout(kind: Kind, files: &[(&str, &str)], from: &str) -> String {
        let folder = tempfile::tempdir().unwrap();
        let top = folder.path().canonicalize().unwrap();
        files.iter().for_each(|(name, text)| write_file(&top.join(name), text).unwrap());
        let Layout { root, own, read } = Layout::of(kind, &top.join(from));
        let names = |paths: &[PathBuf]| {
            Vec::from_iter(paths.iter().map(|it| format!("/{}", it.strip_prefix(&top).unwrap().display())))
                .join(" ")
        };
        format!("{}; {}; {}", names(&[root]), names(&own), names(&read))
    }

    #[test]
    fn a_module_is_built_from_the_top_of_the_build_that_lists_it() {
        let files = [
            ("pom.xml", "<modules><module> libs/ </module></modules>"),
            ("libs/pom.xml", "<subproject>deep/core</subproject><!-- <module>example</module> -->"),
            ("libs/deep/core/pom.xml", ""),
            ("libs/example/pom.xml", "<parent></parent>"),
        ];
        assert_eq!(layout(Kind::Maven, &files, "libs/deep/core"), "/; /; ");
        assert_eq!(
            layout(Kind::Maven, &files, "libs/example"),
            "/libs/example; /libs/example; /libs/pom.xml"
        );
    }

    #[test]
    fn modules_beside_their_parent_are_part_of_the_build() {
        let files = [
            ("parent/pom.xml", "<module>../core</module>"),
            ("core/pom.xml", "<parent><relativePath>../parent</relativePath></parent>"),
        ];
        for from in ["parent", "core"] {
            assert_eq!(layout(Kind::Maven, &files, from), "/parent; /core /parent; ");
        }
    }

    #[test]
    fn so_are_included_builds() {
        let files = [
            ("app/settings.gradle", "includeBuild '../lib'\nincludeFlat 'flat'\n// includeBuild '../old'"),
            ("lib/settings.gradle.kts", r#"includeBuild("$rootDir/../base")"#),
            ("base/build.gradle", ""),
            ("flat/build.gradle", ""),
            ("old/build.gradle", ""),
        ];
        assert_eq!(layout(Kind::Gradle, &files, "app"), "/app; /app /base /flat /lib; ");
    }
}
