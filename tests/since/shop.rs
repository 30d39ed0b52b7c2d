//! A small project in a subfolder of a Git repository.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::support::java::jar;
use crate::support::{Home, json};

pub const TILL: &str = "repository/shop/src/main/java/shop/Till.java";
pub const TEST: &str = "repository/shop/src/test/java/shop/TillTest.java";

pub struct Shop {
    pub home: Home,
    pub project: PathBuf,
}

impl Shop {
    /// Its test passes on the branch `main`.
    pub fn new() -> Self {
        let home = Home::new();
        let project =
            home.copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/since/shop"), "repository/shop");
        let shop = Self { home, project };
        shop.git(&["init", "-q", "--initial-branch=main"]);
        shop.commit();
        shop
    }

    pub fn git(&self, arguments: &[&str]) {
        let mut git = Command::new("git");
        git.args(["-c", "user.name=Test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"]);
        assert!(git.args(arguments).current_dir(self.home.path("repository")).status().unwrap().success());
    }

    pub fn commit(&self) {
        self.git(&["add", "."]);
        self.git(&["commit", "-q", "-m", "Change the shop"]);
    }

    pub fn edit(&self, file: &str, from: &str, to: &str) {
        let text = fs::read_to_string(self.home.path(file)).unwrap();
        assert!(text.contains(from), "{from}");
        self.home.write(file, text.replace(from, to));
    }

    /// Every file of the repository, Git's own too.
    pub fn contents(&self) -> Vec<(PathBuf, Option<Vec<u8>>)> {
        let files = walkdir::WalkDir::new(self.home.path("repository")).sort_by_file_name().into_iter();
        files.map(|file| file.unwrap().into_path()).map(|path| (path.clone(), fs::read(path).ok())).collect()
    }

    pub fn command(&self, flags: &[&str]) -> assert_cmd::Command {
        let mut fdg = self.home.fdg();
        fdg.current_dir(self.home.path(""));
        fdg.env("GIT_CEILING_DIRECTORIES", self.home.path(""));
        fdg.args(["collect", "--out", "case"]).arg(&self.project).args(flags);
        fdg
    }

    /// Gives what fdg said meanwhile.
    pub fn collect(&self, generator: &str, flags: &[&str]) -> String {
        let mut fdg = self.command(flags);
        for library in ["junit:junit:4.13.2", "org.hamcrest:hamcrest-core:1.3"] {
            fdg.arg("--classpath").arg(jar(library));
        }
        let ended = fdg.args(["--generator", generator]).assert().success();
        String::from_utf8_lossy(&ended.get_output().stderr).into_owned()
    }

    pub fn ask(&self, command: &str, flags: &[&str]) -> Value {
        let mut fdg = self.home.fdg();
        fdg.arg(command).arg(self.home.path("case")).args(["--format", "json", "--formula", "posterior"]);
        json(fdg.args(flags))
    }

    /// The methods by rank, each with a `*` if it has changed.
    pub fn ranking(&self) -> Vec<String> {
        let row = |row: &Value| {
            format!("{}{}", row["method"].as_str().unwrap(), if row["changed"] == true { "*" } else { "" })
        };
        self.ask("rank", &[])["ranking"].as_array().unwrap().iter().map(row).collect()
    }

    pub fn changed(&self) -> Vec<String> {
        let mut changed = Vec::from_iter(self.ranking().into_iter().filter(|method| method.ends_with('*')));
        changed.sort();
        changed
    }
}
