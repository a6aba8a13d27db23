"""Settings declare their range, default and help once; controls, `--set` and listings derive from that."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from .errors import SettingError
from .wording import listed

DEFAULT_SENSITIVITY, HIGHEST_SENSITIVITY = 5.0, 10


class Domain:
    """The values that a setting takes. `str()` describes them."""

    def convert(self, value: Any) -> Any:
        """The value, given as itself or as text. Raises ValueError or TypeError when it is not allowed."""
        raise NotImplementedError


@dataclass(frozen=True)
class Number(Domain):
    """A number from `low` to `high`; a whole one when `step` is an int."""

    low: float
    high: float
    step: float = 0.1

    def convert(self, value: Any) -> float:
        number = float(value)
        if math.isnan(number) or not self.low <= number <= self.high:
            raise ValueError(value)
        if isinstance(self.step, int) and not number.is_integer():
            raise ValueError(value)
        return int(number) if isinstance(self.step, int) else number

    def __str__(self) -> str:
        return f"a {'whole ' * isinstance(self.step, int)}number from {self.low:g} to {self.high:g}"


@dataclass(frozen=True)
class Choice(Domain):
    """One of the keys of `options`; the values are their names on a page."""

    options: Mapping[str, str]

    def convert(self, value: Any) -> str:
        for option in self.options:
            if option.lower() == str(value).strip().lower():
                return option
        raise ValueError(value)

    def __str__(self) -> str:
        return listed(list(self.options), joiner="or")


@dataclass(frozen=True)
class Switch(Domain):
    def convert(self, value: Any) -> bool:
        word = str(value).strip().lower()
        if word not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
            raise ValueError(value)
        return word in ("true", "yes", "on", "1")

    def __str__(self) -> str:
        return "true or false"


@dataclass(frozen=True)
class Text(Domain):
    form: str

    def convert(self, value: Any) -> str:
        return str(value).strip()

    def __str__(self) -> str:
        return self.form


@dataclass(frozen=True)
class Several(Domain):
    """A list of values from another domain; as text, comma-separated or `none`."""

    each: Domain
    length: int | None = None

    def convert(self, value: Any) -> tuple[Any, ...]:
        if isinstance(value, str):
            items = [] if value.strip().lower() == "none" else [item for item in value.split(",") if item.strip()]
        else:
            items = list(value) if isinstance(value, Iterable) else [value]
        if self.length not in (None, len(items)):
            raise ValueError(value)
        return tuple(self.each.convert(item) for item in items)

    def __str__(self) -> str:
        return f"a comma-separated list{f' of {self.length}' if self.length else ''}, each {self.each}"


@dataclass(frozen=True)
class Spec:
    domain: Domain
    default: Any
    """None means that the value is worked out from the data."""
    label: str
    help: str
    refits: bool
    """False for a threshold: changing it reuses the costly fit."""


def setting(default: Any, domain: Domain, label: str, help: str, *, refits: bool = True) -> Any:
    """Declare a field of a `Settings` dataclass."""
    return field(default=default, metadata={"spec": Spec(domain, default, label, help, refits)})


def sensitivity_setting(help: str) -> Any:
    """One scale for all automatic methods, since the overview hands its own value on to the others."""
    return setting(DEFAULT_SENSITIVITY, Number(0, HIGHEST_SENSITIVITY, 0.1), "Sensitivity", help, refits=False)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Base of all settings. Values are converted and checked on construction."""

    def __post_init__(self) -> None:
        for name, spec in self.specs().items():
            value = getattr(self, name)
            try:
                automatic = spec.default is None and (value is None or (isinstance(value, str) and value == "auto"))
                object.__setattr__(self, name, None if automatic else spec.domain.convert(value))
            except (TypeError, ValueError, OverflowError):
                raise SettingError(f"{name} must be {spec.domain}, not “{value}”.") from None

    @classmethod
    def specs(cls) -> dict[str, Spec]:
        return {each.name: each.metadata["spec"] for each in fields(cls)}

    @classmethod
    def from_values(cls, values: Mapping[str, Any]) -> Self:
        for name in values.keys() - cls.specs().keys():
            raise SettingError(f"There is no setting “{name}”. The settings are {listed(list(cls.specs()), most=30)}.")
        return cls(**values)

    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.specs()}

    def fit_key(self) -> tuple[Any, ...]:
        """The values that the costly step depends on."""
        return tuple(getattr(self, name) for name, spec in self.specs().items() if spec.refits)


def first_sensitivity(sensitivity: float) -> float:
    """The first step of the slider that reaches this value."""
    return max(0.0, math.ceil(round(10 * sensitivity, 6)) / 10)
