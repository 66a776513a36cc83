"""A bar for a terminal or a notebook."""

import sys
import warnings
from typing import Any

with warnings.catch_warnings():
    # A notebook without ipywidgets gets a bar of text, which is no reason for a warning.
    warnings.simplefilter("ignore")
    from tqdm.auto import tqdm

_FORMAT = "{percentage:3.0f}%|{bar}| {desc}"


class Progress:
    """Appears with the first status, so that a sweep which is refused leaves no bar behind."""

    def __init__(self, is_shown: bool) -> None:
        self._is_shown = is_shown
        self._bar: tqdm[Any] | None = None

    def notify(self, text: str) -> None:
        tqdm.write(text, file=sys.stderr)

    def show(self, status: dict[str, Any]) -> None:
        if self._bar is None:
            self._bar = tqdm(total=1, bar_format=_FORMAT, disable=not self._is_shown)
        left = status["seconds_left"] if status["state"] == "running" else None
        text = f"{status['done_runs']:,} of {status['total_runs']:,} runs stored"
        if status["search"] is not None and status["state"] != "done":
            text += f"; {status['search']['text']}"
        self._bar.n = min(1, status["progress"])
        self._bar.set_description_str(text if left is None else f"{text}, {tqdm.format_interval(left)} left")

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
