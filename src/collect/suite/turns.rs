//! Keeps fdg from running the project's tests in two JVMs at once, since a test may hold a port or a file.
//!
//! A suite's JVMs, which the build may run side by side, give up their turn between classes. A test that fdg runs
//! again goes first, since a person may be waiting for its questions.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Result;

use crate::collect::os::locks::lock;

/// One run of a test is often followed by another.
const AFTER_A_RERUN: Duration = Duration::from_millis(500);
/// A JVM of the build's may sit idle, with its turn, until the others are done. So they wait for it only this long.
const PATIENCE: Duration = Duration::from_secs(10);
const POLL: Duration = Duration::from_millis(50);

/// A port or a file belongs to the whole machine, so all of fdg shares these.
pub static TURNS: Turns = Turns::new();

/// Stands for all the JVMs of one run of a suite.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SuiteRun(usize);

impl SuiteRun {
    pub fn new() -> Self {
        Self(next_number())
    }
}

fn next_number() -> usize {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    COUNT.fetch_add(1, Ordering::Relaxed)
}

pub struct Turns {
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    /// In the order that they came.
    claims: Vec<Claim>,
    /// Suites wait until then for a test that is about to run again.
    kept_until: Option<Instant>,
    /// The JVMs of suites that are running, with or without their turn.
    suite_jvms: usize,
}

struct Claim {
    number: usize,
    /// `None` for a test that runs again.
    suite: Option<SuiteRun>,
    is_granted: bool,
}

/// Dropping it gives the turn up.
pub struct Turn<'a> {
    turns: &'a Turns,
    number: usize,
}

impl Turns {
    const fn new() -> Self {
        Self {
            state: Mutex::new(State { claims: Vec::new(), kept_until: None, suite_jvms: 0 }),
            changed: Condvar::new(),
        }
    }

    /// For a test that fdg runs again. An error from `waiting` ends the wait.
    pub fn for_rerun(&self, waiting: &dyn Fn() -> Result<()>) -> Result<Turn<'_>> {
        self.take(None, waiting)
    }

    pub fn for_suite(&self, suite: SuiteRun, waiting: &dyn Fn() -> Result<()>) -> Result<Turn<'_>> {
        self.take(Some(suite), waiting)
    }

    /// Keeps suites from going on to their next class until a test runs again, or for this long.
    pub fn expect_rerun(&self, within: Duration) {
        lock(&self.state).kept_until = Some(Instant::now() + within);
    }

    /// Counts a suite's JVM as running for as long as `serve` takes.
    pub fn while_running<T>(&self, serve: impl FnOnce() -> T) -> T {
        lock(&self.state).suite_jvms += 1;
        let result = serve();
        lock(&self.state).suite_jvms -= 1;
        result
    }

    /// Whether a suite's JVM is running. Even between classes, it may hold what a test opened and never closed.
    pub fn has_suite_jvms(&self) -> bool {
        lock(&self.state).suite_jvms > 0
    }

    fn take(&self, suite: Option<SuiteRun>, waiting: &dyn Fn() -> Result<()>) -> Result<Turn<'_>> {
        let (turn, since) = (Turn { turns: self, number: next_number() }, Instant::now());
        lock(&self.state).claims.push(Claim { number: turn.number, suite, is_granted: false });
        loop {
            let mut state = lock(&self.state);
            if state.grant(turn.number, suite, since.elapsed() > PATIENCE) {
                return Ok(turn);
            }
            drop(self.changed.wait_timeout(state, POLL).unwrap_or_else(PoisonError::into_inner));
            waiting()?;
        }
    }
}

impl State {
    fn grant(&mut self, number: usize, suite: Option<SuiteRun>, is_impatient: bool) -> bool {
        let Some(at) = self.claims.iter().position(|claim| claim.number == number) else { return false };
        let is_rival = |claim: &Claim| claim.number != number && (suite.is_none() || claim.suite != suite);
        let comes_first = |(index, claim): (usize, &Claim)| {
            is_rival(claim) && (claim.suite.is_some(), index) < (suite.is_some(), at)
        };
        let is_kept = suite.is_some() && self.kept_until.is_some_and(|until| Instant::now() < until);
        let may_join = is_impatient && self.claims.iter().any(|claim| claim.is_granted);
        let is_free = !self.claims.iter().any(|claim| claim.is_granted && is_rival(claim))
            && (may_join || !is_kept && !self.claims.iter().enumerate().any(comes_first));
        self.claims[at].is_granted = is_free;
        is_free
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        let mut state = lock(&self.turns.state);
        if state.claims.iter().any(|claim| claim.number == self.number && claim.suite.is_none()) {
            state.kept_until = Some(Instant::now() + AFTER_A_RERUN);
        }
        state.claims.retain(|claim| claim.number != self.number);
        self.turns.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use anyhow::bail;

    use super::*;

    fn never() -> Result<()> {
        bail!("it would have to wait")
    }

    #[test]
    fn only_the_jvms_of_one_suite_run_together() {
        let (turns, suite) = (Turns::new(), SuiteRun::new());
        let forks = [turns.for_suite(suite, &never).unwrap(), turns.for_suite(suite, &never).unwrap()];
        assert!(turns.for_suite(SuiteRun::new(), &never).is_err() && turns.for_rerun(&never).is_err());
        drop(forks);
        let _rerun = turns.for_rerun(&never).unwrap();
        assert!(turns.for_suite(suite, &never).is_err() && turns.for_rerun(&never).is_err());
    }

    #[test]
    fn a_suite_makes_way_for_a_test_that_waits_or_is_expected() {
        let (turns, suite) = (Turns::new(), SuiteRun::new());
        let _fork = turns.for_suite(suite, &never).unwrap();
        let while_waiting = || {
            assert!(turns.for_suite(suite, &never).is_err());
            never()
        };
        assert!(turns.for_rerun(&while_waiting).is_err());

        let turns = Turns::new();
        turns.expect_rerun(Duration::from_secs(3600));
        assert!(turns.for_suite(suite, &never).is_err() && turns.for_rerun(&never).is_ok());
    }
}
