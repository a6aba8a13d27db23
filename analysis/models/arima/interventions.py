"""Known interventions as settings write them: SHAPE@TIME, or SHAPE@TIME@DELAY with a delay in points."""

from typing import NamedTuple


class Intervention(NamedTuple):
    shape: str
    time: str
    delay: str = "0"

    @classmethod
    def parse(cls, text: str) -> "Intervention":
        """A bare time has no shape. Nothing is checked here, since that takes the series."""
        return cls(*text.split("@")[:3]) if "@" in text else cls("", text)

    def __str__(self) -> str:
        return "@".join(self if self.delay != "0" else self[:2])
