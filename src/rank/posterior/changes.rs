//! What the changes since a revision say.
//! docs/research/changes.md gives the reasons for the weights, of which none is fitted.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Suspects;
use super::model::Weight;
use crate::spectrum::{Candidate, Changes, LineId, MethodId, Program, Spectrum, Trial};

/// The odds that the fault is in a set of lines, against its being anywhere: in the changed lines, in the methods
/// that hold them, and in those of the methods whose calls now end otherwise.
const ODDS: [f64; 3] = [3.0, 1.0, 3.0];

/// What is left of those odds where the tests fail with the old code too.
const IF_FAILING_BEFORE: f64 = 0.01;

/// The odds for the methods whose old code mends a test, and the new ones that only they reach.
/// The rest is for an old fault that they only uncover.
const MENDING_ODDS: f64 = 4.0;

#[derive(Debug)]
pub struct ChangeClues {
    program: Arc<Program>,
    changes: Arc<Changes>,
    menders: BTreeSet<MethodId>,
    /// The methods with a call that ended otherwise in the old version.
    altered: BTreeSet<MethodId>,
    failed_before: bool,
}

impl ChangeClues {
    pub fn of(spectrum: &Spectrum) -> Option<Self> {
        let changes = spectrum.changes.as_ref()?;
        let trials = || changes.witness.trials.values();
        let menders =
            trials().flat_map(|trial| if let Trial::MendedBy(methods) = trial { &methods[..] } else { &[] });
        let altered = spectrum.candidates.iter().filter(|it| changes.was(&it.name).is_some());
        Some(Self {
            program: Arc::clone(&spectrum.program),
            changes: Arc::clone(changes),
            menders: menders.copied().collect(),
            altered: altered.filter_map(|call| Some(call.place.as_ref()?.method)).collect(),
            failed_before: trials().next().is_some() && trials().all(|trial| *trial == Trial::FailsToo),
        })
    }

    /// Whether a line is in each of the sets that `ODDS` are for.
    fn sets(&self, line: LineId) -> [bool; 3] {
        let (program, changes) = (&self.program, &self.changes);
        let method = program.method_of(line);
        let is_changed = changes.has_method(program, method);
        [changes.has_line(line), is_changed, is_changed && self.altered.contains(&method)]
    }

    /// Adds to each suspect line's prior. The fewer lines a set has, the more each gains.
    pub(super) fn weigh(&self, suspects: &Suspects, weights: &mut [Weight]) {
        let sets = Vec::from_iter(suspects.lines.iter().map(|line| self.sets(line.id)));
        let trust = if self.failed_before { IF_FAILING_BEFORE } else { 1.0 };
        let gains: [f64; 3] = std::array::from_fn(|set| {
            trust * ODDS[set] * sets.len() as f64
                / sets.iter().filter(|is_in| is_in[set]).count().max(1) as f64
        });
        let program = &self.program;
        let is_undone =
            |method| self.menders.contains(&method) || self.changes.witness.bypassed.contains(&method);
        let mends = Vec::from_iter(suspects.lines.iter().map(|it| is_undone(program.method_of(it.id))));
        let total = |weights: &[Weight], side: bool| {
            let weights = weights.iter().zip(&mends).filter(|&(_, &mends)| mends == side);
            weights.map(|(it, _)| it.total().exp()).sum::<f64>()
        };
        // An experiment outweighs any guess from names and coverage, so these odds hold whatever those say.
        let wanted = total(weights, true) + MENDING_ODDS * total(weights, false);
        // It also clears the other changes.
        let is_settled = mends.contains(&true);
        for ((weight, is_in), &mends) in weights.iter_mut().zip(&sets).zip(&mends) {
            let gain: f64 = gains.iter().zip(is_in).map(|(gain, &is_in)| gain * f64::from(is_in)).sum();
            weight.prior += if mends || !is_settled { gain.ln_1p() } else { 0.0 };
        }
        let gain = (wanted / total(weights, true)).ln();
        let gaining = weights.iter_mut().zip(&mends).filter(|&(_, &mends)| mends && gain.is_finite());
        gaining.for_each(|(weight, _)| weight.prior += gain);
    }

    /// Whether a call's old code shows what a fault in `method` would do to it, and if so, whether it has changed.
    pub fn has_changed(&self, call: &Candidate, method: MethodId) -> Option<bool> {
        let is_changed = self.changes.witness.calls.get(&call.name)?.is_some();
        self.menders.contains(&method).then_some(is_changed)
    }

    /// With its strength, as a logarithm.
    pub fn reason(&self, method: MethodId) -> Option<(f64, String)> {
        let revision = &self.changes.revision;
        if self.menders.contains(&method) {
            let others = if self.menders.len() > 1 { ", among others" } else { "" };
            return Some((
                f64::MAX,
                format!("undoing its change since {revision} mends a failing test{others}"),
            ));
        }
        if self.changes.witness.bypassed.contains(&method) {
            return Some((
                f64::MAX,
                format!("it is new since {revision}, and a failing test passes without it"),
            ));
        }
        let is_open = !self.failed_before && self.menders.is_empty();
        let is_clue = is_open && self.changes.has_method(&self.program, method);
        let what = if self.altered.contains(&method) { "what it does" } else { "it" };
        is_clue.then(|| (ODDS[0], format!("{what} has changed since {revision}")))
    }
}
