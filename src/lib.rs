//! Interactive fault localisation: judge a few calls of a failing Java test, and watch the suspects re-rank.
//!
//! The stable interface is the command line. The library offers only [`main`], which runs it.

// In the order that data flows: each module uses only those above it.
mod atomic_file;
mod demangle;
mod plural;
mod printable;
mod signals;
mod spectrum;

mod run;

mod rank;

mod select;

mod session;

mod java;

mod case;

mod collect;

mod export;

mod debugging;

mod replies;
mod simulate;

mod mcp;
mod tui;

mod cli;

pub use cli::main;

/// For this crate's own benchmarks and fuzz targets. Anything here may change in any release.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    macro_rules! expose {
        ($($module:ident),*) => {
            $(pub mod $module {
                pub use crate::$module::*;
            })*
        };
    }
    expose!(spectrum, run, rank, select, session, java, case, collect, debugging, replies, simulate, tui);
}
