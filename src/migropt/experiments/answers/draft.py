"""An answer while it is being put together."""

from collections import defaultdict
from dataclasses import dataclass, field

# The labels, in the order in which they are shown.
LABELS = (
    *(
        "Read as",
        "Other paths",
        "Other plans",
        "By country",
        "Range",
        "Over time",
        "What follows",
        "Output",
    ),
    *("Budget", "Risk", "Never revising", "If foreseen", "For scale", "Depends on", "Limits"),
    *("Score", "Worth by age", "Method", "Assumes"),
)


@dataclass
class Draft:
    claim: str  # the headline's first sentence, without the user's assumptions or a full stop
    reads: set[str] | None = None  # the measures behind the claim; None for all of them
    also: list[str] = field(default_factory=list)  # further sentences of the headline
    said: set[str] = field(default_factory=set)  # options that need not be named again
    explained: set[str] = field(default_factory=set)  # and those that have a line of their own
    _lines: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    def add(self, label: str, *sentences: str) -> None:
        """Empty sentences are left out, and so is a line without any."""
        self._lines[label] += filter(None, sentences)

    def warn(self, *sentences: str) -> None:
        """What must be quoted with the claim."""
        self.also += filter(None, sentences)

    @property
    def lines(self) -> list[tuple[str, str]]:
        labels = sorted((label for label in self._lines if self._lines[label]), key=LABELS.index)
        return [(label, " ".join(self._lines[label])) for label in labels]
