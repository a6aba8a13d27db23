"""Numbers and lists as they read in a sentence."""

import math
from collections.abc import Sequence


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Sequence[str], *, most: int = 8, joiner: str = "and") -> str:
    """`a, b and c`, cut short after `most` items."""
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    return f"{', '.join(items[:-1])} {joiner} {items[-1]}" if len(items) > 1 else "".join(items)


def quoted(text: str, most: int = 60) -> str:
    return f"“{text if len(text) <= most else text[: most - 1] + '…'}”"


def number(value: float, digits: int = 4) -> str:
    """About `digits` significant digits, without an exponent at everyday sizes."""
    if not math.isfinite(value) or value == 0 or not 1e-4 <= abs(value) < 1e15:
        return f"{value + 0:.{digits}g}"  # Adding 0 drops the sign of -0.
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def setting_words(value: object) -> str:
    """A setting's value as `--set` takes it."""
    if isinstance(value, tuple | list):
        return ",".join(map(setting_words, value)) or "none"
    return "auto" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def strength_words(strength: float) -> str:
    return "a strong" if strength >= 0.6 else "a moderate" if strength >= 0.3 else "a weak"


def signed(value: float, digits: int = 3) -> str:
    return f"+{number(value, digits)}" if value > 0 else number(value, digits)


def percent_words(usual: float, value: float) -> str:
    """` (+12%)` or ` (3.5 times)`; nothing where a share of `usual` would mean nothing."""
    if usual <= 0 or value < 0 or value > 1000 * usual:
        return ""
    if value >= 3 * usual:
        return f" ({number(value / usual, 2)} times)"
    change = value / usual - 1
    return f" ({change:+.0%})" if 0.1 <= abs(change) < 0.995 or change > 0.995 or not value else f" ({change:+.1%})"
