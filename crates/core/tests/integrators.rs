//! The integrators against closed forms.

use antihebb_core::integrate::{Dynamics, Method, Outcome, Solver, Workspace};
use antihebb_core::{Count, Positive, Result};

const METHODS: [Method; 3] = [Method::Euler, Method::ExponentialEuler, Method::Rk4];

/// `dy/dt = drive(y) − y`.
struct Leaky(fn(f32) -> f32);

impl Dynamics for Leaky {
    fn slope(&mut self, state: &[f32], slope: &mut [f32]) -> Result<()> {
        for (slope, &y) in slope.iter_mut().zip(state) {
            *slope = self.0(y) - y;
        }
        Ok(())
    }

    fn leak(&self) -> f32 {
        1.0
    }
}

fn run(solver: Solver, drive: fn(f32) -> f32, start: f32) -> Result<(f32, Outcome)> {
    let mut state = [start];
    let outcome = solver.run(&mut Leaky(drive), &mut state, &mut Workspace::default())?;
    Ok((state[0], outcome))
}

fn solver(method: Method, step: f32, steps: usize) -> Result<Solver> {
    Ok(Solver::new(method, Positive::new(step)?, Count::new(steps)?))
}

#[test]
fn each_method_has_its_order_of_accuracy() -> Result<()> {
    // dy/dt = 3y(1 − y) is the logistic equation.
    let exact = 1.0 / (1.0 + 99.0 * (-3.0f32).exp());
    for (method, order, steps) in [(METHODS[0], 1.0, 128), (METHODS[1], 1.0, 128), (METHODS[2], 4.0, 12)] {
        let error = |steps: usize| -> Result<f32> {
            let (end, outcome) =
                run(solver(method, 1.0 / steps as f32, steps)?, |y| 4.0 * y - 3.0 * y * y, 0.01)?;
            assert_eq!(outcome, Outcome::Elapsed);
            Ok((end - exact).abs())
        };
        let measured = (error(steps)? / error(2 * steps)?).log2();
        assert!((measured - order).abs() < 0.06 * order, "{method:?} has order {measured}");
    }
    Ok(())
}

#[test]
fn exponential_euler_is_exact_under_constant_drive_where_euler_explodes() -> Result<()> {
    let (end, _) = run(solver(Method::ExponentialEuler, 3.0, 1)?, |_| 2.0, 0.0)?;
    assert!((end - 2.0 * (1.0 - (-3.0f32).exp())).abs() < 1e-6);
    assert_eq!(
        run(solver(Method::Euler, 3.0, 500)?.with_fixed_step(true), |_| 2.0, 0.0)?.1,
        Outcome::Diverged
    );
    Ok(())
}

#[test]
fn a_steady_state_is_reported_only_when_reached() -> Result<()> {
    let tolerance = Positive::new(1e-5)?;
    for method in METHODS {
        let (end, outcome) = run(solver(method, 0.2, 500)?.until(tolerance), f32::cos, 0.0)?;
        assert_eq!(outcome, Outcome::Steady);
        assert!((end - 0.739_085).abs() < 1e-5, "the fixed point of the cosine");

        let short = solver(method, 0.2, 5)?;
        let (end, outcome) = run(short.until(tolerance), f32::cos, 0.0)?;
        assert_eq!((end, outcome), (run(short, f32::cos, 0.0)?.0, Outcome::Unsettled));
        assert_eq!(run(short.until(tolerance), |_| f32::NAN, 0.0)?.1, Outcome::Diverged);
    }
    Ok(())
}

#[test]
fn a_step_that_swings_or_runs_away_is_shortened_and_no_other() -> Result<()> {
    // The first is linear and runs away. The second is bounded, and swings for ever. Both rest at 0.5.
    let drives: [fn(f32) -> f32; 2] = [|y| 0.5 + 60.0 * (0.5 - y), |y| 0.5 + (200.0 * (0.5 - y)).tanh()];
    for (method, drive) in METHODS.into_iter().flat_map(|method| drives.map(|drive| (method, drive))) {
        let fixed_time = solver(method, 0.1, 100)?;
        for solver in [fixed_time, solver(method, 0.1, 2_000)?.until(Positive::new(1e-3)?)] {
            let (end, outcome) = run(solver, drive, 0.0)?;
            assert!((end - 0.5).abs() < 1e-3, "{solver:?}: {end}");
            assert!(matches!(outcome, Outcome::Steady | Outcome::Elapsed));
            let fixed = run(solver.with_fixed_step(true), drive, 0.0)?.1;
            assert!(matches!(fixed, Outcome::Swinging | Outcome::Diverged), "{solver:?}: {fixed:?}");
        }
        assert_eq!(run(fixed_time, f32::cos, 0.0)?, run(fixed_time.with_fixed_step(true), f32::cos, 0.0)?);
    }
    // No step mends equations that run away themselves.
    assert_eq!(run(solver(Method::Euler, 0.1, 100)?, |y| 1.0 + 50.0 * y, 0.0)?.1, Outcome::Diverged);
    Ok(())
}
