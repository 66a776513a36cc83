import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from SALib.analyze import sobol
from SALib.sample.sobol import sample

import lvcluster

TINY = {"model": "seasonal", "replicas": 1, "steps": 5, "parameters": {"size": 4}}
DECAY = {"name": "decay", "species": ["a"], "reactions": ["a -> 0 : k"], "start": {"a": 1}}


def run(sweep, out="out", **options):
    return lvcluster.run(sweep, out, **{"threads": 1, "progress": False} | options)


def test_numbers_keep_every_bit_and_a_file_gives_the_same_runs(capsys):
    values = [5e-324, 1e-7, float(np.float32(0.1)), 0.1 + 0.2, np.nextafter(1, 0)]
    parameters = {"size": np.array(4), "lambda": pd.Series(values), "mu": np.float32(0.3), "k_low": range(1, 2)}
    result = lvcluster.run(TINY | {"seed": np.uint64(2**53 - 1), "parameters": parameters}, threads=1)

    assert result.folder == Path("results/seasonal").resolve()
    assert "5 of 5 runs stored" in capsys.readouterr().err
    assert result.points["lambda"].tolist() == values
    assert (result.points.mu[0], result.points.seed[0]) == (float(np.float32(0.3)), 2**53 - 1)
    again = run(result.folder / "sweep.conf", set={"parameters.lambda": np.array(values[3:])})
    assert again.points.equals(result.points[3:].reset_index(drop=True))


def test_text_stays_text():
    name = '50% "${seed}" \\n # <b>“λ”</b> ../🦊'
    result = lvcluster.run(TINY | {"model": DECAY | {"name": name}, "parameters": {"size": 4, "k": 1}}, progress=False)

    assert result.runs.model[0] == name
    assert result.folder.parent == Path("results").resolve()


def test_an_array_is_a_field_by_y_and_x():
    forest = np.ma.masked_equal([[1, 0, 0, 1], [0, 0, 7, 1], [1, 1, 1, np.nan]], 7)
    depth = np.random.default_rng(1).random((3, 4))
    model = DECAY | {"fields": {"forest": forest, "depth": depth}, "start": {"a": "forest"}, "reactions": ["a -> 0 : depth"]}
    result = run({"model": model, "replicas": 1, "steps": 1, "record": ["lattices"], "lattices": {"at": 0}})

    np.testing.assert_array_equal(result.lattices(result.runs.run_id[0]).sel(step=0, species="a"), forest.filled(np.nan))
    assert any(np.array_equal(np.loadtxt(kept, delimiter=",")[::-1], depth) for kept in result.folder.glob("model-data/*"))


def test_a_sobol_design_comes_back_in_its_order_with_its_repeats():
    problem = {"num_vars": 3, "names": ["k", "start", "idle"], "bounds": [[0.1, 0.5], [0.5, 1], [0, 4]]}
    design = pd.DataFrame(sample(problem, 64, seed=1), columns=problem["names"]).round({"idle": 0})
    assert design.duplicated().any()
    model = DECAY | {"reactions": ["a -> 0 : k + 0 * idle"], "start": {"a": "start"}, "level": "mean-field"}
    run({"model": model, "steps": 2, "discard": 1, "points": design})

    result = lvcluster.open("out")
    assert result.points[problem["names"]].equals(design)
    np.testing.assert_allclose(result.points.a_mean, design.start * np.exp(-2 * design.k), rtol=1e-6)
    assert sobol.analyze(problem, result.points.a_mean.to_numpy(), seed=1)["ST"][2] < 1e-9
    assert dict(result.to_xarray().sizes) == {"point": len(design)}


def test_a_list_of_one_parameter_keeps_its_order_beside_another_axis():
    result = run(TINY | {"parameters": {"size": [4, 5]}, "points": pd.DataFrame({"mu": [0.3, 0.1, 0.3]})})

    assert result.points[["size", "mu"]].to_numpy().tolist() == [[size, mu] for size in (4, 5) for mu in (0.3, 0.1, 0.3)]
    assert result.to_xarray().mu.to_numpy().tolist() == [0.3, 0.1, 0.3]
    assert len(result.runs) == 4


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"parameters": {"lamda": 0.1}}, 'parameters.lamda: seasonal has no parameter "lamda". Did you mean "lambda"?'),
        ({"points": pd.DataFrame({"mu": [0.1, np.nan]})}, 'points[1]: mu = "nan" is not a number'),
        ({"points": pd.DataFrame([[1, 2]], columns=["mu", "mu"])}, "points: two columns are called mu"),
        ({"parameters": {"mu": 1j}}, "parameters.mu: 1j is no value"),
        ({"parameters": {"mu": np.eye(2)}}, "parameters.mu: mu takes a single value"),
        ({"model": DECAY | {"fields": {"k": np.ones(3)}}}, "model.fields.k: the array has the shape (3,)"),
        ({"model": DECAY | {"fields": {"k": np.full((2, 2), np.inf)}}}, 'model.fields.k.file: the array k: "inf" is not'),
    ],
)
def test_bad_input_names_its_key_and_writes_nothing(change, message):
    with pytest.raises(lvcluster.BadInputError) as refusal:
        run(TINY | change)

    assert str(refusal.value).startswith(message)
    assert not Path("out").exists()


def test_a_plan_and_the_models_are_dicts():
    plan = lvcluster.plan(TINY | {"model": "evolving", "parameters": {"size": 4, "omega_eta_a": [0, np.inf]}})

    assert plan["total_runs"] == 2
    assert "omega_eta_a: 2 values: 0, inf" in repr(plan)
    assert lvcluster.models("seasonal")["species"] == ["predator", "prey"]


def test_failed_runs_give_a_warning_and_the_others_a_result():
    model = DECAY | {"reactions": ["a -> 0 : k * (density(a) - 0.9) + 1"]}
    with pytest.warns(UserWarning, match="failures, and 1 of 2 runs stored"):
        result = run({"model": model, "replicas": 1, "steps": 9, "parameters": {"size": 16, "k": [0, 5]}})

    assert result.points.replicas.tolist() == [1, 0]


def test_a_result_never_shows_a_later_sweep_of_its_folder():
    first = run(TINY)
    run(TINY | {"seed": 2})

    assert first.points.seed[0] == 1
    with pytest.raises(lvcluster.LVClusterError, match="holds another sweep"):
        first.table("runs")


@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["to Python", "to its group, as Ctrl-C and Jupyter do"])
def test_an_interrupt_saves_and_the_same_call_goes_on(send, capsys):
    model = DECAY | {"reactions": ["a <-> 0 : 1, 1"]}
    sweep = {"model": model, "replicas": 1, "noise": "independent", "steps": [1, 10**9], "parameters": {"size": 16}}
    code = f"import lvcluster; lvcluster.run({sweep}, 'out', threads=2)"
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE, text=True, start_new_session=True) as python:
        try:
            deadline = time.monotonic() + 60
            while not list(Path("out/runs").glob("*.parquet")) and python.poll() is None and time.monotonic() < deadline:
                time.sleep(0.05)
            assert lvcluster.open("out").points.replicas.tolist() == [1, 0]
            send(python.pid, signal.SIGINT)
            assert "KeyboardInterrupt" in python.communicate(timeout=60)[1]
        finally:
            if python.poll() is None:
                os.killpg(python.pid, signal.SIGKILL)

    assert lvcluster.open("out").status["state"] == "stopped"
    with pytest.warns(UserWarning, match="stopped with 1 of 2 runs"):
        run(sweep, max_time="3s")
    assert "Resuming 1 shard from checkpoints" in capsys.readouterr().err
