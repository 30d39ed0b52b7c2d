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
    for command in [home.on_terminal(&fdg, &[&"demo"]), home.on_terminal(&fdg, &[&"label", &case])] {
        let mut screen = Pty::spawn(command);
        screen.wait_for("q quit").send("c").wait_for("Question 2 of 10").send("q");
        assert_eq!(screen.wait_for_exit(), 0);
        screen.wait_for("Years.isLeap");
    }
}
