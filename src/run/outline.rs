//! A tree of calls as rows that open and close, with what is dull folded away.
//!
//! Nothing here costs more in a longer run, but for [`Folds::new`].

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Ending, NodeId, Tree};
use crate::spectrum::{Phase, Program};

/// More callees than this are taken for a loop's.
const FEW: usize = 12;
/// More than this take too long to look through while a key waits.
const MANY: usize = 2000;
const MOST_ROUTES_SHOWN: usize = 60;
const UNFOLDED_AT_ONCE: usize = 20;

/// `None` is the test.
type Caller = Option<NodeId>;

struct Callees {
    all: Vec<NodeId>,
    /// The places of those that show at first.
    telling: BTreeSet<usize>,
}

/// Says which of a call's callees show at first.
pub struct Folds {
    tree: Arc<Tree>,
    /// By method: it is a getter, or only assigns, or nobody wrote it.
    is_plain: Vec<bool>,
    many: HashMap<Caller, Arc<Callees>>,
}

impl Tree {
    /// Whether it belongs to the assertion that failed.
    pub fn is_of_failure(&self, node: NodeId) -> bool {
        self.phase(node) >= Phase::Late
    }
}

impl Folds {
    pub fn new(tree: Arc<Tree>, program: &Program) -> Self {
        let is_plain = program.methods().iter().map(|method| !method.nature.is_ordinary()).collect();
        let mut folds = Self { tree: Arc::clone(&tree), is_plain, many: HashMap::new() };
        let has_many =
            |&node: &NodeId| tree.size(node) as usize > MANY && tree.children(node).nth(MANY).is_some();
        for caller in tree.nodes().filter(has_many).map(Some).chain([None]) {
            folds.many.insert(caller, folds.callees(caller));
        }
        folds
    }

    pub fn is_dull(&self, node: NodeId) -> bool {
        let route = self.tree.route(node);
        self.is_plain[route.method] && route.ending == Ending::Returned && self.tree.size(node) == 0
    }

    fn callees(&self, caller: Caller) -> Arc<Callees> {
        if let Some(known) = self.many.get(&caller) {
            return Arc::clone(known);
        }
        let all: Vec<_> = match caller {
            Some(node) => self.tree.children(node).collect(),
            None => self.tree.roots().collect(),
        };
        let lively = || (0..all.len()).filter(|&at| !self.is_dull(all[at]));
        let telling =
            if lively().nth(FEW).is_none() { lively().collect() } else { self.rounds(&all, lively()) };
        Arc::new(Callees { all, telling })
    }

    /// The first and the last call of each method, and the first to take each route, the rarest before the rest.
    fn rounds(&self, all: &[NodeId], places: impl Iterator<Item = usize>) -> BTreeSet<usize> {
        let (mut routes, mut methods) = (FxHashMap::default(), FxHashMap::default());
        for at in places {
            let (node, tree) = (all[at], &self.tree);
            routes.entry(tree.route_number(node)).or_insert((0usize, at)).0 += 1;
            methods.entry((tree.method(node), tree.is_of_failure(node))).or_insert([at, at])[1] = at;
        }
        let mut routes = Vec::from_iter(routes.into_values());
        routes.sort_unstable();
        let odd = routes.into_iter().take(MOST_ROUTES_SHOWN).map(|(_, first)| first);
        methods.into_values().flatten().chain(odd).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    Test,
    Call(NodeId),
    /// Calls of one caller, one after another.
    Folded {
        first: NodeId,
        last: NodeId,
        count: usize,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    pub depth: usize,
    pub item: Item,
}

struct Opened {
    callees: Arc<Callees>,
    shown: BTreeSet<usize>,
}

pub struct Outline {
    folds: Arc<Folds>,
    opened: HashMap<Caller, Opened>,
    /// These are never folded.
    kept: BTreeSet<NodeId>,
    rows: Vec<Row>,
    cursor: usize,
}

impl Outline {
    pub fn new(folds: Arc<Folds>, kept: BTreeSet<NodeId>) -> Self {
        let mut outline = Self { folds, opened: HashMap::new(), kept, rows: Vec::new(), cursor: 0 };
        outline.open(None);
        outline.list(Item::Test);
        outline
    }

    /// The first is the test's.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub fn cursor(&self) -> usize {
        self.cursor
    }

    pub fn chosen(&self) -> Item {
        self.rows[self.cursor].item
    }

    pub fn is_open(&self, node: NodeId) -> bool {
        self.opened.contains_key(&Some(node))
    }

    pub fn keep(&mut self, nodes: BTreeSet<NodeId>) {
        self.kept.extend(nodes);
    }

    pub fn move_by(&mut self, rows: isize) {
        self.cursor = self.cursor.saturating_add_signed(rows).min(self.rows.len() - 1);
    }

    /// Opens its callers, and takes it out of its fold.
    pub fn go_to(&mut self, node: NodeId) {
        let tree = Arc::clone(&self.folds.tree);
        for step in tree.outwards(node) {
            let opened = self.open(tree.parent(step));
            opened.shown.extend(opened.callees.all.binary_search(&step));
        }
        self.list(Item::Call(node));
    }

    /// Opens a call or a fold, or else goes to the first callee.
    pub fn go_in(&mut self) {
        match self.chosen() {
            Item::Call(node) if self.folds.tree.size(node) == 0 => {}
            Item::Call(node) if !self.is_open(node) => {
                self.open(Some(node));
                self.list(Item::Call(node));
            }
            Item::Folded { first, count, .. } => {
                let opened = self.open(self.folds.tree.parent(first));
                let at = opened.callees.all.partition_point(|&node| node < first);
                opened.shown.extend(at..at + count.min(UNFOLDED_AT_ONCE));
                self.list(Item::Call(first));
            }
            Item::Test | Item::Call(_) => self.move_by(1),
        }
    }

    /// Closes a call, or else goes to the caller.
    pub fn go_out(&mut self) {
        match self.chosen() {
            Item::Test => {}
            Item::Call(node) if self.opened.remove(&Some(node)).is_some() => self.list(Item::Call(node)),
            Item::Call(node) | Item::Folded { first: node, .. } => {
                self.choose(self.folds.tree.parent(node).map_or(Item::Test, Item::Call));
            }
        }
    }

    /// To the caller's next or previous call, folded or not. False if it made none.
    pub fn go_sideways(&mut self, by: isize) -> bool {
        let node = match self.chosen() {
            Item::Test => return false,
            Item::Folded { last, .. } if by > 0 => last,
            Item::Call(node) | Item::Folded { first: node, .. } => node,
        };
        let all = &self.open(self.folds.tree.parent(node)).callees.all;
        let place = all.partition_point(|&other| other < node).checked_add_signed(by);
        let sibling = place.and_then(|at| all.get(at).copied());
        sibling.inspect(|&sibling| self.go_to(sibling)).is_some()
    }

    fn open(&mut self, caller: Caller) -> &mut Opened {
        let (folds, kept) = (&self.folds, &self.kept);
        self.opened.entry(caller).or_insert_with(|| {
            let callees = folds.callees(caller);
            let mut shown = callees.telling.clone();
            shown.extend(kept.iter().filter_map(|node| callees.all.binary_search(node).ok()));
            Opened { callees, shown }
        })
    }

    /// With a stack of its own, as the run's may have overflowed.
    fn list(&mut self, chosen: Item) {
        self.rows.clear();
        let mut waiting = vec![Row { depth: 0, item: Item::Test }];
        while let Some(row) = waiting.pop() {
            self.rows.push(row);
            let opened = match row.item {
                Item::Test => self.opened.get(&None),
                Item::Call(node) => self.opened.get(&Some(node)),
                Item::Folded { .. } => None,
            };
            let items = opened.map(Opened::items).unwrap_or_default();
            waiting.extend(items.into_iter().rev().map(|item| Row { depth: row.depth + 1, item }));
        }
        self.choose(chosen);
    }

    fn choose(&mut self, item: Item) {
        self.cursor = self.rows.iter().position(|row| row.item == item).unwrap_or(0);
    }
}

impl Opened {
    fn items(&self) -> Vec<Item> {
        let (all, mut items, mut next) = (&self.callees.all, Vec::new(), 0);
        for at in self.shown.iter().copied().chain([all.len()]) {
            match all[next..at] {
                [] => {}
                // A fold of one would save nothing.
                [only] => items.push(Item::Call(only)),
                [first, .., last] => items.push(Item::Folded { first, last, count: at - next }),
            }
            items.extend(all.get(at).copied().map(Item::Call));
            next = at + 1;
        }
        items
    }
}
