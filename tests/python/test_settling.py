"""Recurrent layers against a fine integration of their equations in NumPy."""

import numpy as np
import pytest

import antihebb as ah

pytestmark = pytest.mark.filterwarnings("error::sklearn.exceptions.ConvergenceWarning")


def hnn_rates(potentials):
    saturated = 0.5 + 1 / (1 + np.exp(-3.5 * (np.maximum(potentials, 1) - 1)))
    return np.where(potentials > 1, saturated, np.maximum(potentials, 0))


def integrated_hnn(weights, sample, step):
    """Equation A1 over 100 ms, in double precision."""
    drive = weights["forward"].astype(float) @ sample - weights["thresholds"]
    potentials = np.zeros_like(drive)
    for _ in range(round(100 / step)):
        rates = hnn_rates(potentials)
        active = np.flatnonzero(rates)
        inhibition = 1.6 * np.arctanh(np.minimum(weights["lateral"][active] * rates[active, None], 0.999))
        potentials += step / 10 * (drive - inhibition.sum(0) - potentials)
    return hnn_rates(potentials)


@pytest.fixture(scope="module")
def digits():
    return ah.datasets.load("mnist", 5000, offline=True).data


def trained(digits, units, samples):
    return ah.HNN(units, n_samples=samples, random_state=1).fit(digits)


def widest(digits):
    """2,880 units, which would take minutes to train: near copies of 36, under a common inhibition."""
    weights, copied = trained(digits, 288, 2000).weights_, np.arange(2880) % 36
    return trained(digits, 2880, 0).set_weights(
        forward=weights["forward"][copied] * np.random.default_rng(0).normal(1, 0.02, (2880, 288)),
        lateral=(weights["lateral"][np.ix_(copied, copied)] / 80 + 0.3) * (1 - np.eye(2880)),
        thresholds=weights["thresholds"][copied],
    )


@pytest.mark.parametrize(("units", "probes"), [(288, 8), (1000, 3), (2880, 1)])
def test_the_hnn_gives_the_rates_of_a_fine_integration(digits, units, probes):
    model = widest(digits) if units == 2880 else trained(digits, units, 2000)
    x, weights = digits[-probes:], model.weights_
    exact = np.array([integrated_hnn(weights, sample, 0.05) for sample in x])

    def error(codes):
        return np.linalg.norm(codes - exact) / np.linalg.norm(exact)

    assert error(model.transform(x)) < 0.04
    if units > 288:
        # The paper's steps of 1 ms are too long here.
        fixed = ah.HNN(units, n_samples=0, solver={"fixed_step": True}).fit(digits).set_weights(**weights)
        with pytest.warns(UserWarning, match="did not settle"):
            assert error(fixed.transform(x)) > 0.1


@pytest.mark.parametrize("method", ["euler", "exponential_euler", "rk4"])
@pytest.mark.parametrize("tolerance", ["none", 1e-4])
def test_stiff_equations_reach_their_closed_form(method, tolerance):
    text = """
    layer = { units = 40, settle = "dv/dt = sum(w) + sum(m) - v", rate = "v" }
    weights.w = { from = "input", start = "normal(0, 1)" }
    weights.m = { from = "layer", senders = "all", start = -3 }
    """
    x = np.random.default_rng(0).normal(size=(30, 5))
    solver = {"method": method, "steps": 150, "tolerance": tolerance}
    model = ah.Equations(text, n_samples=0, solver=solver, random_state=1).fit(x)
    exact = np.linalg.solve(np.eye(40) + 3, model.weights_["w"] @ x.T).T
    np.testing.assert_allclose(model.transform(x), exact, atol=1e-3)


@pytest.mark.parametrize("model", [ah.LCA, ah.NSM])
def test_too_long_a_step_of_time_ends_where_coordinate_descent_does(model):
    bars = ah.datasets.load("bars", 300).data
    fitted = model(24, n_samples=900, random_state=1).fit(bars)
    solver = {"method": "euler", "step": 5.0}
    stepped = model(24, n_samples=0, solver=solver).fit(bars).set_weights(**fitted.weights_)
    np.testing.assert_allclose(stepped.transform(bars[:20]), fitted.transform(bars[:20]), atol=0.02)


def test_the_2009_network_settles_and_learns_from_its_printed_start():
    patches = ah.datasets.load("scenes", 20_000).data
    model = ah.Wiltschut(initial_mean=0.1, initial_spread=0.1, n_samples=20_000, random_state=1).fit(patches)
    finer = ah.Wiltschut(n_samples=0, solver={"step": 0.05, "steps": 1000}, feedback_hold=100).fit(patches)
    exact = finer.set_weights(**model.weights_).transform(patches[:100])
    assert np.linalg.norm(model.transform(patches[:100]) - exact) < 0.1 * np.linalg.norm(exact)
    # The start has all weights near 0.1, and fields that have learned lie around 0.
    assert abs(model.components_.mean()) < 0.02
