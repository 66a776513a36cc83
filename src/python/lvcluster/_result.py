"""A result folder as data frames and arrays."""

import base64
import html
import json
import tempfile
import warnings
from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import pandas as pd
import pyarrow.parquet as pq

from . import _grid, _program
from ._errors import BadInputError, LVClusterError

if TYPE_CHECKING:
    import xarray as xr

T = TypeVar("T")

_AXES = b"lvcluster.axes"


class Result:
    """What `run` and `open` return. Each table is read when it is asked for, and again once the folder has more runs."""

    def __init__(self, folder: Path, plugins: Sequence[Path] = ()) -> None:
        self.folder = folder
        self._plugins = list(plugins)
        self._sweep = self._sweep_file()
        self._read: dict[str, tuple[object, Any]] = {}

    @property
    def points(self) -> pd.DataFrame:
        """A row for each point, with means and errors. Entries of the sweep's `points` keep their order and their repeats."""
        return self._points()[0].copy()

    @property
    def runs(self) -> pd.DataFrame:
        """A row for each run, sorted by parameters and replica."""
        return self.table("runs")

    @property
    def thresholds(self) -> pd.DataFrame:
        """A row for each crossing."""
        return self.table("thresholds")

    @property
    def methods(self) -> str:
        """A paragraph for a paper, about what was run. `bibtex` has what it cites."""
        return self._methods()["paragraph"]

    @property
    def bibtex(self) -> str:
        return self._methods()["bibtex"]

    @property
    def status(self) -> dict[str, Any]:
        """What `lvcluster status --json` prints at this moment."""
        status: dict[str, Any] = json.loads(self._call("status", "--json"))
        return status

    def table(self, name: str) -> pd.DataFrame:
        """Any table, as `lvcluster export` gives it. A recording comes with the axes' values, such as `axis_lambda`."""
        return self.points if name.lower() == "points" else self._cached(f"table {name}", lambda: self._table(name)).copy()

    def to_xarray(self) -> "xr.Dataset":
        """The grid's points, with a dimension for each axis. That of a list of `points` is called `point`."""
        points, axes = self._points()
        if axes is None:
            plan = ["plan", str(self.folder / "sweep.conf"), *self._flags(out=self.folder, json=True)]
            axes = json.loads(_program.call(plan))["axes"]
        return _grid.fold(points, axes)

    def lattices(self, run_id: str) -> "xr.DataArray":
        """One run's recording `lattices`: counts by step, species, y and x. A cell that is no site is NaN."""
        from . import _lattices

        if not isinstance(run_id, str):
            raise BadInputError(f"run_id is a {type(run_id).__name__}. Give one value, such as result.runs.run_id.iloc[0].")
        return _lattices.read(self.folder, str(run_id))

    def animate(self, run_id: str, to: str | PathLike[str]) -> str:
        """Writes a run's `lattices` as an animated .gif or .png, and returns what its colours mean."""
        return self._call("export", "lattices", "--run", _program.word(run_id), "--to", _program.word(to))

    def __repr__(self) -> str:
        return "\n".join([f"<lvcluster.Result {self.folder}>", *self._last_summary().get("summary", [])])

    def _repr_html_(self) -> str:
        try:
            summary = self._cached("summary", self._fresh_summary)
        except LVClusterError as reason:
            summary = {"summary": [str(reason)]}
        lines = "\n".join([*summary.get("summary", []), "", f"Everything is in {self.folder / 'report.html'}"])
        return f"{summary.get('image', '')}<pre>{html.escape(lines.strip())}</pre>"

    def _fresh_summary(self) -> dict[str, Any]:
        self._analyse()
        summary = self._last_summary()
        figure = self.folder / (summary.get("main_figure") or "figures/phase-map.png")
        if figure.is_file():
            encoded = base64.b64encode(figure.read_bytes()).decode()
            summary["image"] = f'<img src="data:image/png;base64,{encoded}" width="720" alt="The main figure">'
        return summary

    def _points(self) -> tuple[pd.DataFrame, list[_grid.Axis] | None]:
        def read() -> tuple[pd.DataFrame, list[_grid.Axis] | None]:
            self._analyse()
            with pq.ParquetFile(self.folder / "points.parquet") as file:
                points, axes = file.read().to_pandas(), json.loads(file.metadata.metadata.get(_AXES, "null"))
            return _grid.as_listed(points, axes or []), axes

        return self._cached("points", read)

    def _table(self, name: str) -> pd.DataFrame:
        if not (self.folder / name.lower()).is_dir():
            self._analyse()
        # The program leaves out parts that are damaged or repeated, and puts the rows in a fixed order.
        with tempfile.TemporaryDirectory(prefix="lvcluster-") as scratch:
            path = Path(scratch, "table.parquet")
            self._call("export", _program.word(name), "--to", str(path))
            with pq.ParquetFile(path) as file:
                table: pd.DataFrame = file.read().to_pandas()
        return table

    def _methods(self) -> dict[str, str]:
        def read() -> dict[str, str]:
            self._analyse()
            return dict(json.loads(self._call("methods", "--json")))

        return self._cached("methods", read)

    def _analyse(self) -> None:
        """Makes the derived tables anew if they have not seen all runs. Those of an earlier version are left as they are."""
        points = self.folder / "points.parquet"
        if points.exists() and (self._has_seen_all_runs() or _is_of_earlier_version(points)):
            return
        try:
            self._call("report")
        except LVClusterError as reason:
            if not points.exists():
                raise
            warnings.warn(f"The tables of {self.folder} may be out of date, and cannot be made anew: {reason}", stacklevel=2)

    def _cached(self, name: str, read: Callable[[], T]) -> T:
        """Never gives the numbers of a later sweep in the same folder for this one's."""
        sweep, state = self._sweep_file(), (sorted(self.folder.glob("*/part-*.parquet")), self._last_summary())
        self._sweep = self._sweep or sweep
        if sweep != self._sweep and name not in self._read:
            raise LVClusterError(f"{self.folder} holds another sweep by now. Run this one again, or open the folder anew.")
        if sweep == self._sweep and (name not in self._read or self._read[name][0] != state):
            self._read[name] = (state, read())
        value: T = self._read[name][1]
        return value

    def _sweep_file(self) -> bytes:
        path = self.folder / "sweep.conf"
        return path.read_bytes() if path.exists() else b""

    def _has_seen_all_runs(self) -> bool:
        summary = self._last_summary()
        rows = (pq.read_metadata(part).num_rows for part in (self.folder / "runs").glob("part-*.parquet"))
        try:
            return bool(summary and (summary["done_runs"] == summary["total_runs"] or summary["done_runs"] == sum(rows)))
        except (ValueError, OSError):
            # A part is damaged or has gone, which the program will explain.
            return False

    def _last_summary(self) -> dict[str, Any]:
        try:
            return dict(json.loads((self.folder / "report.json").read_bytes()))
        except (FileNotFoundError, ValueError):
            return {}

    def _flags(self, **options: object) -> list[str]:
        return _program.flags({"plugin": self._plugins, **options})

    def _call(self, command: str, *arguments: str) -> str:
        return _program.call([command, str(self.folder), *arguments, *self._flags()])


def _is_of_earlier_version(points: Path) -> bool:
    return _AXES not in pq.read_metadata(points).metadata
