//! From each thread's calls in the order that they ended, as `fdg.calls.watch.CallLog` writes them, to one tree.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::run::{NodeId, Route, Tree, TreeBuilder};
use crate::spectrum::Phase;

#[derive(Default)]
pub struct CallLog(BTreeMap<u32, Thread>);

#[derive(Default)]
struct Thread {
    calls: Vec<Logged>,
    /// Of each outermost call: its place, and the number of the test's latest call.
    outermost: Vec<(u32, u32)>,
    /// By place, for those that are not the test's own.
    hosts: FxHashMap<u32, Host>,
}

#[derive(Clone, Copy)]
struct Logged {
    route: u32,
    /// How many of the calls just before it lie beneath it.
    beneath: u32,
    number: u32,
    arguments: u16,
}

/// Where the test's thread stood: its depth, and how many calls it had ended, at the start and at the end.
#[derive(Clone, Copy)]
struct Host {
    thread: u32,
    depth: u32,
    ended: [u32; 2],
}

/// A thread, and a place in its log.
type Spot = (u32, u32);

impl CallLog {
    pub fn take(&mut self, thread: u32, text: &str) -> Result<()> {
        let (thread, bytes, mut at) = (self.0.entry(thread).or_default(), text.as_bytes(), 0);
        while at < bytes.len() {
            let mut next = || {
                let (mut number, mut shift) = (0u32, 0);
                while at < bytes.len() && bytes[at] >= b'^' {
                    number |= u32::from(bytes[at] - b'^').wrapping_shl(shift);
                    (at, shift) = (at + 1, shift + 5);
                }
                let last = bytes.get(at).context("the recording JVM sent half a call")?;
                at += 1;
                anyhow::Ok(number | u32::from(last.wrapping_sub(b'0')).wrapping_shl(shift))
            };
            let (place, marked) = (thread.calls.len() as u32, next()?);
            let call =
                Logged { route: marked / 2, beneath: next()?, number: next()?, arguments: next()? as u16 };
            ensure!(call.beneath <= place, "the recording JVM sent calls that do not nest");
            thread.calls.push(call);
            if marked % 2 == 1 {
                thread.outermost.push((place, next()?));
                if let Some(host) = next()?.checked_sub(1) {
                    thread
                        .hosts
                        .insert(place, Host { thread: host, depth: next()?, ended: [next()?, next()?] });
                }
            }
        }
        Ok(())
    }

    /// Gives the node at each of `spots` too.
    pub fn into_tree(
        self,
        routes: Vec<Route>,
        phases: &str,
        spots: &[[u64; 2]],
    ) -> Result<(Tree, Vec<Option<NodeId>>)> {
        let method = |call: &Logged| routes.get(call.route as usize).map(|route| route.method);
        let guests =
            self.0.values().flat_map(|thread| thread.hosts.keys().map(|&it| &thread.calls[it as usize]));
        let shared: FxHashSet<_> = guests.map(method).collect();
        let (mut roots, mut guests, mut parents) =
            (Vec::new(), FxHashMap::<Spot, Vec<Spot>>::default(), FxHashMap::default());
        for (&number, thread) in &self.0 {
            for place in thread.ending_before(0, thread.calls.len() as u32) {
                let holder = thread.hosts.get(&place).and_then(|host| {
                    let own = self.0.get(&host.thread).filter(|_| host.thread != number)?;
                    let parents = parents.entry(host.thread).or_insert_with(|| own.parents());
                    Some((
                        host.thread,
                        own.open_throughout(host, parents, |call| shared.contains(&method(call)))?,
                    ))
                });
                match holder {
                    Some(holder) => guests.entry(holder).or_default().push((number, place)),
                    None => roots.push((
                        thread.test_call(place),
                        thread.hosts.contains_key(&place),
                        place,
                        number,
                    )),
                }
            }
        }
        roots.sort_unstable();

        let mut nodes: FxHashMap<Spot, Option<NodeId>> =
            spots.iter().map(|&[thread, place]| ((thread as u32, place as u32), None)).collect();
        let (mut tree, mut waiting) = (TreeBuilder::new(routes), Vec::new());
        for (test_call, is_elsewhere, place, number) in roots {
            let phase = phase_of(phases, test_call);
            waiting.push((number, place, None, if is_elsewhere { number + 1 } else { 0 }));
            while let Some((number, place, parent, shown)) = waiting.pop() {
                let thread = &self.0[&number];
                let call = thread.calls[place as usize];
                tree.enter(phase, shown);
                let node = Some(tree.add(parent, call.route, call.number, call.arguments)?);
                if let Some(wanted) = nodes.get_mut(&(number, place)) {
                    *wanted = node;
                }
                if !guests.is_empty() {
                    let guests = guests.remove(&(number, place)).unwrap_or_default();
                    waiting
                        .extend(guests.into_iter().map(|(thread, place)| (thread, place, node, thread + 1)));
                }
                waiting.extend(
                    thread
                        .ending_before(place - call.beneath, place)
                        .map(|child| (number, child, node, shown)),
                );
            }
        }
        Ok((
            tree.finish(),
            spots.iter().map(|&[thread, place]| nodes[&(thread as u32, place as u32)]).collect(),
        ))
    }
}

impl Thread {
    /// The outermost calls in a range of places, last first.
    fn ending_before(&self, start: u32, end: u32) -> impl Iterator<Item = u32> + '_ {
        let before = move |place: u32| place.checked_sub(1).filter(|&it| it >= start);
        std::iter::successors(before(end), move |&place| before(place - self.calls[place as usize].beneath))
    }

    fn test_call(&self, place: u32) -> u32 {
        let so_far = &self.outermost[..self.outermost.partition_point(|it| it.0 <= place)];
        so_far.last().map_or(0, |it| it.1)
    }

    fn parents(&self) -> Vec<Option<u32>> {
        let mut parents = vec![None; self.calls.len()];
        for (place, call) in (0..).zip(&self.calls) {
            self.ending_before(place - call.beneath, place)
                .for_each(|child| parents[child as usize] = Some(place));
        }
        parents
    }

    /// The innermost call of the test's that was open from another thread's start to its end. Where this thread does
    /// that same work too, as in a parallel stream, the call that handed it out.
    fn open_throughout(
        &self,
        host: &Host,
        parents: &[Option<u32>],
        is_shared: impl Fn(&Logged) -> bool,
    ) -> Option<u32> {
        let next_to_end = Some(host.ended[0]).filter(|&it| (it as usize) < parents.len());
        let stack = Vec::from_iter(std::iter::successors(next_to_end, |&it| parents[it as usize]));
        let open = stack.iter().rev().take(host.depth as usize).copied();
        let open =
            open.take_while(|&place| place >= host.ended[1] && !is_shared(&self.calls[place as usize]));
        open.last().filter(|_| stack.last().is_some_and(|root| !self.hosts.contains_key(root)))
    }
}

/// Takes what `fdg.calls.watch.Phases` writes: the number of the first call that it knows, and a digit for each.
fn phase_of(phases: &str, test_call: u32) -> Phase {
    let (first, digits) = phases.split_once(':').unwrap_or_default();
    match test_call.checked_sub(first.parse().unwrap_or(0)) {
        // Another thread may have begun before the test made any call.
        None if test_call == 0 => Phase::Late,
        None => Phase::Apart,
        Some(at) => {
            let digit = digits.as_bytes().get(at as usize).map(|digit| usize::from(digit.wrapping_sub(b'0')));
            digit.and_then(|digit| Phase::ALL.get(digit).copied()).unwrap_or(Phase::Late)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::Ending;

    #[test]
    fn another_threads_call_lies_beneath_the_call_that_waited_for_it() {
        let routes = (0..4).map(|method| Route { method, own_lines: 1, ending: Ending::Returned, calls: 1 });
        let mut log = CallLog::default();
        // The test calls 0, which calls 1 twice; then it calls 2. Meanwhile another thread runs 3, twice.
        log.take(0, &["2010", "2020", "121010", "501020"].concat()).unwrap();
        log.take(1, &["701011212", "702011123"].concat()).unwrap();
        let (tree, nodes) = log.into_tree(routes.collect(), "1:15", &[[0, 2], [1, 0], [9, 9]]).unwrap();
        let row = |node| (tree.method(node), tree.parent(node), tree.thread(node), tree.phase(node));
        let apart = |method, parent, thread| (method, parent, thread, Phase::Apart);
        let rows = [
            apart(0, None, 0),
            apart(1, Some(0), 0),
            apart(1, Some(0), 0),
            apart(3, Some(0), 2),
            apart(3, None, 2),
            (2, None, 0, Phase::Last),
        ];
        assert_eq!(Vec::from_iter(tree.nodes().map(row)), rows);
        assert_eq!(nodes, [Some(0), Some(3), None]);
        assert_eq!((tree.path(2), tree.path(3), tree.ordinal(4)), (vec![(0, 1), (1, 2)], vec![(3, 1)], 2));

        let bytes = tree.to_bytes().unwrap();
        assert_eq!(Tree::from_bytes(&bytes, 4).unwrap().to_bytes().unwrap(), bytes);
        assert!(
            Tree::from_bytes(&bytes, 3).is_err() && Tree::from_bytes(&bytes[..bytes.len() - 13], 4).is_err()
        );
    }
}
