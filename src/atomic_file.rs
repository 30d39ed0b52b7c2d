//! Replaces a file in one step, so that no reader and no interruption sees half of it.

use std::fs::{self, File};
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::TempPath;

/// Makes the folder if it is missing. If `fill` fails, the old file stays as it was.
pub fn replace(path: &Path, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
    let mut batch = Batch::default();
    batch.add(path, fill)?;
    batch.commit()
}

/// Files that are all written aside before any takes its place. Dropped, it leaves no file or folder behind.
#[derive(Default)]
pub struct Batch {
    files: Vec<(TempPath, PathBuf)>,
    /// Each after its parent.
    new_folders: Vec<PathBuf>,
}

impl Batch {
    pub fn add(&mut self, path: &Path, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
        self.write_aside(path, fill).with_context(|| cannot_write(path))
    }

    fn write_aside(&mut self, path: &Path, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
        ensure!(!path.symlink_metadata().is_ok_and(|it| it.is_dir()), "a folder has that name");
        let absolute = path::absolute(path)?;
        let folder = absolute.parent().context("this is no file's name")?;
        let missing: Vec<_> = folder.ancestors().take_while(|it| !it.exists()).map(Path::to_owned).collect();
        self.new_folders.extend(missing.into_iter().rev());
        fs::create_dir_all(folder)?;
        // Made as any other file is, since a temporary file's permissions would shut other users out.
        let mut aside =
            tempfile::Builder::new().prefix(".fdg").make_in(folder, |path| File::create_new(path))?;
        fill(aside.as_file_mut())?;
        aside.as_file().sync_all()?;
        self.files.push((aside.into_temp_path(), path.to_owned()));
        Ok(())
    }

    pub fn commit(mut self) -> Result<()> {
        for (aside, path) in self.files.drain(..) {
            aside.persist(&path).map_err(|error| error.error).with_context(|| cannot_write(&path))?;
        }
        self.new_folders.clear();
        Ok(())
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        self.files.clear();
        // A folder that has gained another file stays.
        self.new_folders.iter().rev().for_each(|folder| drop(fs::remove_dir(folder)));
    }
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_batch_that_fails_leaves_none_of_its_files_or_folders() {
        let folder = tempfile::tempdir().unwrap();
        let mut batch = Batch::default();
        batch.add(&folder.path().join("a/b/first"), |file| Ok(file.write_all(b"whole")?)).unwrap();
        batch.add(&folder.path().join("a/c/second"), |_| anyhow::bail!("disk full")).unwrap_err();
        drop(batch);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }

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
