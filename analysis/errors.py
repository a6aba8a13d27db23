"""Errors that the user can mend. Each message gives the cause and the way out."""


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
