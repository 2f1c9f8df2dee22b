"""Stacks, against PyTorch's own operations."""

import io
import pickle
import warnings

import numpy as np
import pytest
import torch
from sklearn.base import clone
from torch.nn import functional as F

import antihebb
from antihebb._base import _MODELS

pytestmark = pytest.mark.filterwarnings("ignore:.*(same response|did not settle|before it converged)")


def assert_close(ours, theirs, tolerance=1e-4):
    """Within a share of the largest value."""
    theirs = theirs.detach().numpy().reshape(np.shape(ours))
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=tolerance * np.abs(theirs).max())


def random_layer(rng, case):
    """Every other one has the 3x3 kernel and the channels that Winograd's form takes."""
    is_fast, size = case % 2 == 0, int(rng.integers(1, 4))
    kernel, stride = (3, 1) if is_fast else (int(rng.integers(1, 6)), int(rng.integers(1, 4)))
    shape = (
        int(rng.integers(16, 110) if is_fast else rng.integers(1, 9)),
        *map(int, rng.integers(11, 19, 2)),
    )
    pool = {"kind": str(rng.choice(["max", "mean"])), "size": size, "stride": int(rng.integers(1, 3))}
    own = {"sharpness": 0.7, "rate": 0.1, "length_power": 0.5, "initial_length": 2, "signed_start": True}
    own |= {"code_sharpness": None, "anti_hebbian": case % 3 > 0, "triangle": case % 5 == 0}
    return shape, {
        "model": "softhebb",
        "units": int(rng.integers(2, 50)),
        "batch_norm": True,
        "kernel": kernel,
        "stride": stride,
        "padding": int(rng.integers(0, 3)),
        "reflect": bool(rng.integers(2)),
        "whole_batch": True,
        "activation": str(rng.choice(["relu", "triangle"])),
        "power": float(rng.choice([0.7, 1, 1.4])),
        "pool": pool | {"padding": int(rng.integers(0, size // 2 + 1))},
        "set": own | {"kernels": "plain" if case % 7 == 6 else "tuned"},
    }


def triangle(u):
    return torch.relu(u - u.mean(1, keepdim=True))


@pytest.mark.parametrize("case", range(30))
def test_batch_norm_convolution_pooling_and_an_update_are_pytorchs(case):
    rng = np.random.default_rng(case)
    (shape, layer), batch = random_layer(rng, case), int(rng.integers(1, 8))
    own, pool = layer["set"], layer["pool"]
    pictures = (3 + 2 * rng.standard_normal((batch, *shape))).astype(np.float32)
    stack = antihebb.Stack([layer], shape=shape, batch=batch, n_samples=0, random_state=case).fit(pictures)
    start = stack.weights_["0.forward"]
    after = stack.partial_fit(pictures).weights_

    norm, x = torch.nn.BatchNorm2d(shape[0], affine=False).double(), torch.tensor(pictures).double()

    def drives(weights):
        kernels = torch.tensor(weights).double().reshape(len(weights), -1, layer["kernel"], layer["kernel"])
        padded = F.pad(norm(x), [layer["padding"]] * 4, "reflect" if layer["reflect"] else "constant")
        u = F.conv2d(padded, kernels, stride=layer["stride"])
        return padded, kernels, triangle(u) if own["triangle"] else u

    padded, w, u = drives(start)
    y = torch.softmax(own["sharpness"] * u, 1)
    y = torch.where(u == u.amax(1, keepdim=True), y, -y) if own["anti_hebbian"] else y
    d = torch.nn.grad.conv2d_weight(padded, w.shape, y, layer["stride"]).flatten(1)
    d -= (y * u).sum((0, 2, 3))[:, None] * w.flatten(1)
    rates = own["rate"] * (w.flatten(1).norm(dim=1, keepdim=True) - 1).abs() ** own["length_power"]
    assert_close(after["0.forward"] - start, rates * d / d.abs().max())
    assert_close(after["0.norm.mean"], norm.running_mean, 1e-6)
    assert_close(after["0.norm.variance"], norm.running_var, 1e-6)

    norm.eval()
    u = drives(after["0.forward"])[2]
    codes = (triangle(u) if layer["activation"] == "triangle" else torch.relu(u)) ** layer["power"]
    pooled = F.max_pool2d if pool["kind"] == "max" else F.avg_pool2d
    codes = pooled(codes, pool["size"], pool["stride"], pool["padding"])
    assert stack.shapes_ == [shape, codes.shape[1:]]
    assert_close(stack.transform(pictures), codes)
    assert_close(stack.transform(pictures), stack.to_torch()(x.float()))


@pytest.fixture(scope="module")
def digits():
    return antihebb.datasets.load("mnist", 60, raw=True).data.reshape(-1, 1, 28, 28)


def test_coates_layer_is_numpys_on_its_patches(digits):
    changes = {"layer.1.stored_patches": 10**6}
    stack = antihebb.Stack("coates", 7, changes=changes, n_samples=60, random_state=1).fit(digits)
    patches = np.lib.stride_tricks.sliding_window_view(digits[:, 0].astype(float), (6, 6), (1, 2)).reshape(
        -1, 36
    )
    patches = (patches - patches.mean(1, keepdims=True)) / np.sqrt(
        patches.var(1, ddof=1, keepdims=True) + 10 / 255**2
    )
    values, axes = np.linalg.eigh(np.cov(patches.T))
    white = (patches - patches.mean(0)) @ axes / np.sqrt(values + 0.1) @ axes.T
    centres = stack.weights_["0.forward"] + stack.weights_["0.mean"]
    distances = np.linalg.norm(white[:, None] - centres, axis=2)
    codes = np.maximum(distances.mean(1, keepdims=True) - distances, 0).reshape(60, 23, 23, 7)
    halves = slice(12), slice(12, None)
    pooled = np.stack([codes[:, down, across].mean((1, 2)) for down in halves for across in halves], -1)
    assert_close(stack.transform(digits), torch.tensor(pooled))
    assert_close(stack.transform(digits), stack.to_torch()(torch.tensor(digits)))


def test_the_deep_preset_can_be_fine_tuned_traced_and_saved(digits):
    stack = antihebb.Stack("softhebb-deep", 40, n_samples=60, random_state=1).fit(digits)
    module, x = stack.to_torch(), torch.tensor(digits[:8])
    assert_close(stack.transform(digits[:8]), module(x), 1e-5)
    assert_close(stack.transform(digits[:8], layer=1), module[:3](x), 1e-5)
    module(x).sum().backward()
    slopes = [weight.grad for weight in module.parameters()]
    assert len(slopes) == 3 and all(slope.isfinite().all() and slope.any() for slope in slopes)
    torch.save(module, saved := io.BytesIO())
    assert torch.equal(torch.load(io.BytesIO(saved.getvalue()), weights_only=False)(x), module(x))
    assert torch.equal(torch.export.export(module, (x,)).module()(x), module(x))


@pytest.mark.parametrize("name", [name for name in _MODELS if name != "stack"])
def test_every_model_is_a_layer_and_a_module(name):
    pictures = np.random.default_rng(1).random((20, 2, 6, 5), np.float32)
    model = _MODELS[name](n_components=4, n_samples=100, random_state=1)
    layer, rows = {"model": model, "kernel": 3, "stride": 2, "padding": 1}, pictures.reshape(20, -1)
    for own, samples in [(antihebb.Stack([layer], n_samples=40, random_state=1), pictures), (model, rows)]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            module, codes = own.fit(samples).to_torch(), own.transform(samples)
        assert_close(codes, module(torch.tensor(samples)))
        assert any("no gradient" in str(warning.message) for warning in caught) != bool(
            [*module.parameters()]
        )


def test_files_pickles_and_clones_keep_a_stack(tmp_path, digits):
    layers = [
        {"model": antihebb.Equations("bcm", 3), "kernel": 5, "stride": 4, "patches": 5, "activation": "relu"},
        {"model": "pca", "units": 2, "batch_norm": True},
    ]
    stack = antihebb.Stack(layers, n_samples=60, random_state=3).fit(digits[:, 0])
    stack.save(tmp_path / "stack")
    loaded = antihebb.load(tmp_path / "stack")
    for twin in (
        loaded,
        pickle.loads(pickle.dumps(stack)),
        clone(stack).fit(digits),
        clone(loaded).fit(digits),
    ):
        np.testing.assert_array_equal(twin.transform(digits.reshape(60, -1)), stack.transform(digits))
    with pytest.raises(ValueError, match="layer by layer"):
        stack.partial_fit(digits)
    with pytest.raises(ValueError, match=r"layer 1 takes pictures of \(1, 28, 28\)"):
        stack.transform(digits.reshape(60, 1, 14, 56))
    with pytest.raises(ValueError, match="channels last"):
        stack.fit(np.moveaxis(digits, 1, -1))
    with pytest.warns(UserWarning, match="taken as 1x28x28"):
        stack.fit(digits.reshape(60, -1))
