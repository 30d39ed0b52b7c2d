//! acc@k and average precision.

/// The k of each acc@k.
pub const TOPS: [usize; 4] = [1, 3, 5, 10];

/// Of one ranking, or a sum or mean over many.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Score {
    /// For each of [`TOPS`], whether a faulty method ranks that well or better.
    pub acc: [f64; TOPS.len()],
    pub precision: f64,
}

impl Score {
    /// Takes the faulty methods' ranks. With none ranked, the score is 0.
    pub fn of(ranks: &[usize]) -> Self {
        let within = |top: usize| ranks.iter().filter(|&&rank| rank <= top).count() as f64;
        let precision = |&rank: &usize| within(rank) / rank as f64 / ranks.len() as f64;
        Self {
            acc: TOPS.map(|top| within(top).min(1.0)),
            precision: ranks.iter().map(precision).fold(0.0, |sum, share| sum + share),
        }
    }

    /// Takes, for each subject, its runs' scores. A subject counts as the mean of its runs; acc@k is
    /// the sum over subjects, and the precision their mean, which is mAP.
    pub fn over(subjects: impl IntoIterator<Item = impl IntoIterator<Item = Self>>) -> Self {
        let means = subjects.into_iter().map(|runs| {
            let (sum, count) = Self::sum(runs);
            Self { acc: sum.acc.map(|acc| acc / count), precision: sum.precision / count }
        });
        let (sum, count) = Self::sum(means);
        Self { acc: sum.acc, precision: sum.precision / count }
    }

    /// With a count that is safe to divide by.
    fn sum(scores: impl IntoIterator<Item = Self>) -> (Self, f64) {
        let (mut sum, mut count) = (Self::default(), 0.0_f64);
        for score in scores {
            sum.acc.iter_mut().zip(score.acc).for_each(|(sum, acc)| *sum += acc);
            sum.precision += score.precision;
            count += 1.0;
        }
        (sum, count.max(1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_two_and_five_have_a_precision_of_45_hundredths() {
        assert_eq!(Score::of(&[2, 5]), Score { acc: [0.0, 1.0, 1.0, 1.0], precision: 0.45 });
    }

    #[test]
    fn faulty_methods_that_tie_count_for_each_other() {
        assert_eq!(Score::of(&[2, 2]).precision, 1.0);
    }

    #[test]
    fn a_subject_counts_once_however_many_runs_it_has() {
        let score = Score::over([vec![Score::of(&[1]), Score::of(&[])], vec![Score::of(&[4])]]);
        assert_eq!(score, Score { acc: [0.5, 0.5, 1.5, 1.5], precision: 0.375 });
    }
}
