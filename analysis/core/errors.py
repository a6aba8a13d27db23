"""Errors that the user can mend. Each message gives the cause and the way out."""

from typing import NamedTuple


class OddscopeError(Exception):
    """Base of every error whose message is meant for the user."""


class ReadError(OddscopeError):
    """The input cannot be understood as a series."""


class SettingError(OddscopeError):
    """A method, setting or option is unknown or out of range."""


class RecipeError(OddscopeError):
    """A recipe is damaged, or was written by a newer Oddscope."""


class UnsuitableSeriesError(OddscopeError):
    """The series is fine, but the method or transform cannot work on it."""


class Shortcut(NamedTuple):
    """A value of one setting that makes a long series feasible."""

    words: str
    topic: str
    """The method whose setting it is, or `preparation`."""
    setting: str
    value: str


class TooLongError(UnsuitableSeriesError):
    """The work would be too slow on more than `most` points."""

    def __init__(self, message: str, *, most: int = 0, shortcut: Shortcut | None = None) -> None:
        super().__init__(message)
        self.most, self.shortcut = most, shortcut
