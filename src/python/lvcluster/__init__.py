"""Sweeps stochastic predator-prey models. `run` makes a result folder, and `open` reads one."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._commands import Plan, models, open, plan, run
    from ._errors import BadInputError, LVClusterError
    from ._result import Result

__all__ = ["BadInputError", "LVClusterError", "Plan", "Result", "models", "open", "plan", "run"]

_MODULES = {"BadInputError": "_errors", "LVClusterError": "_errors", "Result": "_result"}


# The command `lvcluster` starts by importing this package, and should not wait for pandas.
def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULES.get(name, '_commands')}", __name__), name)


def __dir__() -> list[str]:
    return __all__
