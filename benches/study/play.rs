//! Sessions of ten questions, with the truth answering.

use std::sync::Arc;

use fastrand::Rng;
use fdg::internals::rank::posterior::Parameters;
use fdg::internals::rank::{Answer, Formula, MethodScore, Ranking, best_first};
use fdg::internals::select::{Metric, fdg_parts};
use fdg::internals::session::{Session, Settings};
use fdg::internals::simulate::{Score, Subject, Trial};
use fdg::internals::spectrum::{CandidateId, Groups, MethodId, Outcome};
use rayon::prelude::*;

pub const QUESTIONS: usize = 10;

#[derive(Clone, Copy, Debug)]
pub enum Player {
    Session(Formula, Metric),
    /// `posterior`, asking at random.
    Random,
    /// `posterior` and `gain`, told that every test is Correct.
    AlwaysCorrect,
    /// FDG, where a line scores its prior times its Ochiai to this power, and a method the sum of its lines.
    OchiaiWithPrior(i32),
}

pub const MODEL: Player = Player::Session(Formula::Posterior, Metric::Gain);

/// What the screen would show, and how good that is.
#[derive(Clone, Debug)]
pub struct Moment {
    pub precision: f64,
    pub leader: MethodId,
    pub leader_score: f64,
    pub leader_is_faulty: bool,
    pub worth_asking: Option<bool>,
}

#[derive(Clone, Debug)]
pub struct Game<'a> {
    pub trial: &'a Trial,
    /// A bug's games share a weight of 1.
    pub weight: f64,
    pub answers: Vec<Answer>,
    /// Before any answer, and after each.
    pub moments: Vec<Moment>,
    /// After the last answer.
    pub doubted: Vec<CandidateId>,
}

impl Game<'_> {
    pub fn last(&self) -> &Moment {
        &self.moments[self.answers.len()]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub player: Player,
    pub parameters: Parameters,
    pub noise: f64,
    /// Of each trial, where chance plays a part.
    pub repeats: u64,
}

impl Rules {
    pub fn play<'a>(self, subject: &'a Subject) -> Vec<Game<'a>> {
        let repeats =
            if self.noise > 0.0 || matches!(self.player, Player::Random) { self.repeats } else { 1 };
        let weight = 1.0 / (subject.trials.len() as f64 * repeats as f64);
        let name = subject.name.bytes().fold(0_u64, |hash, byte| hash.wrapping_mul(131) ^ u64::from(byte));
        let games = subject.trials.par_iter().flat_map_iter(|trial| {
            let session =
                Session::with_parameters(Arc::clone(&trial.spectrum), self.settings(), self.parameters);
            (0..repeats).map(move |repeat| {
                let game =
                    Game { trial, weight, answers: Vec::new(), moments: Vec::new(), doubted: Vec::new() };
                self.finish(game, session.clone(), &subject.faulty, Rng::with_seed(name ^ (repeat << 56)))
            })
        });
        games.collect()
    }

    fn settings(self) -> Settings {
        let (formula, metric) = match self.player {
            Player::Session(formula, metric) => (formula, metric),
            Player::Random | Player::AlwaysCorrect => (Formula::Posterior, Metric::Gain),
            Player::OchiaiWithPrior(_) => (Formula::Ochiai, Metric::Fdg),
        };
        Settings { formula, metric, budget: QUESTIONS, ..Settings::default() }
    }

    fn finish<'a>(
        self,
        mut game: Game<'a>,
        mut session: Session,
        faulty: &[MethodId],
        mut random: Rng,
    ) -> Game<'a> {
        let Trial { spectrum, truth } = game.trial;
        // Drawn beforehand, so that every player is told the same lies.
        let lies = Vec::from_iter(truth.iter().map(|_| random.f64() < self.noise));
        let mut unasked =
            Vec::from_iter((0..truth.len()).filter(|&id| !spectrum.candidates[id].coverage.covers_nothing()));
        unasked.sort_by_key(|&id| &spectrum.candidates[id].name);
        let mut baseline = match self.player {
            Player::OchiaiWithPrior(power) => Some(Baseline::new(game.trial, self.parameters, power)),
            _ => None,
        };
        loop {
            let weighted = baseline.as_ref().map(|baseline| baseline.rank(&session));
            let ranking = weighted.as_ref().unwrap_or_else(|| session.ranking());
            game.moments.push(moment(ranking, faulty, session.worth_asking()));
            if game.answers.len() == QUESTIONS {
                break;
            }
            let question = match (&baseline, self.player) {
                (Some(baseline), _) => baseline.choose(&session, ranking, &unasked),
                (_, Player::Random) => random.choice(&unasked).copied(),
                _ => session.next().map(|question| question.candidate),
            };
            let Some(id) = question else { break };
            let fails = (truth[id] == Some(Outcome::Fail)) != lies[id]
                && !matches!(self.player, Player::AlwaysCorrect);
            let answer = if fails { Outcome::Fail } else { Outcome::Pass };
            unasked.retain(|&other| other != id);
            game.answers.push((id, answer));
            session.label(id, answer.into());
            if let Some(baseline) = &mut baseline {
                baseline.groups.refine(&[(&spectrum.candidates[id].coverage, answer)]);
            }
        }
        Game { doubted: session.doubted(), ..game }
    }
}

fn moment(ranking: &Ranking, faulty: &[MethodId], worth_asking: Option<bool>) -> Moment {
    let ranks = Vec::from_iter(faulty.iter().filter_map(|&method| ranking.method_rank(method)));
    let leader = ranking.methods()[0];
    Moment {
        precision: Score::of(&ranks).precision,
        leader: leader.method,
        leader_score: leader.score,
        leader_is_faulty: faulty.contains(&leader.method),
        worth_asking,
    }
}

/// Ochiai under the model's prior.
struct Baseline {
    prior: Ranking,
    power: i32,
    groups: Groups,
}

impl Baseline {
    fn new(Trial { spectrum, .. }: &Trial, parameters: Parameters, power: i32) -> Self {
        let settings = Settings { formula: Formula::Posterior, ..Settings::default() };
        let clues_alone = Parameters { failing_tests: 0.0, passing_tests: 0.0, ..parameters };
        let prior = Session::with_parameters(Arc::clone(spectrum), settings, clues_alone).ranking().clone();
        let mut groups = Groups::new(&spectrum.covered_lines());
        groups.refine(&Vec::from_iter(spectrum.tests.iter().map(|test| (&test.coverage, test.outcome))));
        Self { prior, power, groups }
    }

    fn rank(&self, ochiai: &Session) -> Ranking {
        let lines = ochiai.ranking().line_scores().zip(self.prior.line_scores());
        let lines =
            Vec::from_iter(lines.map(|((line, ochiai), (_, prior))| (line, prior * ochiai.powi(self.power))));
        // Scaled, so that small scores do not tie.
        let total: f64 = lines.iter().map(|(_, score)| score).sum();
        let scaled = lines.into_iter().map(|(line, score)| (line, score / total));
        Ranking::new(&ochiai.spectrum().program, scaled, MethodScore::Sum)
    }

    fn choose(&self, session: &Session, ranking: &Ranking, unasked: &[CandidateId]) -> Option<CandidateId> {
        let rows = Vec::from_iter(unasked.iter().map(|&id| &session.spectrum().candidates[id].coverage));
        let scores =
            fdg_parts(&self.groups, ranking, &rows).into_iter().map(|it| it.fdg(session.settings().alpha));
        best_first(scores.enumerate().collect()).next().map(|(place, ..)| unasked[place])
    }
}
