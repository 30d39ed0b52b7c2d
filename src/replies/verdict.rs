//! Whether a fix holds.

use super::{Reply, quoted, shortened};
use crate::debugging::verdict::{FixVerdict, Item};
use crate::spectrum::Failure;

const LONGEST_MESSAGE: usize = 200;

pub fn verdict(verdict: &FixVerdict) -> Reply {
    let mut rows = Vec::new();
    for items in verdict.items.chunk_by(|one, next| one.finding == next.finding) {
        rows.push(format!("{}: {}", items[0].finding.title(), items.len()));
        rows.extend(items.iter().map(|Item { name, words, detail, .. }| {
            let gist = Failure { message: detail.clone(), ..Failure::default() }.gist();
            let gist = if gist.is_empty() { gist } else { format!(": {gist}") };
            format!("  {name} {}", quoted(&shortened(&format!("{words}{gist}"), LONGEST_MESSAGE)))
        }));
    }
    Reply { head: vec![verdict.headline.clone(), verdict.scope.clone()], ..Reply::of(rows) }
}
