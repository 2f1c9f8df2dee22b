//! The trainer and the registry.

use antihebb_core::models::{FASTICA, FastIcaParams, GhaParams, PcbcParams};
use antihebb_core::ndarray::{Array2, s};
use antihebb_core::{Definition, Error, Facts, Learner, Model, NetworkParams, Online, Seed, Training};
use antihebb_rows::WarningKind;
use antihebb_training::{Callback, Checkpoints, Fit, Registry, Result, Trained, Trainee, Trainer};

fn inputs() -> Array2<f32> {
    Array2::from_shape_fn((300, 9), |(row, column)| {
        ((row * row + 7 * column * (row % 11)) % 13) as f32 / 13.0
    })
}

/// Stops at each square, and notes where it was called.
#[derive(Default)]
struct Squares(Vec<u64>);

impl<T: Trainee> Callback<T> for Squares {
    fn next_stop(&self, seen: u64) -> Option<u64> {
        Some((seen.isqrt() + 1).pow(2))
    }

    fn after_stage(&mut self, _: &mut T, seen: u64, _: u64) -> Result<(), T::Error> {
        self.0.push(seen);
        Ok(())
    }
}

#[test]
fn stages_end_where_they_are_asked_to_and_change_no_weight() -> Result<()> {
    let params = GhaParams::default();
    let inputs = inputs();
    let training = Training::new(300, Seed::new(2));
    let untrained = params.build(9, training.seed)?;
    let drawn = params.fit(inputs.view(), &training)?.model;
    let mut passed = untrained.clone();
    passed.learn(inputs.view())?;
    for stage in [1, 5, 299, 5000] {
        let [mut a, mut b, mut c] = [(); 3].map(|()| untrained.clone());
        let mut squares = Squares::default();
        let mut taken = 0;
        Trainer::new().with_stage(stage).with_callback(&mut squares).draw(
            &mut a,
            inputs.view(),
            &training,
        )?;
        Trainer::new().with_stage(stage).pass(&mut b, inputs.view())?;
        Trainer::new().with_stage(stage).stream(&mut c, 300, |count| {
            taken += count;
            Ok::<_, Error>(inputs.slice(s![taken - count..taken, ..]).to_owned())
        })?;
        assert_eq!([a.state(), b.state(), c.state()], [drawn.state(), passed.state(), passed.state()]);
        assert!(
            stage != 5 || squares.0.starts_with(&[1, 4, 9, 14, 16, 21, 25]) && squares.0.ends_with(&[300])
        );
    }
    Ok(())
}

#[test]
fn an_error_names_the_row_of_the_whole_input() -> Result<()> {
    let mut model = PcbcParams::default().with_units(2)?.build(9, Seed::new(1))?;
    let mut inputs = inputs();
    inputs[(123, 4)] = -1.0;
    let error = Trainer::new().with_stage(50).pass(&mut model, inputs.view());
    assert!(matches!(error, Err(Error::Negative { row: 123, column: 4, .. })));
    Ok(())
}

#[test]
fn a_registered_model_is_checkpointed_read_back_and_keeps_its_input() -> Result<()> {
    let own = |name| Definition::online(name, GhaParams::oja, |params| Facts::new(params.units));
    let registry = Registry::shipped().register(own("mine"))?;
    assert!(
        registry.clone().register(own("mine")).is_err() && registry.clone().register(own("a b")).is_err()
    );
    let replaced = registry.clone().register(own("hnn"))?;
    assert!(replaced.names().len() == registry.names().len() && replaced.params("hnn", &[])?.units() == 1);

    let params = registry.params("mine", &[("schedule.halving".into(), 9.into())])?;
    let inputs = inputs() * 1e3;
    let folder = tempfile::tempdir().expect("a folder");
    let path = folder.path().join("m");
    let seed = Seed::new(1);
    let mut trained = Trained::fit(params.clone(), inputs.view(), &Training::new(0, seed), &|_| true)?;
    assert!(trained.preparation().is_identity());
    let mut checkpoints = Checkpoints::new(&path, Some(70));
    Trainer::new().with_callback(&mut checkpoints).draw(
        &mut trained,
        inputs.view(),
        &Training::new(210, seed),
    )?;
    let mut stored = Trained::load(&path, &registry)?;
    assert_eq!((checkpoints.latest(), stored.samples_seen(), stored.params()), (Some(140), 140, &params));
    Trainer::new().draw(&mut stored, inputs.view(), &Training::new(210, seed))?;
    assert_eq!(stored.model().state(), trained.model().state());
    assert!(Trained::load(&path, &Registry::shipped()).is_err());
    Ok(())
}

#[test]
fn warnings_have_their_kinds() -> Result<()> {
    let params = FastIcaParams::default().with_iterations(1)?;
    let inputs = inputs();
    let outcome = Fit::new(FASTICA.with(params), Seed::new(1)).run(&inputs.view(), &|_| true)?;
    let kinds: Vec<_> = outcome.warnings.iter().map(|warning| warning.kind).collect();
    assert_eq!(kinds, [WarningKind::Convergence, WarningKind::Input]);
    Ok(())
}
