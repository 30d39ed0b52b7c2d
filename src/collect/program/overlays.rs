//! Jars of probed classes that stand before the program's roots on a class path, for JVMs without the agent.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use rayon::prelude::*;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::probed::{Class, ProbedProgram};
use super::roots::Root;
use super::scan::Role;
use crate::collect::os::files::create_folder;

/// Each root of the program, and the jar that shadows its classes.
#[derive(Clone, Default)]
pub struct Overlays(Vec<(PathBuf, PathBuf)>);

impl Overlays {
    pub fn write(probed: &ProbedProgram, folder: &Path) -> Result<Self> {
        create_folder(folder)?;
        let mut jars = Vec::new();
        for (index, root) in probed.roots.iter().enumerate() {
            let rewrite = |class: &Class| {
                let is_program = class.role == Role::Program;
                let bytes = is_program.then(|| probed.with_probes(&class.name, &class.bytes)).flatten();
                (class.name.clone(), bytes.unwrap_or_else(|| class.bytes.clone()))
            };
            let classes = probed.classes().par_iter().filter(|class| class.root == Some(index));
            let classes: Vec<_> = classes.map(rewrite).collect();
            let jar = folder.join(format!("probed-{index}.jar"));
            write_jar(&jar, Root::open(root)?.manifest().as_deref(), classes)
                .with_context(|| format!("cannot write {}", jar.display()))?;
            jars.push((root.clone(), jar));
        }
        Ok(Self(jars))
    }

    /// The roots stay, for their resources.
    pub fn class_path(&self, plain: &[PathBuf]) -> Vec<PathBuf> {
        let overlay = |entry| self.0.iter().find(|(root, _)| root == entry).map(|(_, jar)| jar);
        plain.iter().flat_map(|entry| overlay(entry).into_iter().chain([entry])).cloned().collect()
    }
}

/// It has no entries for folders, so a test that looks one up still finds the original.
fn write_jar(
    path: &Path,
    manifest: Option<&str>,
    classes: impl IntoIterator<Item = (String, Vec<u8>)>,
) -> Result<()> {
    let mut jar = ZipWriter::new(BufWriter::new(File::create(path)?));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    if let Some(manifest) = manifest {
        jar.start_file("META-INF/MANIFEST.MF", stored)?;
        // Generated tests join the program's packages.
        let mut unsealed = manifest.lines().filter(|line| !line.starts_with("Sealed:"));
        unsealed.try_for_each(|line| writeln!(jar, "{line}"))?;
    }
    for (name, bytes) in classes {
        jar.start_file(format!("{name}.class"), stored)?;
        jar.write_all(&bytes)?;
    }
    Ok(jar.finish()?.flush()?)
}
