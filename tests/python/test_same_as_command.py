"""The command and Python give the same values, warnings, notes and refusals for every measure."""

import json
import re
import warnings
from functools import partial

import numpy as np
import pytest
from scipy.signal import lfilter

from antihebb import metrics


def arrays():
    rng = np.random.default_rng(0)
    sparse = np.maximum(rng.normal(size=(900, 5)) + rng.normal(size=(900, 1)), 0)
    labels = rng.integers(0, 3, 900)
    rows, columns = np.mgrid[:9, :9] - 4.0
    waves = [np.cos(rate * rows + columns) * np.exp(-(rows**2 + columns**2) / 8) for rate in (0.3, 1, 1.5)]
    return {
        "sparse": sparse,
        "flawed": np.c_[sparse, np.zeros(900), 2 * sparse[:, 0]],
        "slow": lfilter([1], [1, -0.9], rng.normal(size=(900, 4)), axis=0),
        "copies": rng.normal(size=(300, 6))[np.arange(900) % 300],
        "wide": np.maximum(rng.normal(size=(900, 120)), 0),
        "turned": lfilter([1], [1, -0.9], rng.normal(size=(6, 900))),
        "clocked": np.c_[np.arange(900) / 30, sparse],
        "telling": np.c_[sparse[:, :2], labels, sparse[:, 2:]],
        "labels": labels,
        "runs": np.arange(900) // 45 % 2,
        "padded": np.where(rng.random(900) < 0.3, -100, labels),
        "fields": np.reshape([*waves, waves[0] + 3, 0 * rows], (5, 81)),
        "pixels": sparse @ rng.normal(size=(5, 81)) + 2,
    }


ARRAYS = arrays()
PLAIN = (
    "summary sparseness kurtosis dead correlation redundancy dispersal template-match conditional mi".split()
)
PLAIN += ["dimensionality"]
CODES = ["sparse", "flawed", "slow", "copies", "turned", "clocked"]

# The command's words, and Python's arguments and keywords. The name of an array stands for it.
CALLS = [
    *((f"{measure} {code}", [code], {}) for measure in PLAIN for code in CODES),
    *((f"{measure} turned --transpose", ["turned"], {"transpose": True}) for measure in PLAIN),
    ("summary wide --subsample 200 --seed 5", ["wide"], {"subsample": 200, "random_state": 5}),
    ("redundancy wide", ["wide"], {}),
    ("redundancy wide --plug-in", ["wide"], {"plug_in": True}),
    ("sparseness slow --signed", ["slow"], {"signed": True}),
    ("template-match slow --magnitudes", ["slow"], {"signed": False}),
    ("correlation slow --null shift", ["slow"], {"null": "shift"}),
    ("correlation slow --null shuffle", ["slow"], {"null": "shuffle"}),
    ("conditional sparse --bins 4", ["sparse", 4], {}),
    ("mi sparse --no-ranks --bits --shuffle", ["sparse"], {"ranks": False, "bits": True, "shuffle": True}),
    ("mi slow --theiler 9", ["slow"], {"theiler": 9}),
    ("mi slow --null shift --surrogates 9", ["slow"], {"null": "shift", "surrogates": 9}),
    ("mi copies --keep-copies", ["copies"], {"keep_copies": True}),
    ("mi telling --labels labels", ["telling"], {"labels": "labels"}),
    ("mi sparse --labels padded", ["sparse"], {"labels": "padded"}),
    ("mi sparse --with slow", ["sparse"], {"other": "slow"}),
    ("mi sparse --with slow --gaussian", ["sparse"], {"other": "slow", "gaussian": True}),
    *(
        (f"{measure} --train {code} --train-labels {labels} {flags}".strip(), [code, labels], keywords)
        for measure in ["lda", "probe"]
        for code, labels, flags, keywords in [
            ("flawed", "labels", "", {}),
            ("slow", "runs", "", {}),
            ("slow", "runs", "--blocks", {"blocks": True}),
            ("slow", "runs", "--folds-by rows", {"folds_by": "rows"}),
            ("sparse", "runs", "--groups labels", {"groups": "labels"}),
            ("copies", "runs", "", {}),
            ("wide", "labels", "", {}),
            ("telling", "labels", "", {}),
            ("clocked", "labels", "", {}),
            ("sparse", "padded", "", {}),
            (
                "sparse",
                "runs",
                "--test sparse --test-labels labels",
                {"test": "sparse", "test_labels": "labels"},
            ),
        ]
    ),
    ("similarity sparse pixels wide", ["sparse", "pixels", "wide"], {}),
    ("similarity slow flawed --no-procrustes", ["slow", "flawed"], {"procrustes": False}),
    ("similarity slow sparse --stride 2", ["slow", "sparse"], {"stride": 2}),
    ("gabor fields", ["fields"], {}),
    ("gabor fields --no-baseline", ["fields"], {"baseline": False}),
    ("geometry fields", ["fields"], {}),
    ("reconstruction sparse --inputs pixels --fields fields", ["pixels", "sparse", "fields"], {}),
    ("subspace fields pixels", ["fields", "pixels"], {}),
    ("subspace slow slow", ["slow", "slow"], {}),
    ("cloud-distance fields pixels", ["fields", "pixels"], {}),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("arrays")
    for name, array in ARRAYS.items():
        np.save(folder / name, array)
    return folder


def finding(sentence):
    """Without the advice, which is a flag in the command and a keyword in Python."""
    return re.sub(r": [^:]*(--\w|\w=)[^:]*$", "", sentence.strip())


def plain(value):
    """As JSON holds it."""
    if isinstance(value, dict):
        return {key: plain(own) for key, own in value.items()}
    if isinstance(value, np.ndarray | list | tuple):
        return [plain(own) for own in value]
    return None if isinstance(value, float) and np.isnan(value) else value


def assert_same(ours, printed):
    if printed is None and ours == [None, None]:
        # An array holds an absent interval as two NaNs.
        return
    if isinstance(ours, list):
        for own, other in zip(ours, printed, strict=True):
            assert_same(own, other)
        return
    if ours is None and isinstance(printed, dict):
        assert set(printed.values()) == {None}, "the command gives a row of nulls"
        return
    if not isinstance(ours, dict):
        assert ours == printed
        return
    # Python also gives the matrices that the command saves, and None where it leaves a key out.
    assert {key for key in ours.keys() - printed.keys() if ours[key] is not None} <= {"matrix"}
    assert printed.keys() - ours.keys() <= {"file", "warnings"}
    for key in ours.keys() & printed.keys():
        assert_same(ours[key], printed[key])


@pytest.mark.parametrize("line, arguments, keywords", CALLS, ids=[call[0] for call in CALLS])
def test_a_measure_equals_the_commands(antihebb, folder, line, arguments, keywords):
    measure, *words = line.split()
    command = ["metrics", measure, *(f"{word}.npy" if word in ARRAYS else word for word in words), "--json"]
    function = getattr(metrics, measure.replace("-", "_"))
    if measure == "similarity":
        function = partial(metrics.similarity, {f"{name}.npy": ARRAYS[name] for name in arguments})
        arguments = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = function(
                *(ARRAYS.get(own, own) for own in arguments),
                **{key: ARRAYS.get(own, own) for key, own in keywords.items()},
            )
    except ValueError as refusal:
        assert finding(str(refusal)) in antihebb(*command, cwd=folder, code=1).stderr
        return
    printed = json.loads(antihebb(*command, cwd=folder).stdout)
    assert [finding(str(own.message)) for own in caught] == list(map(finding, printed["warnings"]))
    if measure == "cloud-distance":
        assert found == printed["distance"]
        return
    assert list(map(finding, found.pop("notes"))) == list(map(finding, printed.pop("notes")))
    # Python gives labels back in their own type.
    labels = {key: found[key].astype(str) for key in ["classes", "predictions"] if key in found}
    assert_same(plain(found | labels), printed)


def test_no_measure_of_the_command_is_left_out(antihebb):
    listed = antihebb("metrics", "--help").stdout.split("Commands:")[1].split("\n\n")[0]
    assert set(re.findall(r"^  (\S+)", listed, re.M)) - {"help"} == {call[0].split()[0] for call in CALLS}
