//! How suspicious a line is.

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, ValueEnum)]
pub enum Formula {
    #[default]
    Ochiai,
    Tarantula,
    Op2,
    Dstar,
    Jaccard,
    Barinel,
    Wong2,
    Posterior,
}
