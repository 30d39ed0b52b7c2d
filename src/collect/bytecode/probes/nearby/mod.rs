//! Probes that let `fdg.nearby` record a test, and run variants of it without harm.

mod budget;
mod call_sites;
mod hazards;
mod static_state;

use anyhow::{Context, Result};

use self::budget::{Initialiser, Work};
use self::call_sites::CallSites;
pub use self::hazards::HAZARDS;
use self::hazards::Hazards;
use self::static_state::StaticWrites;
use crate::collect::bytecode::edit::{Probe, Rewriter};
use crate::collect::bytecode::facts::ClassFile;

/// Where a class comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Program,
    Test,
    Library,
}

impl Origin {
    /// In `fdg.nearby.reflect.Origin`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Program => "PROGRAM",
            Self::Test => "TEST",
            Self::Library => "LIBRARY",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        [Self::Program, Self::Test, Self::Library].into_iter().find(|origin| origin.name() == name)
    }
}

/// These go on top of the line probes. It fails where a method has no room for its guards, as none may run without.
pub fn for_nearby(class: &ClassFile, origin: Origin) -> Result<Vec<u8>> {
    let mut rewriter = Rewriter::new(&class.parts);
    for (index, method) in class.parts.methods.iter().enumerate().filter(|(_, method)| method.code.is_some())
    {
        let first: &[&dyn Probe] = match (method.name == "<clinit>", origin) {
            (true, Origin::Test) => &[],
            (true, _) => &[&Initialiser],
            (false, Origin::Program) => &[&Work { counts_entry: true }, &StaticWrites],
            (false, _) => &[&Work { counts_entry: false }],
        };
        if origin != Origin::Test
            || rewriter.probe(index, &[first, &[&CallSites, &Hazards]].concat()).is_err()
        {
            let guarded = rewriter.probe(index, &[first, &[&Hazards]].concat());
            guarded.with_context(|| format!("{}.{} cannot be guarded", class.name, method.name))?;
        }
    }
    rewriter.finish()
}
