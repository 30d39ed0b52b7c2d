//! The sources of questions, and the intake that adds their questions to the case.
//!
//! A new source is a file or folder here that defines a [`Generator`], and an entry in [`GENERATORS`].

pub mod intake;
pub mod job;
pub mod subject;

pub mod by_build;
pub mod calls;
mod evosuite;
mod external;
mod nearby;
mod randoop;

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::collect::jvm::jdk::Jdk;
use crate::collect::options::Options;
pub use job::Generator;

const GENERATORS: &[Generator] =
    &[calls::GENERATOR, nearby::GENERATOR, evosuite::GENERATOR, randoop::GENERATOR, Generator::NONE];

/// The generators of these names, or the default ones where none is named.
pub fn generators(names: Option<&[String]>) -> Vec<Generator> {
    let is_wanted =
        |it: &&Generator| names.map_or(it.is_default, |names| names.iter().any(|name| name == it.name));
    GENERATORS.iter().filter(is_wanted).filter(|it| it.name != Generator::NONE.name).copied().collect()
}

/// The Java release to compile a program for, where a generator that was named cannot read the JDK's own.
pub fn older_release(options: &Options, jdk: &Jdk) -> Option<u32> {
    let is_named = |name: &str| options.generators.iter().flatten().any(|it| it == name);
    let limits = [(evosuite::GENERATOR, evosuite::RELEASE), (randoop::GENERATOR, randoop::RELEASE)];
    let newest = limits.iter().filter(|it| is_named(it.0.name)).map(|it| it.1.newest_jdk).min()?;
    let others =
        || options.generator_jdk.iter().filter_map(|home| Jdk::at(home).ok()).chain(Jdk::installed());
    (jdk.version > newest).then(others)?.map(|it| it.version).find(|&version| version <= newest)
}

impl ValueEnum for Generator {
    fn value_variants<'a>() -> &'a [Self] {
        GENERATORS
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name).help(self.summary))
    }
}
