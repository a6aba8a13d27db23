"""Options of reading that bring a series down to a number of points."""

from ...core.frequency import parse_frequency
from ...core.timeline import Timeline

_SPACINGS = ("1ms", "10ms", "100ms", "1s", "10s", "1min", "5min", "15min", "1h", "6h", "day", "week", "month", "year")


def start_of_last(timeline: Timeline, most: int) -> str:
    """The `start` that keeps the last `most` points."""
    return timeline.key(-most) if timeline.dated else repr(float(timeline.index[-most]))


def coarser_frequency(timeline: Timeline, most: int) -> str | None:
    """The finest round `frequency` that gives at most `most` points."""
    # The first and the last point may each cover only a part of their stretch.
    room = most - 2
    if timeline.dated:
        span = float(timeline.index.asi8[-1] - timeline.index.asi8[0])
        return next((str(f) for f in map(parse_frequency, _SPACINGS) if (f.duration or 0) * room >= span), None)
    span = float(timeline.index[-1] - timeline.index[0])
    steps = (float(f"{digit}e{power}") for power in range(-6, 16) for digit in (1, 2, 5))
    return next((f"{step:f}".rstrip("0").rstrip(".") for step in steps if step * room >= span), None)
