//! Every shipped model passes the conformance suite, and flawed models do not.

use antihebb_core::conformance::{Violation, check_any, check_online};
use antihebb_core::integrate::Outcome;
use antihebb_core::kernels::Kernels;
use antihebb_core::models::*;
use antihebb_core::ndarray::{Array2, ArrayView2, s};
use antihebb_core::rules::Instar;
use antihebb_core::{Network, NetworkParams, Rate, Result, Seed, State, Training, Weights};
use rand::RngExt;

fn samples() -> Array2<f32> {
    let mut rng = Seed::new(7).stream("samples");
    Array2::from_shape_simple_fn((150, 21), || rng.random_range(-1.0..1.0f32).max(0.0))
}

/// The suite, and that a sample which is learned alone costs no allocation once the scratch space is warm.
fn conforms(params: &AnyParams) -> Result<(), Violation> {
    let samples = samples();
    check_any(params, samples.view())?;
    if let Some(mut model) =
        params.build(samples.ncols(), &Training::new(0, Seed::new(1)))?.filter(|_| params.facts().batch == 1)
    {
        let mut allocations = |rows: usize| {
            let model = model.online().expect("it was built");
            let rows = samples.slice(s![..rows, ..]);
            allocation_counter::measure(|| assert!(model.learn(rows).is_ok())).count_total
        };
        allocations(1);
        assert_eq!(allocations(1), allocations(samples.nrows()), "{}", params.name());
    }
    Ok(())
}

#[test]
fn every_shipped_model_conforms() {
    for name in AnyParams::shipped().iter().map(AnyParams::name) {
        let defaults = AnyParams::named(name).unwrap();
        let mut json = defaults.to_json();
        json["units"] = defaults.units().min(35).into();
        assert_eq!(conforms(&defaults.with_json(&json).unwrap()), Ok(()), "{name}");
    }
}

#[test]
fn other_presets_conform() -> Result<(), Violation> {
    let growth = FominParams::growth();
    let nmfsc = NmfscParams::default().with_units(19)?;
    let uneven = growth.spread.with_saturation(0.4)?.with_lateral(0.4)?;
    conforms(&FOLDIAK.with(FoldiakParams::letters()))?;
    conforms(&FOMIN_GROWTH.with(growth.with_spread(uneven)))?;
    conforms(&NMFSC.with(nmfsc.with_code_sparseness(None)?.with_basis_sparseness(0.85)?))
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
        Instar::new(Rate::new(0.001)?).apply(&mut self.weights, input, rates)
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
