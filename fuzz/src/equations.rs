//! Any text as a file of equations. What is accepted is also run, by each evaluator.

#![no_main]

use antihebb_core::integrate::{Method, Solver};
use antihebb_core::kernels::Kernels;
use antihebb_core::models::EquationsParams;
use antihebb_core::ndarray::array;
use antihebb_core::{Count, Learner, Model, Positive, Seed, Training};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(params) = EquationsParams::parse(text) else { return };
    let short = Solver::new(Method::Euler, Positive::preset(0.1), Count::preset(2));
    let mut params = params.clone().with_solver(short).unwrap_or(params).with_units(2).unwrap();
    for kernels in [Kernels::Tuned, Kernels::Plain] {
        params.kernels = kernels;
        if let Ok(fitted) = params.fit(array![[1.0, -2.0, 0.0]].view(), &Training::new(2, Seed::new(1))) {
            assert!(params.restore(&fitted.model.state()).is_ok());
        }
    }
});
