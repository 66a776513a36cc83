"""The functions that start the program's commands."""

import json
import os
import tempfile
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from . import _program
from ._errors import BadInputError
from ._progress import Progress
from ._result import Result
from ._sweep import SweepText, literal

FilePath = str | os.PathLike[str]
Sweep = Mapping[str, Any] | FilePath
Plugins = FilePath | Sequence[FilePath]


class Plan(dict[str, Any]):
    """The fields of `lvcluster plan --json`. It prints as the command does."""

    def __repr__(self) -> str:
        return str(self["text"])

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(repr(self))


def run(
    sweep: Sweep,
    out: FilePath | None = None,
    *,
    set: Mapping[str, object] | None = None,
    plugin: Plugins = (),
    progress: bool = True,
    **options: object,
) -> Result:
    """Runs what the folder `out` lacks of a sweep, which is a dict or the path of a sweep file.

    An interrupt saves and stops, and the same call goes on. `set` overrides keys, as in `{"parameters.size": 128}`.
    Other keywords are options of `lvcluster run`, such as `threads=4`, `memory="8G"` and `max_time="2h"`.
    """
    with closing(Progress(progress)) as bar:
        status = _ask("run", sweep, set, {"out": out, "plugin": plugin, **options}, bar.notify, bar.show)
        bar.show(status)
    stored = f"{status['done_runs']:,} of {status['total_runs']:,} runs stored"
    if status["state"] == "failed":
        warnings.warn(f"The sweep ended with failures, and {stored}. The same call tries the others again.", stacklevel=2)
    elif status["state"] != "done":
        warnings.warn(f"The sweep was stopped with {stored}. The same call goes on.", stacklevel=2)
    result = Result(Path(status["folder"]), _absolute(plugin))
    if status["state"] == "done":
        # Now, since the next call may give the folder to another sweep.
        result._points()
    return result


def plan(sweep: Sweep, out: FilePath | None = None, *, set: Mapping[str, object] | None = None, **options: object) -> Plan:
    """Checks a sweep, and estimates its runs, time, memory and disk from a trial of a few seconds."""
    return Plan(_ask("plan", sweep, set, {"out": out, **options}, _program.notify, lambda _: None))


def open(folder: FilePath, *, plugin: Plugins = ()) -> Result:
    """The results in a folder, whether its sweep is finished, stopped or still running."""
    path = Path(folder).expanduser().resolve()
    if not any((path / sign).exists() for sign in (".state", "runs")):
        reason = "this is not a result folder" if path.exists() else "there is no such folder"
        raise BadInputError(f"{folder}: {reason}. Give the folder that `run` wrote, such as results/NAME.")
    return Result(path, _absolute(plugin))


def models(name: str | None = None, *, plugin: Plugins = ()) -> dict[str, Any]:
    """What `lvcluster models --json` prints: the models and examples, or one of them."""
    named = [] if name is None else [_program.word(name)]
    answer: dict[str, Any] = json.loads(_program.call(["models", *named, *_program.flags({"plugin": plugin, "json": True})]))
    return answer


def _ask(
    command: str,
    sweep: Sweep,
    overrides: Mapping[str, object] | None,
    options: Mapping[str, object],
    on_notice: Callable[[str], None],
    on_status: Callable[[dict[str, Any]], None],
) -> dict[str, Any]:
    settings = [f"{key}={literal(value, (key,))}" for key, value in (overrides or {}).items()]
    flags = _program.flags({**options, "set": settings, "json": True})
    if isinstance(sweep, Mapping):
        with tempfile.TemporaryDirectory(prefix="lvcluster-") as scratch:
            written = SweepText(sweep, Path(scratch))
            output = _program.call([command, "-", *flags], written.text, written.reword, on_notice, on_status)
    elif isinstance(sweep, str | os.PathLike):
        output = _program.call([command, _program.word(sweep), *flags], on_notice=on_notice, on_status=on_status)
    else:
        raise BadInputError(f"The sweep is a {type(sweep).__name__}. Give a dict, or the path of a sweep file.")
    answer: dict[str, Any] = json.loads(output)
    return answer


def _absolute(plugins: Plugins) -> list[Path]:
    return [Path(path).expanduser().resolve() for path in ([plugins] if isinstance(plugins, str | os.PathLike) else plugins)]
