//! Stacks keep the promises of every model, and refuse what cannot work.

use antihebb_core::conformance::{check, check_online};
use antihebb_core::kernels::Kernels;
use antihebb_core::models::*;
use antihebb_core::ndarray::{Array2, s};
use antihebb_core::{Count, Learner, Model, Online, Result, Seed, Trainer, Training, train};
use rand::RngExt;

fn pictures(count: usize, values: usize) -> Array2<f32> {
    let mut stream = Seed::new(7).stream("pictures");
    Array2::from_shape_simple_fn((count, values), || stream.random_range(0.0..1.0))
}

fn soft(units: usize, kernels: Kernels) -> Result<LayerParams> {
    let own = SoftHebbParams::default().with_units(units)?.with_code_sharpness(None)?.with_sharpness(0.5)?;
    let own =
        own.with_signed_start(true).with_anti_hebbian(true).with_initial_length(2.0)?.with_kernels(kernels);
    let layer = LayerParams::dense(SOFTHEBB.with(own)).with_kernel(3)?.with_padding(1).with_reflect(true);
    Ok(layer.with_batch_norm(true).with_whole_batch(true).with_activation(Activation::Triangle))
}

fn kmeans() -> Result<LayerParams> {
    let layer = LayerParams::dense(KMEANS.with(KMeansParams::default().with_units(3)?.with_iterations(3)?));
    layer.with_kernel(2)?.with_patch_norm(0.1)?.with_zca(0.1)?.with_stored_patches(90)
}

fn pool(size: usize) -> Pool {
    Pool::new(PoolKind::Max, Count::preset(size))
}

fn deep(kernels: Kernels) -> Result<StackParams> {
    let layers = vec![soft(17, kernels)?.with_power(0.7)?, soft(5, kernels)?.with_pool(pool(2))];
    Ok(StackParams::new(layers).with_together(true))
}

#[test]
fn stacks_conform() -> Result<()> {
    let samples = pictures(33, 2 * 4 * 4);
    assert_eq!(check_online(&deep(Kernels::Tuned)?, samples.view()), Ok(()));
    assert_eq!(check(&StackParams::new(vec![kmeans()?, soft(4, Kernels::Tuned)?]), samples.view()), Ok(()));
    Ok(())
}

#[test]
fn whole_pictures_teach_what_their_patches_do() -> Result<()> {
    let samples = pictures(30, 3 * 7 * 7);
    let training = Training::new(30, Seed::new(2));
    let codes = |kernels| deep(kernels)?.fit(samples.view(), &training)?.model.encode(samples.view());
    let tuned = codes(Kernels::Tuned)?.codes;
    let plain = codes(Kernels::Plain)?.codes;
    assert!(plain.iter().any(|code| *code > 1.0) && (tuned - plain).iter().all(|error| error.abs() < 1e-3));
    Ok(())
}

#[test]
fn turns_resume_from_any_sample_and_toward_any_goal() -> Result<()> {
    let samples = pictures(25, 5 * 5);
    let seed = Seed::new(u64::MAX - 3);
    let gha =
        LayerParams::dense(GHA.with(GhaParams::default().with_units(2)?)).with_kernel(2)?.with_patches(3)?;
    for layers in [vec![soft(3, Kernels::Tuned)?, kmeans()?, gha.clone()], vec![kmeans()?, gha]] {
        let params = StackParams::new(layers).with_batch(4)?;
        let unbroken = params.fit(samples.view(), &Training::new(50, seed))?.model.state();
        for (goal, seen) in (0..=50).map(|seen| (50, seen)).chain([(20, 20), (20, 3), (200, 10), (200, 45)]) {
            let mut early = params.fit(samples.view(), &Training::new(0, seed))?.model;
            let before_seen = |share: f64| (share * goal as f64).round() < seen as f64;
            let trainer = Trainer::new().with_stage(1).with_progress(&before_seen);
            let stopped = trainer.draw(&mut early, samples.view(), &Training::new(goal, seed));
            assert!(early.samples_seen() == seen && stopped.is_ok() == (seen == goal));
            assert!(early.can_encode() || early.encode(samples.view()).is_err());
            let mut resumed = params.restore(&early.state())?;
            train(&mut resumed, samples.view(), &Training::new(50, seed))?;
            assert!(resumed.state() == unbroken, "{seen} of {goal}");
        }
    }
    Ok(())
}

#[test]
fn the_fields_of_a_linear_stack_are_its_map_and_its_favourites_what_a_unit_sees() -> Result<()> {
    let gha = |units| Ok(LayerParams::dense(GHA.with(GhaParams::default().with_units(units)?)));
    let mean = Pool::new(PoolKind::Mean, Count::preset(2)).with_padding(1);
    let first: Result<_> = gha(3);
    let first = first?.with_kernel(3)?.with_padding(1).with_reflect(true).with_pool(mean);
    let params = StackParams::new(vec![first, gha(2)?.with_kernel(2)?.with_stride(2)?]);
    let samples = pictures(20, 2 * 9 * 11);
    let stack = params.fit(samples.view(), &Training::new(20, Seed::new(1)).with_shape([2, 9, 11]))?.model;
    let codes = stack.encode(samples.view())?.codes;
    let offset = stack.encode(Array2::zeros((1, samples.ncols())).view())?.codes;
    assert!((samples.dot(&stack.fields().t()) + offset - &codes).iter().all(|error| error.abs() < 1e-5));

    let (patches, shape) = stack.preferred_patches(2, samples.view(), (1, 1), &|_| true)?;
    let best = antihebb_linalg::winner(codes.slice(s![.., ..6]));
    let seen = |(pixel, weight): (usize, &f32)| (*weight != 0.0).then(|| samples[(best / 6, pixel)]);
    let seen: Vec<_> = stack.fields().row(best % 6).iter().enumerate().filter_map(seen).collect();
    assert!(
        shape == [2, 6, 6]
            && seen.len() >= 32
            && seen.iter().all(|pixel| patches.iter().any(|own| own == pixel))
    );
    Ok(())
}

#[test]
fn what_cannot_work_is_refused_with_its_layer_and_the_shapes_so_far() -> Result<()> {
    let first = soft(4, Kernels::Tuned)?.with_pool(pool(2));
    let samples = pictures(10, 36);
    let refusal = |params: StackParams| {
        params.fit(samples.view(), &Training::new(20, Seed::new(1))).err().unwrap().to_string()
    };
    let after = |second| StackParams::new(vec![first.clone(), second]);
    let pca = LayerParams::dense(PCA.with(PcaParams::default().with_units(30)?));
    for (params, cause) in [
        (after(kmeans()?.with_kernel(4)?), "its kernel of 4 is larger"),
        (after(kmeans()?.with_pool(pool(3))), "its pool is larger"),
        (after(first.clone().with_padding(3)), "an input of 3x3 is too small"),
        (after(kmeans()?).with_together(true), "it is fitted to stored patches"),
        (after(kmeans()?.with_power(2.0)?), "`power` needs"),
        (after(pca), "its patches have rank"),
        (
            after(LayerParams::dense(AnyParams::named("pcbc").unwrap()).with_batch_norm(true)),
            "its model takes no negative",
        ),
    ] {
        let text = refusal(params);
        assert!(text.starts_with(&format!("layer 2 (1x6x6 → 4x3x3): {cause}")), "{text}");
    }
    let colour = after(kmeans()?).with_shape([3, 6, 6].map(Count::preset));
    assert!(refusal(colour).starts_with("layer 1 (3x6x6): it takes 3x6x6 (channels"));
    Ok(())
}
