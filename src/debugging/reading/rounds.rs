//! A call's body with one round of each loop on show.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::run::steps::{Body, LineRun, Shown, ShownKind};

/// How many loops lie around a loop, and the line of its head.
type LoopId = (usize, u32);

pub struct Rounds {
    body: Body,
    /// The first, where none is chosen.
    chosen: HashMap<LoopId, u32>,
    /// By line, its runs in the rounds on show.
    shown: BTreeMap<u32, Vec<usize>>,
    /// Each loop's rounds, within the rounds on show of those around it.
    kept: HashMap<LoopId, BTreeSet<u32>>,
    /// In any round.
    ran: BTreeSet<u32>,
}

impl Rounds {
    pub fn new(mut body: Body) -> Self {
        // A condition that is only a call would say the same twice.
        let is_echo = |next: &mut Shown, call: &mut Shown| {
            (call.kind, next.kind) == (ShownKind::Call, ShownKind::Condition)
                && call.name == next.name
                && call.short == next.short
        };
        for run in &mut body.lines {
            run.values.dedup_by(is_echo);
            // The arguments come with the first line, and must not crowd out what that did.
            run.values.sort_by_key(|value| value.kind == ShownKind::Given);
        }
        let ran = body.lines.iter().map(|run| run.line).collect();
        let mut rounds =
            Self { body, chosen: HashMap::new(), shown: BTreeMap::new(), kept: HashMap::new(), ran };
        rounds.select();
        rounds
    }

    pub fn notes(&self) -> &[String] {
        &self.body.notes
    }

    pub fn lines(&self) -> &BTreeSet<u32> {
        &self.ran
    }

    /// Whether it ran in the rounds on show.
    pub fn shows(&self, line: u32) -> bool {
        self.shown.contains_key(&line)
    }

    pub fn values(&self, line: u32) -> impl Iterator<Item = &Shown> {
        self.shown.get(&line).into_iter().flatten().flat_map(|&run| &self.body.lines[run].values)
    }

    /// The round on show, and the last, of each loop that starts on this line.
    pub fn headed_by(&self, line: u32) -> Vec<(u32, u32)> {
        let loops = BTreeMap::from_iter(self.kept.iter().filter(|((_, head), _)| *head == line));
        loops.into_iter().filter_map(|(&id, kept)| Some((self.round(id)?, *kept.last()?))).collect()
    }

    pub fn has_loops(&self) -> bool {
        !self.kept.is_empty()
    }

    /// Moves the innermost loop around the line, or else the nearest. False where it can go no further.
    pub fn step(&mut self, line: u32, by: isize) -> bool {
        let innermost = |run: &LineRun| Some((run.rounds.len().checked_sub(1)?, run.rounds.last()?.0));
        let around = self.body.lines.iter().filter(|run| run.line == line).filter_map(innermost).max();
        let nearest =
            || self.kept.keys().copied().min_by_key(|&(depth, head)| (depth, head.abs_diff(line), head));
        let Some(id) = around.filter(|id| self.kept.contains_key(id)).or_else(nearest) else { return false };
        let (rounds, now) = (Vec::from_iter(self.kept[&id].iter().copied()), self.round(id));
        let at = rounds.partition_point(|&round| Some(round) < now);
        let next = rounds[at.saturating_add_signed(by).min(rounds.len() - 1)];
        self.chosen.insert(id, next);
        self.select();
        Some(next) != now
    }

    /// Shows the rounds of the last run that is wanted, and gives its line.
    pub fn go_to(&mut self, is_wanted: impl Fn(&LineRun) -> bool) -> Option<u32> {
        let run = self.body.lines.iter().rfind(|run| is_wanted(run))?;
        let line = run.line;
        self.chosen
            .extend(run.rounds.iter().enumerate().map(|(depth, &(head, round))| ((depth, head), round)));
        self.select();
        Some(line)
    }

    /// An inner loop may have fewer rounds than it had when one was chosen.
    fn round(&self, id: LoopId) -> Option<u32> {
        let kept = self.kept.get(&id)?;
        kept.range(..=self.chosen.get(&id).copied().unwrap_or(1)).next_back().or(kept.first()).copied()
    }

    fn select(&mut self) {
        self.kept.clear();
        let mut runs = Vec::from_iter(0..self.body.lines.len());
        let deepest = self.body.lines.iter().map(|run| run.rounds.len()).max().unwrap_or(0);
        for depth in 0..deepest {
            let within = |run: usize| self.body.lines[run].rounds.get(depth).copied();
            for (head, round) in runs.iter().filter_map(|&run| within(run)) {
                self.kept.entry((depth, head)).or_default().insert(round);
            }
            let shown: BTreeMap<_, _> = self.kept.keys().map(|&id| (id, self.round(id))).collect();
            runs.retain(|&run| within(run).is_none_or(|(head, round)| shown[&(depth, head)] == Some(round)));
        }
        self.shown.clear();
        runs.into_iter().for_each(|run| self.shown.entry(self.body.lines[run].line).or_default().push(run));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inner_loop_has_the_rounds_of_the_outer_round_on_show() {
        let run = |line, rounds: &[(u32, u32)]| LineRun { line, rounds: rounds.into(), values: Vec::new() };
        let lines = vec![
            run(1, &[]),
            run(3, &[(2, 1), (3, 1)]),
            run(4, &[(2, 1), (3, 2)]),
            run(3, &[(2, 1), (3, 3)]),
            run(3, &[(2, 2), (3, 1)]),
            run(6, &[(2, 2)]),
        ];
        let mut rounds = Rounds::new(Body { lines, notes: Vec::new() });
        assert_eq!((rounds.headed_by(3), rounds.shows(4)), (vec![(1, 3)], false));
        assert!(rounds.step(4, 1) && rounds.shows(4) && !rounds.shows(6));
        assert!(rounds.step(6, isize::MAX) && rounds.shows(6) && rounds.shows(1));
        assert_eq!((rounds.headed_by(2), rounds.headed_by(3)), (vec![(2, 2)], vec![(1, 1)]));
        assert!(!rounds.step(1, 1));
        assert_eq!(rounds.go_to(|run| run.line == 4), Some(4));
        assert_eq!(rounds.headed_by(3), [(2, 3)]);
    }
}
