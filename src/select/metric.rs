//! The metrics, by name.

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, ValueEnum)]
pub enum Metric {
    #[default]
    Fdg,
    Split,
    Cover,
    Total,
    Add,
    Prox,
    S3,
    Rapter,
    Flint,
    Tfd,
    Entbug,
    Ddu,
    Gain,
}
