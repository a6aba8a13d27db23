"""The one way to put off a slow import until it is needed."""

import importlib
import threading
from typing import Any

# Two threads that load one large library at once can fail on its inner cycles.
_IMPORTING = threading.RLock()


class _LazyModule:
    def __init__(self, name: str, package: str | None) -> None:
        self.__name, self.__package = name, package

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("__"):
            # Tools that inspect a module's globals, such as pickle and pytest, must not set off the import.
            raise AttributeError(attribute)
        with _IMPORTING:
            value = getattr(importlib.import_module(self.__name, self.__package), attribute)
        setattr(self, attribute, value)
        return value


def lazy_import(name: str, package: str | None = None) -> Any:
    """A stand-in for a module, which is imported when one of its names is first used.

    At the top of a file, `special = lazy_import("scipy.special")` replaces `from scipy import special`.
    The arguments are those of `importlib.import_module`.
    """
    return _LazyModule(name, package)
