"""Spikes from every source, against NumPy's histogram."""

import json
from datetime import UTC, datetime

import h5py
import numpy as np
import pandas as pd
import pynwb
import pytest
from scipy.io import savemat

WIDTH = 0.25


def counted(trains, spans):
    """The whole bins in each span, one after another."""
    edges = [start + WIDTH * np.arange((end - start) // WIDTH + 1) for start, end in spans]
    return np.concatenate([np.array([np.histogram(train, own)[0] for train in trains]).T for own in edges])


def poisson(rng, seconds=20, units=5):
    """Times on a grid of 30 kHz, none of which is the edge of a bin."""
    ticks = [
        np.sort(rng.choice(seconds * 15000, rng.integers(8, 30) * seconds)) * 2 + 1 for _ in range(units)
    ]
    return [own / 30000 for own in ticks]


def write_session(path, trains, observed=None, invalid=(), trials=(), series=None):
    file = pynwb.NWBFile("a", "b", datetime(2020, 1, 1, tzinfo=UTC))
    for unit, train in enumerate(trains):
        file.add_unit(spike_times=train, **({"obs_intervals": observed[unit]} if observed else {}))
    for start, stop in invalid:
        file.add_invalid_time_interval(start, stop)
    if trials:
        file.add_trial_column("stimulus", "")
    for number, (start, stop) in enumerate(trials):
        file.add_trial(start, stop, stimulus="ab"[number % 2])
    if series:
        file.add_acquisition(series)
    with pynwb.NWBHDF5IO(path, "w") as out:
        out.write(file)


def test_every_source_gives_the_same_counts(gives, tmp_path):
    trains = poisson(np.random.default_rng(0))
    expected = counted(trains, [(0, 20)])
    table = pd.DataFrame(
        [(unit, at) for unit, own in enumerate(trains) for at in own], columns=["unit", "time"]
    )
    table = table.sort_values("time")
    units, times = table.unit.to_numpy(), table.time.to_numpy()
    ticks = np.round(30000 * times).astype("u8")

    def check(name, *flags):
        gives(tmp_path / name, expected, "--bin", WIDTH, *flags)

    for folder in ["sorted", "ranks", "units"]:
        (tmp_path / folder).mkdir()
    np.save(tmp_path / "sorted/spike_times.npy", np.r_[ticks, ticks[:9]][:, None])
    np.save(tmp_path / "sorted/spike_clusters.npy", np.r_[units, [70] * 9].astype("i4"))
    np.save(tmp_path / "sorted/templates.npy", np.ones((5, 4, 3)))
    (tmp_path / "sorted/params.py").write_text("dat_path = 'x.bin'\nsample_rate = 30000.\n")
    (tmp_path / "sorted/cluster_group.tsv").write_text("cluster_id\tgroup\n0\tgood\n70\tnoise\n")
    check("sorted")
    np.savez(tmp_path / "pair.npz", spike_times=ticks, spike_clusters=units, amplitudes=times)
    check("pair.npz", "--time-unit", "30000")
    savemat(tmp_path / "cells.mat", {"trains": np.array(trains, object), "rig": "two"})
    check("cells.mat")
    savemat(
        tmp_path / "structs.mat",
        {"units": np.array([(own, own[:9]) for own in trains], [("times", "O"), ("wave", "O")])},
    )
    check("structs.mat")
    with h5py.File(tmp_path / "sonata.h5", "w") as file:
        file["spikes/v1/node_ids"], file["spikes/v1/timestamps"] = units, 1000 * times
    check("sonata.h5")
    with h5py.File(tmp_path / "new.mat", "w", userblock_size=512) as file:
        cells = [file.create_dataset(f"#refs#/{unit}", data=own[None]).ref for unit, own in enumerate(trains)]
        file.create_dataset("trains", data=[cells], dtype=h5py.ref_dtype).attrs["MATLAB_class"] = np.bytes_(
            "cell"
        )
    with open(tmp_path / "new.mat", "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    check("new.mat")
    table.assign(time=pd.to_timedelta(times, "s")).to_parquet(tmp_path / "durations.parquet")
    check("durations.parquet")
    for rank in range(2):
        table[table.unit % 2 == rank].to_csv(tmp_path / f"ranks/rank{rank}.csv", index=False)
    check("ranks")
    for unit, train in enumerate(trains):
        np.savetxt(tmp_path / f"units/unit{8 + unit}.txt", train)
    check("units")


def test_times_that_cannot_be_seconds_are_refused(antihebb, gives, tmp_path):
    trains = poisson(np.random.default_rng(1))
    rows = np.array([(unit, at) for unit, own in enumerate(trains) for at in own])
    for unit, factor in [("ms", 1e3), ("us", 1e6)]:
        savemat(tmp_path / "x.mat", {"sorted": rows * [1, factor]})
        assert "--time-unit" in antihebb("metrics", "dead", tmp_path / "x.mat", "--bin", WIDTH, code=1).stderr
        gives(tmp_path / "x.mat", counted(trains, [(0, 20)]), "--bin", WIDTH, "--time-unit", unit)


@pytest.mark.parametrize("seed", range(6))
def test_only_the_time_that_nwb_calls_observed_and_valid_is_binned(gives, tmp_path, seed):
    rng = np.random.default_rng(seed)
    trains = poisson(rng, 40)
    grid = np.arange(0, 40, 0.125)
    observed = [
        np.reshape([0, 18, 21, 40] + rng.integers(12, size=4) * [1, -1, 1, -1] / 8, (2, 2)) for _ in trains
    ]
    invalid = np.sort(rng.choice(grid, 2 * (seed % 3), replace=False)).reshape(-1, 2)
    write_session(tmp_path / "x.nwb", trains, observed, invalid)
    with pynwb.NWBHDF5IO(tmp_path / "x.nwb") as file:
        units = file.read().units
        trains = [units.get_unit_spike_times(unit) for unit in range(5)]
        observed = [units.get_unit_obs_intervals(unit) for unit in range(5)]

    def within(spans):
        return ((spans[:, :1] <= grid) & (grid < spans[:, 1:])).any(0)

    is_valid = np.all([within(spans) for spans in observed], 0) & ~within(invalid)
    spans = np.flatnonzero(np.diff(np.r_[0, is_valid, 0])).reshape(-1, 2) / 8
    gives(
        tmp_path / "x.nwb", counted(trains, [span for span in spans if np.ptp(span) >= WIDTH]), "--bin", WIDTH
    )


def test_an_nwb_series_loses_its_invalid_times_and_knows_its_orientation(gives, tmp_path):
    values = np.random.default_rng(2).random((200, 6))
    times = 5 + np.arange(200) / 8
    for clock in [{"rate": 8.0, "starting_time": 5.0}, {"timestamps": times}]:
        series = pynwb.TimeSeries(name="Traces", data=values, unit="V", **clock)
        write_session(tmp_path / "x.nwb", [], invalid=[(0.0, 6.0), (10.0, 12.5)], series=series)
        expected = values[(times >= 6) & ((times < 10) | (times >= 12.5))]
        gives(tmp_path / "x.nwb", expected)
    with h5py.File(tmp_path / "x.nwb", "r+") as file:
        del file["acquisition/Traces/data"]
        file["acquisition/Traces/data"] = values.T
    gives(f"{tmp_path}/x.nwb:Traces", expected)


def test_trials_follow_each_other_as_groups_and_take_their_labels(antihebb, gives, tmp_path):
    rng = np.random.default_rng(3)
    trials = [(2.0 + 3 * trial, 4.0 + 3 * trial) for trial in range(20)]
    trains = poisson(rng, 63)
    # The first unit answers to every second trial.
    trains[0] = np.sort(np.r_[trains[0], *(start + rng.random(60) for start, _ in trials[::2])])
    write_session(tmp_path / "x.nwb", trains, trials=trials)
    windows = [(start - 0.5, start + 1) for start, _ in trials]
    expected = counted(trains, windows)
    flags = ["--bin", WIDTH, "--window", "-0.5:1"]
    gives(tmp_path / "x.nwb", expected, *flags)
    gives(tmp_path / "x.nwb", expected.reshape(20, -1, 5).mean(1), *flags, "--pool", "mean")

    rows = [
        (trial, "ab"[trial % 2], unit, at - start - 0.5)
        for trial, (start, end) in enumerate(windows)
        for unit, train in enumerate(trains)
        for at in train[(start <= train) & (train < end)]
    ]
    pd.DataFrame(rows, columns=["trial", "stimulus", "unit", "time"]).to_csv(tmp_path / "x.csv", index=False)
    gives(tmp_path / "x.csv", expected, "--bin", WIDTH)
    for name, labels in [("x.nwb", "intervals/trials/stimulus"), ("x.csv", "stimulus")]:
        found = json.loads(antihebb("inspect", tmp_path / name, *flags, "--json").stdout)
        assert (found["groups"], found["time"]["step"]) == ([{"name": "trial", "count": 20}], WIDTH)
        args = ["--train", tmp_path / name, "--train-labels", f"{tmp_path / name}:{labels}", *flags]
        assert (
            json.loads(antihebb("metrics", "lda", *args, "--pool", "mean", "--json").stdout)["accuracy"] > 0.9
        )
        assert json.loads(antihebb("metrics", "lda", *args, "--json").stdout)["accuracy"] > 0.7


def test_time_before_and_between_recordings_is_no_silence(antihebb, gives, tmp_path):
    trains = poisson(np.random.default_rng(4))

    def save(trains):
        rows = [(unit, at) for unit, own in enumerate(trains) for at in own]
        pd.DataFrame(rows, columns=["unit", "time"]).to_csv(tmp_path / "x.csv", index=False)

    save([600 + own for own in trains])
    gives(tmp_path / "x.csv", counted(trains, [(0, 20)]), "--bin", WIDTH)
    save([own + 100 * (own > 10) for own in trains])
    assert "--max-gap" in antihebb("metrics", "dead", tmp_path / "x.csv", "--bin", WIDTH, code=1).stderr
    gives(tmp_path / "x.csv", counted(trains, [(0, 20)]), "--bin", WIDTH, "--max-gap", "2")


def test_units_that_are_numbered_within_channels_are_not_merged(antihebb, gives, tmp_path):
    trains = poisson(np.random.default_rng(5), units=6)
    rows = [(unit // 2, unit % 2, at) for unit, own in enumerate(trains) for at in own]
    pd.DataFrame(rows, columns=["channel", "unit", "time"]).to_csv(tmp_path / "x.csv", index=False)
    refusal = antihebb("metrics", "dead", tmp_path / "x.csv", "--bin", WIDTH, code=1).stderr
    assert "--pivot=channel,unit,time" in refusal
    gives(tmp_path / "x.csv", counted(trains, [(0, 20)]), "--bin", WIDTH, "--pivot=channel,unit,time")


def test_a_list_of_times_in_each_cell_is_refused_with_the_way_to_save_it(antihebb, gives, tmp_path):
    trains, path = poisson(np.random.default_rng(6)), tmp_path / "x.parquet"
    units = pd.DataFrame({"unit": range(5), "spike_times": trains})
    units.to_parquet(path)
    assert "explode" in antihebb("metrics", "dead", path, "--bin", WIDTH, code=1).stderr
    units.explode("spike_times").to_parquet(path)
    gives(path, counted(trains, [(0, 20)]), "--bin", WIDTH)


def test_a_missing_time_in_an_array_is_refused_by_its_unit(antihebb, tmp_path):
    np.savez(tmp_path / "x.npz", times=[0.5, np.nan, 0.6], clusters=[1, 2, 1])
    refusal = antihebb("metrics", "dead", tmp_path / "x.npz", "--bin", WIDTH, code=1).stderr
    assert 'unit "2"' in refusal and "--drop-invalid" in refusal
