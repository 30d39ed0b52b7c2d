//! How a call is known again when its test runs again.

use crate::spectrum::MethodId;

/// On one thread, a call is its path: each step a method, and which call of that method by its caller it is. Where
/// threads share the work, paths differ from run to run, so there it goes by its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CallId {
    pub method: MethodId,
    pub key: u64,
    pub is_by_arguments: bool,
}

impl CallId {
    /// `None` for an empty path.
    pub fn at(path: &[(MethodId, u32)]) -> Option<Self> {
        let key = path.iter().fold(0, |start, &(method, number)| key(start, method, number));
        Some(Self { method: path.last()?.0, key, is_by_arguments: false })
    }

    /// Takes a hash of the call's numbers, strings and constants, and which such call of the run it is, from 1.
    pub fn with_arguments(method: MethodId, arguments: u16, number: u32) -> Self {
        Self { method, key: key(u64::from(arguments) + 1, method, number), is_by_arguments: true }
    }
}

/// As `fdg.calls.watch.Wanted` does it.
fn key(start: u64, method: MethodId, number: u32) -> u64 {
    let mixed = (start ^ start >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_add(method as u64);
    (mixed ^ mixed >> 31).wrapping_mul(0xBF58_476D_1CE4_E5B9).wrapping_add(number.into())
}
