//! Updates that are averaged over a batch.

use antihebb_core::ndarray::{Array2, Axis, Ix2, s};
use antihebb_core::{Model, Online, Seed};

use crate::{array, both, largest, uniform};

const SUBSPACE: &str = r#"
    batch = 150
    layer = { units = 60, start.power = 1, output = "sum(w)", learn = "power += 0.5 * (post^2 - power)" }
    weights.w = { from = "input", start = "normal(0, 0.1)", learn = "w += 0.3 * post * (pre - back(w)) - 0.1 * post^2 * w", max = 0.2 }
"#;

#[test]
fn a_batch_is_the_mean_update_by_products_of_matrices_and_the_rest_waits() {
    let samples = uniform((310, 37));
    for params in both(SUBSPACE) {
        let mut model = params.build(37, Seed::new(1)).unwrap();
        let mut w: Array2<f32> = array(&model, "w").into_dimensionality::<Ix2>().unwrap();
        let mut power = array(&model, "power");
        for x in samples.axis_chunks_iter(Axis(0), 150).take(2) {
            let y = x.dot(&w.t());
            let squares = y.pow2().mean_axis(Axis(0)).unwrap();
            let change =
                0.3 * y.t().dot(&(&x - &y.dot(&w))) / 150.0 - 0.1 * &w * squares.view().insert_axis(Axis(1));
            w = (w + change).mapv(|weight| weight.min(0.2));
            power = 0.5 * (power + squares);
        }
        model.learn(samples.view()).unwrap();
        assert!(largest(&(model.fields() - w)) < 1e-6 && largest(&(array(&model, "power") - power)) < 1e-6);
        assert_eq!(array(&model, "batch.samples"), samples.slice(s![300.., ..]).into_dyn());
    }
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let [params, _] = both(SUBSPACE);
    let states = [1, 3].map(|threads| {
        let mut model = params.build(37, Seed::new(1)).unwrap();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| model.learn(uniform((450, 37)).view())).unwrap();
        model.state()
    });
    assert_eq!(states[0], states[1]);
}
