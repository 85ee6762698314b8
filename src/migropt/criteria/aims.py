"""What a plan is after: the least immigration, the most, or the best score."""

from enum import Enum
from typing import NamedTuple

from migropt.units import rounded_down, rounded_up


class AimWords(NamedTuple):
    """What a planner needs in order to say how it works."""

    level: str  # the steady rate or number that it picks
    plan: str  # the free rates that it picks
    period: str  # what one period does alone


class Aim(Enum):
    """In their words, {noun} is what a decision fixes, and {goal} as in 'the target at its end'."""

    LEAST = AimWords(
        "the lowest {noun} that would do",
        "with the fewest immigrants",
        "admits just enough people to meet {goal}",
    )
    MOST = AimWords(
        "the highest {noun} that would do",
        "with the most immigrants",
        "admits as many people as there is room for",
    )
    SCORE = AimWords(
        "the {noun} that would score best",
        "with the best score",
        "takes the {noun} that scores best in those years alone",
    )

    def worded(self, noun: str, goal: str) -> AimWords:
        return AimWords(*(text.format(noun=noun, goal=goal) for text in self.value))

    def verb(self, forced: bool = False) -> str:
        """What a place does with its immigrants. If a limit `forced` them, it needs not all."""
        if self is Aim.MOST:
            return "could admit"
        return "would need" if self is Aim.LEAST and not forced else "would admit"

    def rounded(self, count: float) -> float:
        """To the side on which a number of immigrants still does what is said of it."""
        if self is Aim.SCORE:
            return count
        return rounded_up(count) if self is Aim.LEAST else rounded_down(count)
