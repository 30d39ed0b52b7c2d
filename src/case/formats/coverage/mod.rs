//! A file for each coverage format. Each parses its text into a [`listing::Listing`].

pub mod cobertura;
pub mod gzoltar;
pub mod jacoco;
pub mod lcov;
pub mod listing;

/// As docs/recipes.md prints it.
pub const PYTEST_RECIPE: &str = "COVERAGE_CORE=ctrace COVERAGE_FILE=case/.coverage \
                                 python -m pytest --cov --cov-context=test --junitxml=case/results.xml";
