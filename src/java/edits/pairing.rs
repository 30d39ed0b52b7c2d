//! Which old declaration each of today's was, wherever it stood and whatever it was called.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};
use similar::{Algorithm, capture_diff_slices, diff_ratio};

use super::members::{Kind, Member};

/// A method that is both renamed and edited is still the same one if this share of its tokens is.
const LEAST_LIKENESS: f32 = 0.75;

/// Bounds on the search for such methods, whose time grows with the square of either.
const MOST_PAIRS: usize = 2_500;
const MOST_TOKENS: usize = 1_000;

pub struct Pairing<'m, 'a> {
    old: &'m [Member<'a>],
    new: &'m [Member<'a>],
    /// For each of `new`, an index into `old`.
    pub partners: Vec<Option<usize>>,
    is_taken: Vec<bool>,
}

impl<'m, 'a> Pairing<'m, 'a> {
    pub fn new(old: &'m [Member<'a>], new: &'m [Member<'a>]) -> Self {
        let mut pairing =
            Self { old, new, partners: vec![None; new.len()], is_taken: vec![false; old.len()] };
        pairing.pair_by(|it| (it.file, it.owner, it.kind, &it.names, &it.parameter_types));
        pairing.pair_by(|it| (it.owner, it.kind, &it.names, &it.parameter_types));
        pairing.pair_by(|it| (it.owner, it.kind, &it.names));
        pairing.pair_by(|it| (it.kind, &it.names, &it.parameter_types));

        let (gone, fresh) = pairing.unpaired();
        let members = gone.iter().map(|&at| &old[at]).chain(fresh.iter().map(|&at| &new[at]));
        let in_doubt = FxHashSet::from_iter(members.flat_map(|member| &member.names).copied());
        pairing.pair_by(|it| (it.kind, shape(it, &in_doubt)));
        pairing.pair_similar(&in_doubt);
        pairing
    }

    /// From each new name to the old.
    pub fn renames(&self) -> FxHashMap<&'a str, &'a str> {
        let pairs = self.new.iter().zip(&self.partners).filter_map(|(new, &at)| Some((new, &self.old[at?])));
        let names = pairs.flat_map(|(new, old)| new.names.iter().copied().zip(old.names.iter().copied()));
        names.filter(|(new, old)| new != old).collect()
    }

    fn unpaired(&self) -> (Vec<usize>, Vec<usize>) {
        (
            (0..self.old.len()).filter(|&at| !self.is_taken[at]).collect(),
            (0..self.new.len()).filter(|&at| self.partners[at].is_none()).collect(),
        )
    }

    fn pair(&mut self, old: usize, new: usize) {
        (self.partners[new], self.is_taken[old]) = (Some(old), true);
    }

    /// Those with equal keys pair off in their order.
    fn pair_by<K: Hash + Eq>(&mut self, key: impl Fn(&'m Member<'a>) -> K) {
        let (gone, fresh) = self.unpaired();
        let mut waiting: FxHashMap<K, VecDeque<usize>> = FxHashMap::default();
        gone.into_iter().for_each(|at| waiting.entry(key(&self.old[at])).or_default().push_back(at));
        for new in fresh {
            if let Some(old) = waiting.get_mut(&key(&self.new[new])).and_then(VecDeque::pop_front) {
                self.pair(old, new);
            }
        }
    }

    fn pair_similar(&mut self, in_doubt: &FxHashSet<&str>) {
        let shapes = |members: &'m [Member<'a>], places: Vec<usize>| {
            let fits =
                |&at: &usize| members[at].kind == Kind::Method && members[at].tokens.len() <= MOST_TOKENS;
            Vec::from_iter(places.into_iter().filter(fits).map(|at| (at, shape(&members[at], in_doubt))))
        };
        let (gone, fresh) = self.unpaired();
        let (gone, fresh) = (shapes(self.old, gone), shapes(self.new, fresh));
        if gone.len() * fresh.len() > MOST_PAIRS {
            return;
        }
        for (new, after) in &fresh {
            let likeness = gone.iter().filter(|(old, _)| !self.is_taken[*old]).map(|(old, before)| {
                let steps = capture_diff_slices(Algorithm::Myers, before, after);
                (diff_ratio(&steps, before.len(), after.len()), *old)
            });
            if let Some((LEAST_LIKENESS.., old)) = likeness.max_by(|a, b| a.0.total_cmp(&b.0)) {
                self.pair(old, *new);
            }
        }
    }
}

/// Its tokens, with blanks for the names that may have changed.
fn shape<'a>(member: &Member<'a>, in_doubt: &FxHashSet<&str>) -> Vec<&'a str> {
    let tokens = member.tokens.iter().enumerate();
    tokens
        .map(|(at, it)| if in_doubt.contains(it.text) || member.is_local(at) { "" } else { it.text })
        .collect()
}
