//! Every shipped model passes the conformance suite, and flawed models do not.

use antihebb_core::conformance::{Violation, check, check_online};
use antihebb_core::integrate::Outcome;
use antihebb_core::kernels::Kernels;
use antihebb_core::models::*;
use antihebb_core::ndarray::{Array2, ArrayView2};
use antihebb_core::rules::Hebbian;
use antihebb_core::{Count, Model, Network, NetworkParams, Probability, Rate, Result, Seed, State, Weights};
use rand::RngExt;

fn samples() -> Array2<f32> {
    let mut rng = Seed::new(7).stream("samples");
    Array2::from_shape_simple_fn((150, 21), || rng.random_range(-1.0..1.0f32).max(0.0))
}

/// The suite, and that a sample costs no allocation once the scratch space is warm.
fn conforms<P: NetworkParams>(params: P) -> Result<(), Violation> {
    let samples = samples();
    check_online(&params, samples.view())?;

    let mut network = params.build(samples.ncols(), Seed::new(1))?;
    let (mut rates, mut scratch) = (vec![0.0; network.units()], network.scratch());
    let mut present = |input: Vec<f32>| {
        let mut result = Ok(());
        let counted = allocation_counter::measure(|| {
            result = network
                .respond(&input, &mut rates, &mut scratch)
                .and_then(|_| network.adapt(&input, &rates, &mut scratch));
        });
        result.map(|()| counted.count_total)
    };
    present(samples.row(0).to_vec())?;
    for sample in samples.rows() {
        assert_eq!(present(sample.to_vec())?, 0);
    }
    Ok(())
}

#[test]
fn foldiak() -> Result<(), Violation> {
    conforms(FoldiakParams::lines())?;
    conforms(FoldiakParams::letters())
}

#[test]
fn foldiak_linear() -> Result<(), Violation> {
    conforms(FoldiakLinearParams::default())
}

#[test]
fn competitive() -> Result<(), Violation> {
    conforms(CompetitiveParams::default())
}

#[test]
fn hnn() -> Result<(), Violation> {
    let mut params = HnnParams::default();
    params.units = Count::new(35)?;
    conforms(params)
}

#[test]
fn linear_models() -> Result<(), Violation> {
    conforms(GhaParams::default())?;
    conforms(GhaParams::oja())?;
    conforms(AutoencoderParams::default())
}

#[test]
fn fomin() -> Result<(), Violation> {
    let mut uneven = FominParams::growth();
    (uneven.spread.saturation, uneven.spread.lateral) = (Probability::new(0.4)?, Probability::new(0.4)?);
    conforms(FominParams::traditional())?;
    conforms(uneven)
}

#[test]
fn wiltschut_and_pcbc() -> Result<(), Violation> {
    let (mut wiltschut, mut pcbc) = (WiltschutParams::default(), PcbcParams::default());
    (wiltschut.units, pcbc.units) = (Count::new(35)?, Count::new(35)?);
    conforms(wiltschut)?;
    conforms(pcbc)
}

#[test]
fn batch_methods() -> Result<(), Violation> {
    let mut nmfsc = NmfscParams::default();
    nmfsc.units = Count::new(19)?;
    check(&nmfsc, samples().view())?;
    (nmfsc.code_sparseness, nmfsc.basis_sparseness) = (None, nmfsc.code_sparseness);
    check(&nmfsc, samples().view())?;
    check(&FastIcaParams::default(), samples().view())
}

#[derive(Clone, Copy, PartialEq)]
enum Flaw {
    None,
    ForgetsItsAge,
    ForgetsItsWeights,
    RemembersTheLastSample,
}

struct Flawed {
    flaw: Flaw,
    weights: Weights,
    age: u64,
}

impl NetworkParams for Flaw {
    type Network = Flawed;

    fn build(&self, inputs: usize, seed: Seed) -> Result<Flawed> {
        Ok(Flawed {
            flaw: *self,
            weights: Weights::uniform(3, inputs, 0.0, 0.1, &mut seed.stream("start"))?,
            age: 0,
        })
    }
}

impl Network for Flawed {
    type Scratch = ();

    fn forward(&self) -> ArrayView2<'_, f32> {
        self.weights.view()
    }

    fn age(&self) -> u64 {
        self.age
    }

    fn scratch(&self) {}

    fn respond(&self, input: &[f32], rates: &mut [f32], (): &mut ()) -> Result<Outcome> {
        let last = rates[0];
        Kernels::Tuned.drive(&self.weights, input, rates)?;
        if self.flaw == Flaw::RemembersTheLastSample {
            rates[0] += 0.1 * last;
        }
        Ok(Outcome::Steady)
    }

    fn adapt(&mut self, input: &[f32], rates: &[f32], (): &mut ()) -> Result<()> {
        self.age += 1;
        Hebbian::new(Rate::new(0.001)?).apply(&mut self.weights, input, rates)
    }

    fn save(&self) -> State {
        State::new(self.weights.ncols(), self.age).with("weights", self.weights.view())
    }

    fn load(&mut self, state: &State) -> Result<()> {
        if self.flaw != Flaw::ForgetsItsAge {
            self.age = state.samples_seen();
        }
        if self.flaw != Flaw::ForgetsItsWeights {
            state.read_weights("weights", &mut self.weights)?;
        }
        Ok(())
    }
}

#[test]
fn the_suite_finds_flaws() {
    assert_eq!(check_online(&Flaw::None, samples().view()), Ok(()));
    for flaw in [Flaw::ForgetsItsAge, Flaw::ForgetsItsWeights, Flaw::RemembersTheLastSample] {
        assert!(matches!(check_online(&flaw, samples().view()), Err(Violation::Broken(_))));
    }
}
