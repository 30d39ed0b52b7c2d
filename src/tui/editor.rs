//! Opens the user's editor at a line.

use std::ffi::OsString;
use std::path::Path;

use anyhow::{Context, Result, ensure};

pub async fn open(file: &Path, line: u32) -> Result<()> {
    let named = ["VISUAL", "EDITOR"].into_iter().filter_map(|name| std::env::var(name).ok());
    let editor =
        named.into_iter().find(|editor| !editor.trim().is_empty()).unwrap_or_else(|| "vi".to_owned());
    let words = shell_words::split(&editor).with_context(|| format!("$EDITOR is {editor}"))?;
    let (program, flags) = words.split_first().context("$EDITOR names no program")?;
    // An absolute path cannot be taken for a flag.
    let place = place(program, &std::path::absolute(file)?, line);
    let status = tokio::process::Command::new(program).args(flags).args(place).status().await;
    let status = status.with_context(|| format!("cannot start {program}; set $EDITOR"))?;
    ensure!(status.success(), "{program} ended with {status}");
    Ok(())
}

/// The arguments that name a file and a line, as this editor wants them.
fn place(program: &str, file: &Path, line: u32) -> Vec<OsString> {
    let mut joined = file.as_os_str().to_owned();
    joined.push(format!(":{line}"));
    match Path::new(program).file_stem().and_then(|name| name.to_str()).unwrap_or_default() {
        "code" | "code-insiders" | "codium" | "cursor" => vec!["--goto".into(), joined],
        "hx" | "helix" | "subl" | "zed" => vec![joined],
        "idea" | "idea64" | "kate" | "mate" => vec!["--line".into(), line.to_string().into(), file.into()],
        _ => vec![format!("+{line}").into(), file.into()],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_editor_gets_its_own_form() {
        let file = Path::new("/src/A b.java");
        assert_eq!(place("nvim", file, 7), ["+7", "/src/A b.java"]);
        assert_eq!(place("/usr/bin/code", file, 7), ["--goto", "/src/A b.java:7"]);
        assert_eq!(place("idea.sh", file, 7), ["--line", "7", "/src/A b.java"]);
    }
}
