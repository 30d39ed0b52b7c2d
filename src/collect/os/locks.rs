//! Taking turns, among threads and among processes.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};

use super::process::Children;

/// A panic elsewhere must not keep children from being ended, so poison is ignored.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Locks a file until the result is dropped.
pub fn take_turn(lock: &Path, children: &Children, on_wait: &dyn Fn()) -> Result<File> {
    let file = File::create(lock).with_context(|| format!("cannot write {}", lock.display()))?;
    while let Err(TryLockError::WouldBlock) = file.try_lock() {
        on_wait();
        children.check()?;
        thread::sleep(Duration::from_millis(50));
    }
    Ok(file)
}
