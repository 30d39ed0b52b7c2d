//! A file for each coverage format. Each parses its text into a [`listing::Listing`].

pub mod cobertura;
pub mod gzoltar;
pub mod jacoco;
pub mod lcov;
pub mod listing;
