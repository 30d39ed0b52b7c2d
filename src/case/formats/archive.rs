//! Tar archives, as Defects4J packs generated tests. Nothing is unpacked to disk, so no name in one can do harm.

use std::io::{BufRead, Read};

use anyhow::{Context, Result, anyhow, ensure};
use bzip2::read::MultiBzDecoder;
use flate2::read::MultiGzDecoder;

use crate::case::input::limits::{self, ARCHIVE_BYTES};

pub fn each_java_file(
    mut packed: impl BufRead,
    mut visit: impl FnMut(&str, &mut dyn Read) -> Result<()>,
) -> Result<()> {
    let unpacked: Box<dyn Read + '_> = match packed.fill_buf()? {
        [b'B', b'Z', b'h', ..] => Box::new(MultiBzDecoder::new(packed)),
        [0x1f, 0x8b, ..] => Box::new(MultiGzDecoder::new(packed)),
        [] => return Err(damaged("it is empty")),
        _ => Box::new(packed),
    };
    let mut unpacked = unpacked.take(ARCHIVE_BYTES + 1);
    let visited = visit_entries(&mut tar::Archive::new(&mut unpacked), &mut visit)
        // The checksums come after the last entry.
        .and_then(|()| std::io::copy(&mut unpacked, &mut std::io::sink()).map(drop).map_err(damaged));
    check_size(ARCHIVE_BYTES + 1 - unpacked.limit())?;
    visited
}

fn visit_entries(
    archive: &mut tar::Archive<impl Read>,
    visit: &mut impl FnMut(&str, &mut dyn Read) -> Result<()>,
) -> Result<()> {
    let mut total: u64 = 0;
    for entry in archive.entries().map_err(damaged)? {
        let mut entry = entry.map_err(damaged)?;
        total = total.saturating_add(entry.size());
        check_size(total)?;
        let path = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
        if entry.header().entry_type().is_file()
            && name.to_lowercase().ends_with(".java")
            && !name.starts_with("._")
        {
            let mut content = Vec::new();
            entry.by_ref().take(limits::TEXT_BYTES + 1).read_to_end(&mut content).map_err(damaged)?;
            visit(&path, &mut &content[..]).with_context(|| limits::excerpt(&path))?;
        }
    }
    Ok(())
}

fn check_size(bytes: u64) -> Result<()> {
    let limit = limits::size(ARCHIVE_BYTES);
    ensure!(
        bytes <= ARCHIVE_BYTES,
        limits::PastLimit(format!(
            "it unpacks to more than the limit of {limit}. Unpack the tests, and remove it"
        ))
    );
    Ok(())
}

fn damaged(cause: impl ToString) -> anyhow::Error {
    anyhow!(
        "this is no whole tar archive ({}). Copy it again, or remove it",
        limits::excerpt(&cause.to_string())
    )
}
