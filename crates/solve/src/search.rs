//! A search among candidates that are one mix, or several end to end.

use std::cmp::Ordering;
use std::collections::HashMap;

use outlast_engine::Control;
use outlast_metrics::{Metric, Scores, compare};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;
use rand_distr::{Distribution, StandardNormal, StandardUniform};

use crate::work::stage;
use crate::{Bounds, Error, Goal};

/// The search ends once so many generations in a row have found nothing better.
const PATIENCE: usize = 12;

pub(crate) type Scorer<'a> = &'a dyn Fn(&[Vec<f64>], &Control) -> Result<Vec<Scores>, Error>;

/// Every candidate that has been scored. None is scored twice.
pub(crate) struct Search<'a> {
    goal: &'a Goal,
    pub bounds: &'a Bounds,
    score: Scorer<'a>,
    pub tried: Vec<(Vec<f64>, Scores)>,
    places: HashMap<Vec<u64>, usize>,
}

impl<'a> Search<'a> {
    pub fn new(goal: &'a Goal, bounds: &'a Bounds, score: Scorer<'a>) -> Self {
        Self { goal, bounds, score, tried: Vec::new(), places: HashMap::new() }
    }

    /// Scores the new candidates on one draw, and gives the place of each in `tried`.
    pub fn try_all(
        &mut self,
        candidates: impl IntoIterator<Item = Vec<f64>>,
        control: &Control,
    ) -> Result<Vec<usize>, Error> {
        let mut new = Vec::new();
        let place = |candidate: Vec<f64>| {
            let key = candidate.iter().map(|share| share.to_bits()).collect();
            *self.places.entry(key).or_insert_with(|| {
                new.push(candidate);
                self.tried.len() + new.len() - 1
            })
        };
        let places = candidates.into_iter().map(place).collect();
        let scores = (self.score)(&new, control)?;
        self.tried.extend(new.into_iter().zip(scores));
        Ok(places)
    }

    /// Utility breaks ties, which are common where a metric counts failures.
    fn compare(&self, a: usize, b: usize) -> Ordering {
        let (a, b) = (&self.tried[a].1, &self.tried[b].1);
        self.goal.compare(a, b).then_with(|| compare(Metric::Utility, a, b))
    }

    /// The places of the best candidates, best first. The earlier of two equals comes first.
    pub fn leaders(&self, count: usize) -> Vec<usize> {
        let mut leaders = Vec::new();
        for _ in 0..count {
            let rest = (0..self.tried.len()).rev().filter(|place| !leaders.contains(place));
            leaders.extend(rest.max_by(|a, b| self.compare(*a, *b)));
        }
        leaders
    }

    pub fn best(&self) -> &(Vec<f64>, Scores) {
        &self.tried[self.leaders(1)[0]]
    }

    /// Differential evolution from the leaders. Each member's child moves towards one of the best,
    /// and by the difference of two others; it takes the member's place if it is no worse.
    pub fn evolve(
        &mut self,
        size: usize,
        generations: usize,
        seed: u64,
        control: &Control,
    ) -> Result<(), Error> {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        // The stream is far from those of returns and deaths.
        random.set_stream(u64::MAX);
        let (mut members, mut stalled) = (self.leaders(size), 0);
        for generation in 0..generations {
            let elite = self.leaders(size.div_ceil(5));
            // A mutation that fades lets the members leave the grid that they came from.
            let mutation = 0.08 * libm::pow(0.01, generation as f64 / generations as f64);
            let child = |member: &usize| {
                let mut uniform = || -> f64 { StandardUniform.sample(&mut random) };
                let pull = 0.4 + 0.5 * uniform();
                let [leader, one, other] = [&elite, &members, &members]
                    .map(|from| &self.tried[from[(uniform() * from.len() as f64) as usize]].0);
                let moved = self.tried[*member].0.iter().enumerate().map(|(place, own)| {
                    let noise: f64 = StandardNormal.sample(&mut random);
                    own + pull * (leader[place] - own + one[place] - other[place])
                        + mutation * noise
                });
                self.nearest(&moved.collect::<Vec<_>>())
            };
            let children: Vec<_> = members.iter().map(child).collect();
            let children = self.try_all(children, &stage(control, generation, generations))?;
            for (member, child) in members.iter_mut().zip(children) {
                if self.compare(child, *member).is_ge() {
                    *member = child;
                }
            }
            stalled = if self.leaders(1)[0] == elite[0] { stalled + 1 } else { 0 };
            if stalled >= PATIENCE && mutation < 0.005 {
                break;
            }
        }
        Ok(())
    }

    /// The nearest candidate whose mixes are all allowed.
    pub fn nearest(&self, point: &[f64]) -> Vec<f64> {
        point.chunks(self.bounds.assets().len()).flat_map(|mix| self.bounds.nearest(mix)).collect()
    }
}
