//! A file for each coverage format.
//!
//! To add one whose report is of one test:
//!
//! 1. Write a file here whose `read` turns the text into a [`Listing`], as `jacoco.rs` does.
//! 2. Give [`Format`] a variant, and `Format::of` the way to recognise it.
//! 3. Name the two in [`one_test_parser`].
//!
//! A format that holds many tests has, in place of step 3, a file in `reports/many_tests`.

pub mod cobertura;
pub mod coverage_py;
pub mod gzoltar;
pub mod jacoco;
pub mod languages;
pub mod lcov;
pub mod listing;

use anyhow::Result;

use self::listing::Listing;
use super::Format;
use crate::case::input::text::Text;

/// For messages.
pub const NAMES: &str = "Cobertura, JaCoCo, LCOV, GZoltar or coverage.py";

pub fn one_test_parser(format: Format) -> Option<fn(&mut Text) -> Result<Listing>> {
    match format {
        Format::Cobertura => Some(cobertura::read),
        Format::Jacoco => Some(jacoco::read),
        _ => None,
    }
}

/// Which tests a file names by its content.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Naming {
    #[default]
    None,
    One(String),
    /// It names its own tests, whatever it is called.
    Many,
}
