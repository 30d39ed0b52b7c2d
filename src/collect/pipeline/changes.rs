//! Gives a case the changes that `--since` asks for.

use std::sync::Arc;

use crate::case::Case;
use crate::collect::project::Builder;
use crate::collect::since::Comparison;

/// In place of any that it has. What the witness showed stays only if `keeps_witness`.
pub fn mark(builder: &Builder, case: &mut Case, keeps_witness: bool) {
    let Builder { options, reporter, folder, .. } = *builder;
    let earlier = Arc::make_mut(&mut case.spectrum).changes.take().filter(|_| keeps_witness);
    let Some(baseline) = &options.since else { return };
    match Comparison::new(baseline, case, &folder.join("since")) {
        Ok(mut comparison) => {
            reporter.stage("Changes").finish(comparison.summary(&case.spectrum));
            comparison.notes.into_iter().for_each(|note| reporter.warn(note));
            comparison.changes.witness = earlier.map(|it| it.witness.clone()).unwrap_or_default();
            Arc::make_mut(&mut case.spectrum).changes = Some(Arc::new(comparison.changes));
        }
        // The tests have run, and are worth having without the clue.
        Err(error) => reporter.warn(format!("--since {} gives no clue: {error:#}", baseline.revision)),
    }
}
