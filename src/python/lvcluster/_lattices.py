"""Reads one run of the recording `lattices`."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import xarray as xr

from ._errors import BadInputError

_NO_SITE = -1


def read(folder: Path, run_id: str) -> xr.DataArray:
    parts = sorted((folder / "lattices").glob("part-*.parquet"))
    if not parts:
        raise BadInputError(f'{folder} has no lattices. Add "record": ["lattices"] to the sweep, and run it again.')
    for part in parts:
        try:
            rows = _rows(part, run_id)
        except (pa.ArrowException, OSError) as damage:
            warnings.warn(f"{part} is left out: {damage} Run the sweep again to mend the folder.", stacklevel=3)
            continue
        # A part has all of a run or none of it.
        if rows:
            return _stack(rows).assign_attrs(run_id=run_id)
    raise BadInputError(f"{folder} has no lattices of the run {run_id!r}. Give a value of run_id from .runs.")


def _rows(part: Path, run_id: str) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    with pq.ParquetFile(part) as file:
        for group in range(file.num_row_groups):
            ids = file.metadata.row_group(group).column(0).statistics
            if ids is not None and ids.has_min_max and not ids.min <= run_id <= ids.max:
                continue
            wanted = [found == run_id for found in file.read_row_group(group, ["run_id"])[0].to_pylist()]
            if any(wanted):
                rows += file.read_row_group(group).filter(wanted).to_pylist()
    return rows


def _stack(rows: list[dict[str, Any]]) -> xr.DataArray:
    """The rows are in the order of the steps, and within a step in that of the species."""
    labels = {name: list(dict.fromkeys(row[name] for row in rows)) for name in ("step", "species")}
    sides = {axis: rows[0][f"size_{axis}"] for axis in "wzyx" if rows[0][f"size_{axis}"] is not None}

    # Stored bytes would overflow in the first sum or product that a user takes.
    counts = np.stack([np.frombuffer(row["counts"], f"<i{row['bytes_per_site']}") for row in rows], dtype=np.int32)
    values = np.where(counts == _NO_SITE, np.nan, counts) if _NO_SITE in counts[0] else counts
    coordinates = labels | {axis: list(range(side)) for axis, side in sides.items()}
    return xr.DataArray(values.reshape([len(along) for along in coordinates.values()]), coordinates, list(coordinates), "count")
