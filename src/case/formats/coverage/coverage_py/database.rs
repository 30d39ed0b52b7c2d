//! The `.coverage` file: an SQLite database, whose tables coverage.py documents.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags};
use rustc_hash::FxHashMap;

use super::MeasuredFile;
use super::contexts::Contexts;
use crate::case::formats::coverage::listing::plain_path;
use crate::case::input::limits;
use crate::case::input::text::open_regular;

const MAGIC: &[u8; 16] = b"SQLite format 3\0";
/// That of coverage.py 5.0 and later.
const SCHEMA_VERSION: i64 = 7;

/// The tables' definitions are on the first pages.
pub fn is_database(start: &[u8]) -> bool {
    start.starts_with(MAGIC) && memchr::memmem::find(start, b"coverage_schema").is_some()
}

pub fn names_tests(path: &Path) -> Result<bool> {
    let query = "SELECT EXISTS (SELECT 1 FROM context WHERE context != '')";
    Ok(open(path)?.query_row(query, [], |row| row.get(0))?)
}

pub fn read(
    path: &Path,
    contexts: &mut Contexts,
    visit: impl FnMut(MeasuredFile, &Contexts) -> Result<()>,
) -> Result<()> {
    open(path).and_then(|database| read_tables(&database, contexts, visit)).map_err(|error| {
        match error.downcast_ref::<rusqlite::Error>() {
            Some(cause) => anyhow!(
                "the database is damaged ({}). Run the tests again",
                limits::excerpt(&cause.to_string())
            ),
            None => error,
        }
    })
}

fn open(path: &Path) -> Result<Connection> {
    let mut start = [0; MAGIC.len()];
    let is_plain = open_regular(path)?.read_exact(&mut start).is_ok() && start == *MAGIC;
    ensure!(is_plain, "this is no SQLite database as it stands. Unpack it, or run the tests again");
    // Made absolute, since SQLite would take a name such as `file:x` for a URI.
    let database = Connection::open_with_flags(std::path::absolute(path)?, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    // A view in a table's place could run for ever.
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
    let version: i64 = database.query_row("SELECT version FROM coverage_schema", [], |row| row.get(0))?;
    ensure!(
        version == SCHEMA_VERSION,
        "its schema is version {version}, and fdg reads {SCHEMA_VERSION}. Use `coverage json --show-contexts`"
    );
    Ok(database)
}

fn read_tables(
    database: &Connection,
    contexts: &mut Contexts,
    mut visit: impl FnMut(MeasuredFile, &Contexts) -> Result<()>,
) -> Result<()> {
    let mut ids = FxHashMap::default();
    let mut query = database.prepare("SELECT id, context FROM context")?;
    let mut rows = query.query([])?;
    while let Some(row) = rows.next()? {
        ids.insert(row.get::<_, i64>(0)?, contexts.id(&row.get::<_, String>(1)?)?);
    }
    let context_of = |row: &rusqlite::Row| -> Result<_> {
        ids.get(&row.get(0)?).copied().context("a line's context is missing. Run the tests again")
    };
    let mut bitmaps = database.prepare("SELECT context_id, numbits FROM line_bits WHERE file_id = ?")?;
    // With `--cov-branch` there are only jumps. A negative end stands for entering or leaving a function.
    let mut jumps = database.prepare(
        "SELECT context_id, fromno FROM arc WHERE file_id = ?1 AND fromno > 0 \
         UNION SELECT context_id, tono FROM arc WHERE file_id = ?1 AND tono > 0",
    )?;
    let mut query = database.prepare("SELECT id, path FROM file ORDER BY path")?;
    let mut files = query.query([])?;
    while let Some(row) = files.next()? {
        let id: i64 = row.get(0)?;
        let mut file =
            MeasuredFile { path: plain_path(&row.get::<_, String>(1)?), ..MeasuredFile::default() };
        let mut rows = bitmaps.query([id])?;
        while let Some(row) = rows.next()? {
            let (context, bytes) = (context_of(row)?, row.get::<_, Vec<u8>>(1)?);
            limits::check_count(bytes.len() * 8, limits::LINES, "lines")?;
            for (first, byte) in (0..).step_by(8).zip(bytes).filter(|&(_, byte)| byte != 0) {
                (0..8)
                    .filter(|bit| byte >> bit & 1 == 1)
                    .try_for_each(|bit| file.add_run(context, first + bit))?;
            }
        }
        let mut rows = jumps.query([id])?;
        while let Some(row) = rows.next()? {
            file.add_run(context_of(row)?, row.get(1)?)?;
        }
        visit(file, contexts)?;
    }
    Ok(())
}
