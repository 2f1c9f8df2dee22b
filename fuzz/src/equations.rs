//! Any text as a file of equations. What is accepted is also trained, restored, run, traced and lesioned, by each
//! evaluator. The library's files, which are its corpus, use every part of the language.

#![no_main]

use antihebb_core::integrate::{Method, Solver};
use antihebb_core::kernels::Kernels;
use antihebb_core::models::{EQUATIONS, EquationsParams};
use antihebb_core::ndarray::array;
use antihebb_core::{Annotations, Count, Cursor, LESIONED, Learner, Model, Positive, Seed, Training};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(params) = EquationsParams::parse(text) else { return };
    let short = Solver::new(Method::Euler, Positive::preset(0.1), Count::preset(2));
    let params = params.clone().with_solver(short).unwrap_or(params);
    let mut params = params.clone().with_batch(2).unwrap_or(params).with_units(3).unwrap();
    let samples = array![[1.0, -2.0, 0.0], [0.5, 0.0, 3.0], [0.0, 0.0, 0.0]];
    let annotations = Annotations { labels: vec![0.0, 2.0, -1.0], starts: vec![true, false, true] };
    for kernels in [Kernels::Tuned, Kernels::Plain] {
        params.kernels = kernels;
        let training = Training::new(5, Seed::new(1));
        let Ok(fitted) = params.fit_annotated(samples.view(), &annotations, &training, &|_| true) else { continue };
        let model = fitted.model;
        assert_eq!(params.restore(&model.state()).unwrap().state(), model.state());
        // Any of these may diverge, and none may panic.
        let _ = model.encode_next(samples.view(), &annotations, &mut Cursor::default(), &|_| true);
        let _ = model.trace(samples.row(0), &model.traceable(), &annotations.rows(0..1), &mut Cursor::default());
        let lesioned = EQUATIONS.with(params.clone()).restore(&model.state().with(LESIONED, &[0.0, 1.0, 0.0]));
        let _ = lesioned.map(|model| (model.fields(), model.state(), model.encode(samples.view())));
    }
});
