//! A rule of your own, with the whole command: `cargo run --release --example bcm -- suite bars bcm --out bars`.

use antihebb::ndarray::aview1;
use antihebb::prelude::*;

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
            for (w, x) in weights.iter_mut().zip(input) {
                *w += self.rate * x * y * (y - *theta);
            }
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

#[derive(Clone, Serialize, Deserialize, Parameters)]
#[serde(crate = "antihebb::serde")]
struct BcmParams {
    units: Count,
    rate: Rate,
}

impl NetworkParams for BcmParams {
    type Network = Bcm;

    fn build(&self, inputs: usize, seed: Seed) -> Result<Bcm> {
        let weights = Weights::uniform(self.units.get(), inputs, -0.1, 0.15, &mut seed.stream("start"))?;
        Ok(Bcm { rate: self.rate.get(), thresholds: vec![0.5; weights.nrows()], weights, age: 0 })
    }
}

fn main() -> antihebb::training::Result<std::process::ExitCode> {
    let defaults = || BcmParams { units: Count::preset(64), rate: Rate::preset(0.001) };
    let bcm = Definition::online("bcm", defaults, |params| Facts::new(params.units));
    Ok(Program::new(Registry::shipped().register(bcm)?).main())
}
