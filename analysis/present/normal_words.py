"""What is normal for a series, as a sentence and as tables."""

from collections import Counter
from collections.abc import Sequence

import pandas as pd

from ..core.series import Series
from ..core.timeline import Timeline
from ..core.wording import listed, quoted
from ..methods.scan.similar import Lookalike
from ..models.normal.effects import Source, part_name
from ..models.normal.explaining import EffectSize, Explained
from ..models.normal.model import Normal


def normal_words(normal: Normal) -> str:
    """What the expected values are made of."""
    parts = [_season_words(name) for name in normal.parts if name.startswith("Season")]
    sources = {each.source for each in normal.effects.named}
    if Source.HOLIDAYS in sources:
        parts.append(f"the holidays of {normal.calendar.code}" if normal.calendar.code else "moving feasts")
    if Source.RECURRING in sources:
        parts.append("recurring days")
    if Source.EVENTS in sources:
        parts.append("your events")
    parts += [quoted(name) for name in normal.series.controls if part_name(name) in normal.parts]
    if normal.closed.any():
        parts.append("closed times")
    return (
        f"Normal is a level with {listed(parts)}." if parts else "Normal is a level alone, with no season or calendar."
    )


def effects_table(sizes: Sequence[EffectSize]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "What": [each.name for each in sizes],
            "Part": [each.source.value for each in sizes],
            "Times": [each.times for each in sizes],
            "Effect": [each.size for each in sizes],
            "From": [each.low for each in sizes],
            "To": [each.high for each in sizes],
            "In percent": ["" if each.share is None else f"{each.share:+.0%}" for each in sizes],
        }
    )


def explained_words(explanations: Sequence[Explained]) -> list[str]:
    """One sentence, or none."""
    if not explanations:
        return []
    names = [name for name, _ in Counter(each.name for each in explanations).most_common()]
    return [f"Unusual but explained, and so not listed: {listed(names, most=4)}."]


def explained_table(explanations: Sequence[Explained], series: Series) -> pd.DataFrame:
    peaks = [each.peak for each in explanations]
    return pd.DataFrame(
        {
            "Time": series.timeline.labels([each.index for each in explanations]),
            "Explained by": [each.name for each in explanations],
            "Points": [each.length for each in explanations],
            "Way": ["Higher" if each.higher else "Lower" for each in explanations],
            "Value": series.values[peaks],
        }
    )


def lookalike_words(alike: Lookalike, timeline: Timeline) -> str:
    there = f"listed too ({alike.finding.words})" if alike.finding else "not listed"
    return f"{timeline.label(alike.index)}: {alike.likeness:.0%} alike; {there}"


def _season_words(part: str) -> str:
    name = part.removeprefix("Season (").removesuffix(")")
    if " " in name:
        return f"a cycle {name}"
    return f"{'an' if name == 'hourly' else 'a'} {name} season"
