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

pub use job::Generator;

const GENERATORS: &[Generator] =
    &[calls::GENERATOR, nearby::GENERATOR, evosuite::GENERATOR, randoop::GENERATOR, Generator::NONE];

/// The generators of these names, or the default ones where none is named.
pub fn generators(names: Option<&[String]>) -> Vec<Generator> {
    let is_wanted =
        |it: &&Generator| names.map_or(it.is_default, |names| names.iter().any(|name| name == it.name));
    GENERATORS.iter().filter(is_wanted).filter(|it| it.name != Generator::NONE.name).copied().collect()
}

impl ValueEnum for Generator {
    fn value_variants<'a>() -> &'a [Self] {
        GENERATORS
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name).help(self.summary))
    }
}
