//! Taking turns, among threads and among processes.

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{env, process, thread};

use anyhow::{Context, Result};

use super::process::Children;

/// A panic elsewhere must not keep children from being ended, so poison is ignored.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Locks a file until the result is dropped. `on_wait` is told who holds it, and may give up.
pub fn take_turn(lock: &Path, children: &Children, on_wait: &dyn Fn(&str) -> Result<()>) -> Result<File> {
    let file = File::options().create(true).truncate(false).write(true).open(lock);
    let mut file = file.with_context(|| format!("cannot write {}", lock.display()))?;
    while let Err(TryLockError::WouldBlock) = file.try_lock() {
        // The holder writes its name just after it has the lock.
        thread::sleep(Duration::from_millis(50));
        let holder = fs::read_to_string(lock).unwrap_or_default();
        on_wait(if holder.is_empty() { "another fdg" } else { &holder })?;
        children.check()?;
    }
    // Its other arguments may hold a password.
    let command = env::args_os().nth(1).unwrap_or_default();
    let name = format!("`fdg {}` (process {})", command.display(), process::id());
    // The lock holds without the name.
    let _ = file.set_len(0).and_then(|()| file.write_all(name.as_bytes()));
    Ok(file)
}

/// Who holds the lock now, if anybody does.
pub fn holder(lock: &Path) -> Option<String> {
    let file = File::open(lock).ok()?;
    let is_held = matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock));
    // Closing is not enough: a child process that is just starting shares the lock.
    let _ = file.unlock();
    fs::read_to_string(lock).ok().filter(|_| is_held)
}
