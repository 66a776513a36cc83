"""Prints what docs/python.md says of speed, as ratios measured side by side on one thread. Arguments pick the parts."""

import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import qmc

import lvcluster

RULE = {
    "name": "hunt",
    "species": ["a", "b"],
    "reactions": [
        "a + 0 -> a + a : p",
        "b + a -> b + b : q",
        "b -> 0 : m",
        "a -> 0 : d",
        "a + 0 -> 0 + a : h",
        "b + 0 -> 0 + b : g",
    ],
    "start": {"a": 0.3, "b": 0.2},
}

# For each parameter, its range and its number of values on a grid of 10,000 points. Ranges of integers give integers.
DESIGNS = {
    "seasonal": {
        "lambda": (0.01, 0.4, 5),
        "sigma": (0.05, 0.3, 5),
        "mu": (0.05, 0.3, 5),
        "period": (4, 100, 5),
        "k_low": (1, 5, 4),
        "k_high": (5, 13, 4),
    },
    "exclusion": {"lambda": (0.2, 2.0, 10), "sigma": (1.0, 3.0, 10), "mu": (0.05, 0.3, 10), "diffusion": (0.0, 1.0, 10)},
    "reactions": {name: (0.1, 2.0, count) for name, count in zip("pqmdhg", [5, 5, 5, 5, 4, 4], strict=True)},
}

run = partial(lvcluster.run, threads=1, progress=False)


def timed(work):
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def scaled(shares, low, high):
    return (low + shares * (high - low)).astype(type(low))


def sample(folder):
    for name, ranges in DESIGNS.items():
        sweep = {"model": RULE if name == "reactions" else name, "replicas": 1, "steps": 400, "parameters": {"size": 64}}
        grid = {key: scaled((np.arange(count) + 0.5) / count, low, high) for key, (low, high, count) in ranges.items()}
        shares = qmc.LatinHypercube(len(ranges), seed=1).random(10_000).T
        design = pd.DataFrame({key: scaled(share, *ranges[key][:2]) for key, share in zip(ranges, shares, strict=True)})
        _, of_grid = timed(partial(run, sweep | {"parameters": sweep["parameters"] | grid}, folder / f"{name}-grid"))
        _, of_sample = timed(partial(run, sweep | {"points": design}, folder / f"{name}-sample"))
        print(f"{name}: a sample takes {of_sample:.1f} s, {of_sample / of_grid:.2f} times a grid's {of_grid:.1f} s")


def million(folder):
    parameters = {"size": 4, "lambda": np.linspace(0.001, 1, 1000), "period": range(1, 1001)}
    run({"model": "seasonal", "replicas": 1, "steps": 5, "parameters": parameters}, folder / "million")
    points, seconds = timed(lambda: lvcluster.open(folder / "million").points)
    _, bare = timed(lambda: pd.read_parquet(folder / "million" / "points.parquet"))
    print(f"open and points, of {len(points):,} runs and points: {seconds:.2f} s, {seconds / bare:.1f} times read_parquet")
    print(f"runs: {timed(lambda: lvcluster.open(folder / 'million').runs)[1]:.1f} s")


def lattices(folder):
    sweep = {"model": "seasonal", "replicas": 16, "steps": 100, "parameters": {"size": 64}}
    seconds, stored = {}, {}
    for name in ("snapshots", "lattices"):
        result, seconds[name] = timed(partial(run, sweep | {"record": [name], name: {"every": 1}}, folder / name))
        stored[name] = sum(part.stat().st_size for part in (result.folder / name).iterdir())
    print(f"lattices take {seconds['lattices'] / seconds['snapshots']:.2f} of the time of snapshots", end=", ")
    print(f"and {stored['lattices'] / stored['snapshots']:.2f} of the disk")

    many = run(sweep | {"replicas": 256, "record": ["lattices"], "lattices": {"every": 1}}, folder / "many")
    run_id = result.runs.run_id[5]
    few_seconds, many_seconds = (min(timed(partial(each.lattices, run_id))[1] for _ in range(5)) for each in (result, many))
    print(f"one run among 256 is read in {many_seconds:.3f} s, {many_seconds / few_seconds:.1f} times as long as among 16")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (sample, million, lattices)}
    for chosen in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[chosen](Path(scratch))
