import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from PIL import Image, ImageSequence

import lvcluster

FIXTURE = Path(__file__).parents[1] / "fixtures" / "format-1"


def test_tables_are_frames_that_agree_with_each_other(study):
    means = study.runs.groupby("point_id").prey_mean.mean()
    np.testing.assert_allclose(study.points.prey_mean, means[study.points.point_id])
    assert set(study.thresholds.period) == {10, 30}
    last = study.table("series").query("step == 120")
    assert last[["axis_lambda", "prey"]].to_numpy().tolist() == study.runs[["lambda", "prey_final"]].to_numpy().tolist()
    with pytest.raises(lvcluster.BadInputError, match='no table "spectrum"'):
        study.table("spectrum")


def test_the_array_has_a_dimension_for_each_axis(study):
    array = study.to_xarray()

    assert dict(array.sizes) == {"lambda": 7, "period": 2}
    for point in study.points.to_dict("records"):
        assert array.prey_mean.sel({"lambda": point["lambda"], "period": point["period"]}) == point["prey_mean"]


def test_lattices_equal_snapshots(study):
    for run_id, sites in list(study.table("snapshots").groupby("run_id"))[::10]:
        lattices = study.lattices(run_id)
        assert lattices.dims == ("step", "species", "y", "x")
        expected = sites.set_index(["step", "y", "x"])[["predator", "prey"]].to_xarray().to_array("species")
        assert lattices.equals(expected.transpose(*lattices.dims))
    with pytest.raises(lvcluster.BadInputError, match="no lattices of the run 'r1'"):
        study.lattices("r1")


def test_lattices_read_only_their_own_run(monkeypatch):
    sweep = {"model": "seasonal", "replicas": 5, "steps": 1, "record": ["lattices"], "lattices": {"every": 1}}
    result = lvcluster.run(sweep | {"parameters": {"size": 256, "start_prey": 130, "mu": 0}}, progress=False, threads=1)
    wanted, read, read_row_group = result.runs.iloc[3], set(), pq.ParquetFile.read_row_group

    def spy(*arguments):
        rows = read_row_group(*arguments)
        read.update(rows["run_id"].to_pylist())
        return rows

    monkeypatch.setattr(pq.ParquetFile, "read_row_group", spy)
    prey = result.lattices(wanted.run_id).sel(species="prey")

    assert read == {wanted.run_id}
    assert prey.mean(("y", "x")).to_numpy().tolist() == [130, wanted.prey_final]


def test_an_animation_shows_each_frame_with_y_upwards(study):
    run_id = study.runs.run_id.iloc[50]
    occupied = study.lattices(run_id).sum("species").to_numpy() > 0
    for name in ("film.gif", "film.png"):
        assert "#ffffff  empty" in study.animate(run_id, name)
        with Image.open(name) as film:
            frames = np.stack([np.asarray(frame.convert("RGB")) for frame in ImageSequence.Iterator(film)])[:, ::64, ::64]
        np.testing.assert_array_equal((frames < 255).any(axis=-1), occupied[:, ::-1])


def test_the_methods_are_those_of_the_report(study):
    assert "6 replicas of 120 steps" in study.methods
    assert "@article{swailem2023," in study.bibtex
    assert study.methods[-150:] in (study.folder / "report.html").read_text(encoding="utf-8")


def test_a_notebook_gets_the_figure_and_the_summary_as_text(study):
    folder = shutil.copytree(study.folder, "<b>")
    before = Path(folder, "report.html").stat().st_mtime_ns
    page = lvcluster.open(folder)._repr_html_()

    assert '<img src="data:image/png;base64,iVBOR' in page
    assert "Threshold of predator survival" in page
    assert "&lt;b&gt;" in page
    assert Path(folder, "report.html").stat().st_mtime_ns == before


def test_an_open_result_follows_its_folder():
    sweep = {"model": "seasonal", "replicas": 2, "steps": 5, "parameters": {"size": 4}}
    lvcluster.run(sweep, "out", progress=False, threads=1)
    shutil.move("out/runs", "runs")
    Path("out/report.json").unlink()
    result = lvcluster.open("out")
    assert result.points.replicas[0] == 0

    shutil.move("runs", "out/runs")
    assert result.points.replicas[0] == 2


def test_a_stopped_folder_of_the_first_release_opens_as_it_is():
    result = lvcluster.open(shutil.copytree(FIXTURE / "folder", "old"))
    expected = pd.read_csv(FIXTURE / "expected-runs.csv", float_precision="round_trip")

    assert result.runs.prey_mean.tolist() == expected.query("replica < 2").prey_mean.tolist()
    assert result.to_xarray().replicas.sum() == len(result.runs)
    assert Path("old/points.parquet").read_bytes() == (FIXTURE / "folder" / "points.parquet").read_bytes()


def test_what_is_no_result_folder_is_refused():
    with pytest.raises(lvcluster.BadInputError, match="nowhere: there is no such folder"):
        lvcluster.open("nowhere")
