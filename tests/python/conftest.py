import numpy as np
import pytest

import lvcluster


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def study(tmp_path_factory):
    """A finished sweep that no test changes. Its path has a space and letters beyond ASCII."""
    sweep = {
        "model": "seasonal",
        "replicas": 6,
        "steps": 120,
        "record": ["lattices", "snapshots", "series"],
        "lattices": {"every": 60},
        "snapshots": {"every": 60},
        "parameters": {"size": np.int64(12), "lambda": np.geomspace(0.002, 0.4, 7), "period": (10, 30)},
        "threshold": {"axis": "lambda", "of": "predator"},
    }
    return lvcluster.run(sweep, tmp_path_factory.mktemp("study") / "Täuber λ", threads=1, progress=False)
