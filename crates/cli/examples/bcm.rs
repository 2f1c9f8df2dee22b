//! A rule of your own on all three suites: `cargo run --release --example bcm [smoke|standard|paper]`.

use antihebb_core::integrate::Outcome;
use antihebb_core::ndarray::{ArrayView2, aview1};
use antihebb_core::{Network, NetworkParams, Result, Seed, State, Weights};
use antihebb_studies::suites::{Comparison, Suite};
use antihebb_studies::{Scale, Settings};

/// Bienenstock, Cooper and Munro (1982): `Δw = rate·x·y·(y − θ)`, where θ follows the mean of `y²`.
struct Bcm {
    rate: f32,
    weights: Weights,
    thresholds: Vec<f32>,
    age: u64,
}

impl Network for Bcm {
    type Scratch = ();

    fn forward(&self) -> ArrayView2<'_, f32> {
        self.weights.view()
    }
    fn age(&self) -> u64 {
        self.age
    }
    fn scratch(&self) {}

    fn respond(&self, input: &[f32], rates: &mut [f32], _: &mut ()) -> Result<Outcome> {
        for (rate, weights) in rates.iter_mut().zip(self.weights.rows()) {
            *rate = aview1(weights).dot(&aview1(input)).max(0.0);
        }
        Ok(Outcome::Steady)
    }

    fn adapt(&mut self, input: &[f32], rates: &[f32], _: &mut ()) -> Result<()> {
        for ((weights, theta), y) in self.weights.rows_mut().zip(&mut self.thresholds).zip(rates) {
            *theta += 0.01 * (y * y - *theta);
            weights.iter_mut().zip(input).for_each(|(w, x)| *w += self.rate * x * y * (y - *theta));
        }
        self.age += 1;
        Ok(())
    }

    fn save(&self) -> State {
        let state = State::new(self.weights.ncols(), self.age);
        state.with("forward", self.forward()).with("thresholds", &self.thresholds)
    }

    fn load(&mut self, state: &State) -> Result<()> {
        self.age = state.samples_seen();
        state.read_weights("forward", &mut self.weights)?;
        state.read_vector("thresholds", &mut self.thresholds)
    }
}

/// The number of units, and the learning rate.
struct BcmParams(usize, f32);

impl NetworkParams for BcmParams {
    type Network = Bcm;

    fn build(&self, inputs: usize, seed: Seed) -> Result<Bcm> {
        let weights = Weights::uniform(self.0, inputs, -0.1, 0.15, &mut seed.stream("start"))?;
        Ok(Bcm { rate: self.1, weights, thresholds: vec![0.5; self.0], age: 0 })
    }
}

fn main() -> anyhow::Result<()> {
    let scale = Scale::ALL.iter().find(|scale| std::env::args().any(|word| word == scale.name()));
    let mut settings = Settings::new(scale.copied().unwrap_or_default(), 1);
    settings.sources = antihebb_data::datasets::Sources::from_env();
    for name in Suite::NAMES {
        let (suite, rule) = (Suite::named(name, settings.scale, &[])?, BcmParams(64, 0.001));
        let found = Comparison::run(&suite, "bcm", &(rule.0, rule.1), &rule, &settings, &|_| {})?;
        found.table().write_csv(std::io::stdout())?;
        std::fs::write(format!("bcm-{name}.html"), antihebb_report::suite_page(&found)?)?;
    }
    Ok(())
}
