//! The packaged crate installs and works away from the checkout.

#[path = "../support/mod.rs"]
mod support;

use std::fs::File;
use std::path::Path;

use assert_cmd::Command;
use support::pty::Pty;
use support::{Home, demo};

#[test]
#[ignore = "needs a package registry"]
fn the_package_installs_and_works() {
    let home = Home::new();
    // The checkout's own target folder, where the dependencies are built already.
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    let name = concat!("fdg-", env!("CARGO_PKG_VERSION"));
    let cargo = |args: &[&str]| {
        let mut command = Command::new(env!("CARGO"));
        command.args(args).arg("--locked").arg("--target-dir").arg(target);
        command
    };
    cargo(&["package", "--no-verify", "--allow-dirty"])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .assert()
        .success();
    let package = File::open(target.join(format!("package/{name}.crate"))).unwrap();
    let mut archive = tar::Archive::new(flate2::read::GzDecoder::new(package));
    // The package's files all bear one old date, so Cargo would take an earlier build of them as fresh.
    archive.set_preserve_mtime(false);
    archive.unpack(home.path("")).unwrap();
    cargo(&["install", "--debug", "--path", name, "--root", "installed"])
        .current_dir(home.path(""))
        .assert()
        .success();
    std::fs::remove_dir_all(home.path(name)).unwrap();

    let (fdg, case) = (home.path("installed/bin/fdg"), home.copy(&demo(), "case"));
    let (demo, label) = (home.on_terminal(&fdg, &[&"demo"]), home.on_terminal(&fdg, &[&"label", &case]));
    for (command, suspect) in [(demo, "Time.hourOfDay"), (label, "Years.isLeap")] {
        let mut screen = Pty::spawn(command);
        screen.wait_for("q quit").send("c").wait_for("Question 2 of 10").send("q");
        assert_eq!(screen.wait_for_exit(), 0);
        screen.wait_for(suspect);
    }
}

/// Cargo looks through a whole repository, and refuses to choose between two packages with binaries.
#[test]
#[ignore = "needs git"]
fn cargo_install_finds_one_package_in_the_repository() {
    let home = Home::new();
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR"));
    let git = |args: &[&str]| {
        let mut git = Command::new("git");
        git.args(["-c", "user.name=test", "-c", "user.email=test@localhost", "--git-dir"]);
        git.arg(home.path("fdg.git")).args(args).current_dir(checkout).assert().success();
    };
    git(&["init", "--bare"]);
    git(&["--work-tree=.", "add", "--all"]);
    git(&["--work-tree=.", "commit", "--message=all"]);

    // With the package chosen, a binary that is installed already ends it before any build.
    home.write("installed/bin/fdg", "");
    // No registry, so that it could build nothing even if it went on.
    home.write("cargo/config.toml", "source = { crates-io.replace-with = 'none', none.directory = 'none' }");
    let mut install = Command::new(env!("CARGO"));
    install.args(["install", "--locked", "--git", &format!("file://{}", home.path("fdg.git").display())]);
    install.arg("--root").arg(home.path("installed")).env("CARGO_HOME", home.path("cargo"));
    install
        .assert()
        .failure()
        .stderr(predicates::str::contains("binary `fdg` already exists in destination"));
}
