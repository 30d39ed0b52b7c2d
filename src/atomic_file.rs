//! Replaces a file in one step, so that no reader and no interruption sees half of it.

use std::fs::{self, File};
use std::path::{self, Path};

use anyhow::{Context, Result};

/// Makes the folder if it is missing. If `fill` fails, the old file stays as it was.
pub fn replace(path: &Path, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    write_aside_and_rename(path, fill).with_context(|| format!("cannot write {}", path.display()))
}

fn write_aside_and_rename(path: &Path, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    let path = path::absolute(path)?;
    let folder = path.parent().context("this is no file's name")?;
    fs::create_dir_all(folder)?;
    // Made as any other file is, since a temporary file's permissions would shut other users out.
    let mut aside = tempfile::Builder::new().prefix(".fdg").make_in(folder, |path| File::create_new(path))?;
    fill(aside.as_file_mut())?;
    aside.as_file().sync_all()?;
    aside.persist(&path).map_err(|error| error.error)?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_write_that_fails_halfway_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/file");
        replace(&path, |file| Ok(file.write_all(b"old")?)).unwrap();
        let error = replace(&path, |file| {
            file.write_all(b"half")?;
            anyhow::bail!("disk full")
        });
        assert_eq!(
            format!("{:#}", error.unwrap_err()),
            format!("cannot write {}: disk full", path.display())
        );
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path().join("new")).unwrap().count(), 1);
    }
}
