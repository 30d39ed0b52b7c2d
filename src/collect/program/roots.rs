//! The class files in a folder or a jar.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result};
use zip::ZipArchive;

use crate::collect::os::files::{files_beneath, has_extension};

const MANIFEST: &str = "META-INF/MANIFEST.MF";
/// Far above any real class file, and a bound on what a jar may inflate to.
const LARGEST_ENTRY: u64 = 64 << 20;

pub enum Root<'a> {
    Folder(&'a Path),
    Jar(ZipArchive<BufReader<File>>),
}

impl<'a> Root<'a> {
    /// A path that does not exist is an empty folder, as it is to the JVM.
    pub fn open(path: &'a Path) -> Result<Self> {
        if !path.is_file() {
            return Ok(Self::Folder(path));
        }
        let jar = File::open(path).map_err(Into::into).and_then(|file| ZipArchive::new(BufReader::new(file)));
        Ok(Self::Jar(jar.with_context(|| format!("{} is neither a folder nor a jar", path.display()))?))
    }

    pub fn contains(&self, entry: &str) -> bool {
        match self {
            Self::Folder(folder) => folder.join(entry).is_file(),
            Self::Jar(jar) => jar.index_for_name(entry).is_some(),
        }
    }

    pub fn read(&mut self, entry: &str) -> Result<Vec<u8>> {
        match self {
            Self::Folder(folder) => Ok(fs::read(folder.join(entry))?),
            Self::Jar(jar) => {
                let mut bytes = Vec::new();
                jar.by_name(entry)?.take(LARGEST_ENTRY).read_to_end(&mut bytes)?;
                Ok(bytes)
            }
        }
    }

    /// A jar's main attributes. The sections after them hold signatures.
    pub fn manifest(&mut self) -> Option<String> {
        let bytes = matches!(self, Self::Jar(_)).then(|| self.read(MANIFEST).ok())??;
        let text = String::from_utf8_lossy(&bytes);
        Some(text.lines().take_while(|line| !line.is_empty()).map(|line| format!("{line}\n")).collect())
    }

    pub fn attribute(&mut self, name: &str) -> Option<String> {
        self.manifest()?
            .lines()
            .find_map(|line| Some(line.strip_prefix(name)?.strip_prefix(':')?.trim().to_owned()))
    }

    /// Each class's name, with slashes, and the entry that a JVM of this version loads it from.
    pub fn classes(&mut self, java_version: u32) -> BTreeMap<String, String> {
        let is_folder = matches!(self, Self::Folder(_));
        let has_versions = is_folder || self.attribute("Multi-Release").as_deref() == Some("true");
        let newest = if has_versions { java_version } else { 0 };
        let mut entries: Vec<_> = self.class_entries().into_iter().filter_map(versioned).collect();
        entries.retain(|(version, ..)| *version <= newest);
        entries.sort();
        // The JVM ignores a folder's versions, but a build may list one after it, for the classes that only it has.
        if is_folder {
            entries.reverse();
        }
        entries.into_iter().map(|(_, name, entry)| (name, entry)).collect()
    }

    fn class_entries(&self) -> Vec<String> {
        match self {
            Self::Folder(folder) => files_beneath(folder)
                .filter(|file| has_extension(file, "class"))
                .filter_map(|file| Some(file.strip_prefix(folder).ok()?.to_str()?.replace('\\', "/")))
                .collect(),
            Self::Jar(jar) => jar.file_names().flatten().map(|name| name.into_owned()).collect(),
        }
    }
}

/// The release that an entry is for, its class's name, and the entry.
fn versioned(entry: String) -> Option<(u32, String, String)> {
    let path = entry.strip_suffix(".class")?;
    let (version, name) = match path.strip_prefix("META-INF/versions/").and_then(|rest| rest.split_once('/'))
    {
        Some((version, name)) => (version.parse().ok()?, name),
        None => (0, path),
    };
    // No class has a dash in its name: these are `module-info`, `package-info` and `META-INF`.
    (!name.contains('-')).then(|| (version, name.to_owned(), entry.clone()))
}

/// The names of the classes that could be tests, with dots: not the anonymous or local ones.
pub fn named_classes(roots: &[impl AsRef<Path>]) -> Result<Vec<String>> {
    let mut names = Vec::new();
    for root in roots {
        names.extend(Root::open(root.as_ref())?.classes(0).into_keys().map(|name| name.replace('/', ".")));
    }
    names.retain(|name| !name.split('$').skip(1).any(|part| part.starts_with(|c: char| c.is_ascii_digit())));
    names.sort();
    names.dedup();
    Ok(names)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::collect::os::files::write_file;

    #[test]
    fn a_folder_s_versions_only_add_classes() {
        let folder = tempfile::tempdir().unwrap();
        let entries = [
            "A.class",
            "META-INF/versions/11/B.class",
            "META-INF/versions/11/A.class",
            "META-INF/versions/21/C.class",
        ];
        entries.iter().for_each(|entry| write_file(&folder.path().join(entry), "").unwrap());
        assert_eq!(Vec::from_iter(Root::Folder(folder.path()).classes(17).into_values()), entries[..2]);
    }
}
