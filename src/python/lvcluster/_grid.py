"""Puts the rows of `points` into the order in which they were asked for, and folds them into an array."""

import math
from typing import TYPE_CHECKING, TypedDict

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    import xarray as xr


class Axis(TypedDict):
    """An entry of `lvcluster.axes` in the metadata of points.parquet."""

    parameters: list[str]
    count: int
    listed: list[int] | None


def as_listed(points: pd.DataFrame, axes: list[Axis]) -> pd.DataFrame:
    """A row for each entry of the sweep's `points`, where the table has one for each distinct point."""
    if not any(axis["listed"] for axis in axes):
        return points
    counts = [axis["count"] for axis in axes]
    grid = np.arange(math.prod(counts)).reshape(counts)
    for dimension, axis in enumerate(axes):
        grid = grid.take(axis["listed"] or range(axis["count"]), axis=dimension)
    refined = np.arange(math.prod(counts), len(points))
    return points.take(np.concatenate([grid.ravel(), refined])).reset_index(drop=True)


def fold(points: pd.DataFrame, axes: list[Axis]) -> "xr.Dataset":
    """Takes what `as_listed` gives. The points that refinement added lie on no grid, and are left out."""
    import xarray as xr

    shape = [len(axis["listed"] or range(axis["count"])) for axis in axes]
    arrays = {str(name): column.to_numpy()[: math.prod(shape)].reshape(shape) for name, column in points.items()}
    of_list = "point" if "point" not in arrays else "listed point"
    dimensions = [of_list if axis["listed"] or len(axis["parameters"]) > 1 else axis["parameters"][0] for axis in axes]
    coordinates = {
        name: (dimensions[along], arrays.pop(name)[tuple(slice(None) if other == along else 0 for other in range(len(axes)))])
        for along, axis in enumerate(axes)
        for name in axis["parameters"]
    }
    return xr.Dataset({name: (dimensions, array) for name, array in arrays.items()}, coordinates).copy(deep=True)
