//! Completions and the manual page.

use crate::stdout;
use crate::support::Home;

#[test]
fn each_shell_completes_flags() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = stdout(Home::new().fdg().args(["completions", shell]));
        assert!(script.contains("rank") && script.contains("generated-tests"), "{shell}");
    }
}

#[test]
fn the_manual_has_every_command_that_help_lists() {
    let home = Home::new();
    let (help, manual) = (stdout(home.fdg().arg("-h")), stdout(home.fdg().arg("man")));
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let commands =
        listed.filter(|line| !line.starts_with("   ")).filter_map(|line| line.split_whitespace().next());
    let missing: Vec<_> =
        commands.filter(|name| !manual.contains(&format!(".SH \"FDG {}\"", name.to_uppercase()))).collect();
    assert_eq!(missing, ["help"]);
    assert!(manual.contains(r"\-\-spectrum"));
}
