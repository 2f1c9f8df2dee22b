"""The command line's protections, from Python."""

import os
import signal
import subprocess
import sys
import threading
import time
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import antihebb as ah
from antihebb import metrics

RNG = np.random.default_rng(0)
CLEAN = pd.DataFrame(RNG.random((120, 3)), columns=["a", "b", "c"])
LABELS = np.arange(120) % 2


def test_a_frame_loses_its_time_ids_labels_and_footer_and_a_clean_one_is_silent():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        expected = metrics.sparseness(CLEAN.to_numpy())["population"]["mean"]
        for frame in [CLEAN, pd.DataFrame(CLEAN.to_numpy()), CLEAN.set_axis([f"s{n}" for n in range(120)])]:
            assert metrics.sparseness(frame)["population"]["mean"] == pytest.approx(expected)
    frame = CLEAN.assign(
        when=pd.date_range("2020", periods=120), label=LABELS, mouse="m1", time_s=np.arange(120) / 30
    )
    for dressed, word in [(frame, "time_s"), (pd.concat([CLEAN, CLEAN.agg(["mean", "std"])]), "footer")]:
        with pytest.warns(UserWarning, match=word):
            assert metrics.sparseness(dressed)["population"]["mean"] == pytest.approx(expected)
    with pytest.raises(ValueError, match=r'"q".*to_numpy'):
        metrics.sparseness(CLEAN.assign(q=range(120)))
    with pytest.raises(ValueError, match="long table"):
        metrics.sparseness(CLEAN.rename_axis("frame").reset_index().melt("frame"))
    with pytest.warns(UserWarning, match="time_s"):
        ah.GHA(1, n_samples=2000).fit(frame[["a", "time_s"]])


def test_frames_are_matched_by_name_and_labels_stay_out(tmp_path):
    frame = CLEAN.assign(odour=LABELS)
    assert metrics.lda(frame, frame["odour"])["accuracy"] < 0.65
    with pytest.raises(ValueError, match="equals the labels"):
        metrics.lda(frame.to_numpy(), LABELS)
    train = CLEAN.assign(a=CLEAN["a"] + 2 * LABELS)
    with pytest.warns(UserWarning, match="by name"):
        assert metrics.lda(train, LABELS, train[["c", "a", "b"]], LABELS)["accuracy"] == 1
    with pytest.raises(ValueError, match='"a"'):
        metrics.lda(train, LABELS, train.rename(columns={"a": "d"}), LABELS)
    model = ah.GHA(1).fit(train)
    model.save(tmp_path / "m")
    with pytest.warns(UserWarning, match="by name"):
        assert (ah.load(tmp_path / "m").transform(train[["c", "a", "b"]]) == model.transform(train)).all()


def test_notes_name_keywords_that_end_them():
    slow = lfilter([1], [1, -0.9], RNG.normal(size=(1200, 3)), axis=0)
    runs = np.arange(1200) // 40 % 2
    for measure, keyword, value in [
        (metrics.mi, "theiler", 60),
        (metrics.correlation, "null", "shift"),
        (lambda codes, **options: metrics.lda(codes, runs, **options), "folds_by", "rows"),
    ]:
        (note,) = measure(slow)["notes"]
        assert f"{keyword}=" in note and measure(slow, **{keyword: value})["notes"] == []


@pytest.mark.parametrize(
    "measure",
    [
        lambda: metrics.gabor(RNG.normal(size=(40_000, 256))),
        lambda: metrics.mi_between(*RNG.normal(size=(2, 300_000, 4))),
        lambda: metrics.cloud_distance(*RNG.normal(size=(2, 100_000, 2))),
        lambda: metrics.lda(RNG.normal(size=(300, 5000)), np.arange(300) % 2),
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_ctrl_c_ends_a_measure_that_would_take_minutes(measure):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
    start = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        measure()
    signal.signal(signal.SIGINT, before)
    assert time.monotonic() - start < 15


def test_the_limit_that_joblib_sets_is_kept():
    script = """
import os, warnings, numpy as np
from antihebb import metrics
count = lambda: len(os.listdir("/proc/self/task"))
before = count()
warnings.showwarning = lambda *_: print(count() - before)
metrics.kurtosis(np.ones((2, 200)))
"""
    for limit in ["1", "3"]:
        done = subprocess.run(
            [sys.executable, "-c", script], env={"OMP_NUM_THREADS": limit}, capture_output=True, text=True
        )
        assert done.stdout.strip() == limit, done.stderr
