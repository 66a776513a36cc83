"""Starts the program, passes on what it says, and stops it in good order."""

import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any

from ._errors import BadInputError, LVClusterError

_BAD_INPUT = 2
_EVENTS = ('{"notice":', '{"status":')


def executable() -> str:
    """The wheel's own program, unless the variable LVCLUSTER names another build."""
    own = Path(__file__).with_name("program") / ("lvcluster.exe" if os.name == "nt" else "lvcluster")
    path = os.environ.get("LVCLUSTER") or str(own)
    if not Path(path).is_file():
        raise LVClusterError(f"There is no program at {path}. Install the wheel, or set LVCLUSTER to a build of it.")
    return path


def flags(options: Mapping[str, object]) -> list[str]:
    """Keywords as options of the command line: `max_time="2h"` is `--max-time 2h`, and a list repeats its option."""
    words: list[str] = []
    for name, given in options.items():
        flag = f"--{name.replace('_', '-')}"
        for value in given if isinstance(given, list | tuple) else [given]:
            if value is not None and value is not False:
                words += [flag] if value is True else [flag, word(value)]
    return words


def word(value: object) -> str:
    """A value or a path that cannot be taken for an option."""
    text = os.fspath(value) if isinstance(value, os.PathLike) else str(value)
    return f"./{text}" if text.startswith("-") and not text[1:].isdigit() else text


def notify(text: str) -> None:
    print(text, file=sys.stderr)


def call(
    arguments: Sequence[str],
    sweep: str = "",
    reword: Callable[[str], str] = str,
    on_notice: Callable[[str], None] = notify,
    on_status: Callable[[dict[str, Any]], None] = lambda _: None,
) -> str:
    """Returns what the program printed. `sweep` is its standard input, and `reword` changes each of its messages."""
    messages: list[str] = []

    def hear(line: str) -> None:
        if not (line.startswith(_EVENTS) and line.endswith("}")):
            messages.append(reword(line))
        elif "status" in (event := json.loads(line)):
            on_status(event["status"])
        else:
            on_notice(reword(event["notice"]))

    # Files, since a pipe that nobody is emptying would hold the program up.
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as printed:
        given.write(sweep.encode())
        given.seek(0)
        code = _follow(subprocess.Popen([executable(), *arguments], stdin=given, stdout=printed, stderr=subprocess.PIPE), hear)
        printed.seek(0)
        output = printed.read().decode()

    # A sweep that was stopped, or some of whose runs failed, still has its answer.
    if code == _BAD_INPUT or (code != 0 and not output):
        kind = BadInputError if code == _BAD_INPUT else LVClusterError
        raise kind("\n".join(messages) or f"The program was ended (code {code}). Stored runs are safe.")
    for message in messages:
        on_notice(message)
    return output


def _follow(process: subprocess.Popen[bytes], hear: Callable[[str], None]) -> int:
    lines: SimpleQueue[bytes | None] = SimpleQueue()
    reader = threading.Thread(target=_read, args=(process.stderr, lines), daemon=True)

    def hear_all() -> None:
        while reader.is_alive() or not lines.empty():
            # On Windows a wait without an end cannot be interrupted.
            with suppress(Empty):
                line = lines.get(timeout=0.2)
                if line is None:
                    return
                hear(line.decode(errors="replace").rstrip("\r\n"))

    try:
        reader.start()
        hear_all()
        return process.wait()
    except BaseException:
        # Ctrl-C may have reached the program too. A second SIGINT would make it leave without saving, and SIGTERM does not.
        process.terminate()
        hear_all()
        process.wait()
        raise
    finally:
        process.kill()
        process.wait()


def _read(stream: IO[bytes], lines: SimpleQueue[bytes | None]) -> None:
    """On a thread of its own, which an interrupt cannot leave in the middle of a line. None marks the end."""
    with stream:
        for line in stream:
            lines.put(line)
    lines.put(None)
