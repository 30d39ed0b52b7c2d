//! Ambiguity groups: lines that exactly the same tests cover.

use std::ops::Add;

use rustc_hash::FxHashMap;

use super::{Coverage, LineId, Outcome, WORD_BITS, Word};

/// A number of tests, by outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Counts {
    pub failing: u32,
    pub passing: u32,
}

impl Counts {
    pub fn total(self) -> u32 {
        self.failing + self.passing
    }
}

impl From<Outcome> for Counts {
    fn from(outcome: Outcome) -> Self {
        Self { failing: u32::from(outcome == Outcome::Fail), passing: u32::from(outcome == Outcome::Pass) }
    }
}

impl Add for Counts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { failing: self.failing + other.failing, passing: self.passing + other.passing }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Group {
    /// How many lines it has.
    pub size: usize,
    /// The tests that cover them.
    pub covered_by: Counts,
}

/// Groups are numbered by their first lines, so the order in which tests were added leaves no trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Groups {
    /// For each line of the program, an index into `groups`, or `NO_GROUP`.
    of_line: Vec<u32>,
    groups: Vec<Group>,
    tests: Counts,
}

/// Marks a line that takes no part.
const NO_GROUP: u32 = u32::MAX;

impl Groups {
    /// Before any test, the given lines are all one group.
    pub fn new(lines: &Coverage) -> Self {
        let mut of_line = vec![NO_GROUP; lines.bits().len()];
        lines.lines().for_each(|line| of_line[line] = 0);
        let all = Group { size: lines.bits().count_ones(..), covered_by: Counts::default() };
        Self { of_line, groups: Vec::from_iter((all.size > 0).then_some(all)), tests: Counts::default() }
    }

    pub fn all(&self) -> &[Group] {
        &self.groups
    }

    /// Every test added so far.
    pub fn tests(&self) -> Counts {
        self.tests
    }

    /// The lines that take part: n.
    pub fn line_count(&self) -> usize {
        self.groups.iter().map(|group| group.size).sum()
    }

    /// Each line that takes part, ascending, with the index of its group.
    pub fn lines(&self) -> impl Iterator<Item = (LineId, usize)> + '_ {
        let lines = self.of_line.iter().enumerate();
        lines.filter(|&(_, &group)| group != NO_GROUP).map(|(line, &group)| (line, group as usize))
    }

    /// Splits the groups by what these tests cover.
    pub fn refine(&mut self, tests: &[(&Coverage, Outcome)]) {
        tests.chunks(WORD_BITS).for_each(|batch| self.refine_by_batch(batch));
    }

    /// Takes up to a word's worth of tests at once: the word that says which of them cover a line
    /// is its signature, and lines stay together where their signatures are equal.
    fn refine_by_batch(&mut self, batch: &[(&Coverage, Outcome)]) {
        let fails = batch.iter().map(|&(_, outcome)| Word::from(outcome == Outcome::Fail));
        let failing: Word = fails.enumerate().map(|(bit, fails)| fails << bit).sum();
        let mut refined: Vec<Group> = Vec::with_capacity(self.groups.len());
        // Neighbouring lines mostly go the same way, which spares the map.
        let mut latest: Vec<Option<(Word, u32)>> = vec![None; self.groups.len()];
        let mut earlier: FxHashMap<(u32, Word), u32> = FxHashMap::default();

        for (word, lines) in self.of_line.chunks_mut(WORD_BITS).enumerate() {
            for (group, signature) in lines.iter_mut().zip(signatures(batch, word)) {
                let Some(latest) = latest.get_mut(*group as usize) else { continue };
                let part = match *latest {
                    Some((seen, part)) if seen == signature => part,
                    other => {
                        let known = other.and_then(|(seen, part)| {
                            earlier.insert((*group, seen), part);
                            earlier.get(&(*group, signature)).copied()
                        });
                        let part = known.unwrap_or_else(|| {
                            let covered_by = self.groups[*group as usize].covered_by
                                + Counts {
                                    failing: (signature & failing).count_ones(),
                                    passing: (signature & !failing).count_ones(),
                                };
                            refined.push(Group { size: 0, covered_by });
                            refined.len() as u32 - 1
                        });
                        *latest = Some((signature, part));
                        part
                    }
                };
                refined[part as usize].size += 1;
                *group = part;
            }
        }
        self.groups = refined;
        self.tests = batch.iter().fold(self.tests, |tests, &(_, outcome)| tests + outcome.into());
    }
}

/// For each line of one word, a bit for each test of the batch that covers it.
fn signatures(batch: &[(&Coverage, Outcome)], word: usize) -> [Word; WORD_BITS] {
    let mut square = [0; WORD_BITS];
    for (row, (coverage, _)) in square.iter_mut().zip(batch) {
        *row = coverage.words().get(word).copied().unwrap_or(0);
    }
    if square.iter().any(|&row| row != 0) {
        transpose(&mut square);
    }
    square
}

/// Mirrors a square of bits, by swapping ever smaller blocks across the diagonal.
fn transpose(square: &mut [Word; WORD_BITS]) {
    let mut mask = Word::MAX;
    for level in (0..WORD_BITS.ilog2()).rev() {
        let width = 1 << level;
        mask ^= mask << width;
        for block in square.chunks_exact_mut(2 * width) {
            let (upper, lower) = block.split_at_mut(width);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let swapped = ((*upper >> width) ^ *lower) & mask;
                *upper ^= swapped << width;
                *lower ^= swapped;
            }
        }
    }
}
