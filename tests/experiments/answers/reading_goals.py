"""Reading a goal, such as "keep its population from shrinking until 2055"."""

import re
from dataclasses import dataclass

from reading_words import OLD, SLOTS, Said, compiled, number, says, says_exactly

# A target's column, its side (1 for a floor) and its noun.
TARGETS = {
    "population": ("population", 1, "populations?"),
    "population-growth": ("population_growth_pct", 1, "population growth rates?"),
    "working-age": ("working_age_population", 1, "working-age populations?"),
    "labour-force": ("labour_force", 1, "labour forces?"),
    "old-share": (OLD, -1, "shares? aged 65 or older"),
    "support-ratio": ("support_ratio", 1, "support ratios?"),
    "output-per-capita": ("output_per_capita_index", 1, "output per head"),
    "output-growth": ("output_growth_pct", 1, r"output \(GDP\) growth rates?"),
    "contribution-rate": ("contribution_rate_pct", -1, "pension contribution rates?"),
    "primary-balance": ("primary_balance_pct", 1, "primary budget balances?"),
    "foreign-born-share": ("share_foreign_born_pct", -1, "foreign-born shares?"),
}
UP = ("more", "above", "shrinking", "falling", "raise", "raising", "dips", "low")
SOLVED, VISIBLE, NEAR = 2e-5, 1.5e-3, 0.05  # as shares of a level

_TODAY = r"(?:today's level|the level of \d{4})"
SLOTS["noun"] = "|".join(sorted((noun for *_, noun in TARGETS.values()), key=len, reverse=True))
SLOTS["level"] = rf"(?:[\d.]+ % of )?{_TODAY}(?: \({SLOTS['value']}\))?|{SLOTS['value']}"


@dataclass
class Target:
    """As it was asked for."""

    name: str
    column: str
    side: int
    noun: str
    written: str

    def level(self, rows):
        start = rows[self.column].iloc[0]
        if self.written.endswith("%"):
            return start * number(self.written) / 100
        return float(self.written) if self.written else start

    def slack(self, rows, since=0):
        """By how much each row is on the right side of the level, as a share of it."""
        level, later = self.level(rows), rows.iloc[1:]
        values = later.loc[later["year"] >= since, self.column]
        return self.side * (values - level) / max(abs(level), 1)


def targets(case):
    found = []
    for text in case.asked("hold", []):
        name, sign, written = re.fullmatch(r"([a-z-]+)(<=|=)?(.*)", text).groups()
        column, side, noun = TARGETS[name]
        found.append(Target(name, column, -1 if sign == "<=" else side, noun, written))
    return found


def target_named(case, noun):
    """Without a noun, the only one."""
    (found,) = [one for one in targets(case) if not noun or re.fullmatch(one.noun, noun)]
    return found


def says_side(word, target):
    assert (1 if word in UP else -1) == target.side, f"'{word}' is the wrong side"


def says_level(case, text, target, rows):
    if start := re.search(_TODAY, text):
        assert start[0] == ("today's level" if case.first == 2025 else f"the level of {case.first}")
        if text.startswith(start[0]):
            assert not target.written, f"the level is {target.written}"
        else:
            says_exactly(text, number(target.written))
        if "(" in text:
            says(text.partition("(")[2], target.level(rows))
    else:
        says_exactly(text, target.level(rows))


def holds(target, rows, since=0):
    worst = target.slack(rows, since).min()
    assert worst >= -SOLVED, f"{target.name} is missed by {-worst:.3%} of its level"


def _stays_about(case, said, target, rows, since):
    says(said.value, target.level(rows))
    assert target.slack(rows).abs().max() <= NEAR, "it does not stay near that level"
    holds(target, rows)


def _never_turns(case, said, target, rows, since):
    says_side(said.side, target)
    values = rows[target.column]
    worst = (target.side * values.diff()).min() / max(abs(values.iloc[0]), 1)
    assert worst >= -VISIBLE, f"it turns by {-worst:.2%} in one period"


def _stays_beyond(case, said, target, rows, since):
    says_side(said.side, target)
    says_level(case, said.level, target, rows)
    if since is None:
        return
    holds(target, rows, since)
    if case.kind == "plan" and not said.ends and "growth" not in target.name:
        worst = target.slack(case.tables["yearly"], since).min()
        assert worst >= -(NEAR if said.about else VISIBLE), f"one year is {-worst:.2%} short"


def _under_a_ceiling(case, said, target, rows, since):
    assert int(said.year) == case.last
    _stays_beyond(case, Said(said, side="less"), target, rows, since)


def _on_the_way(case, said, target, rows, since):
    says_side(said.verb, target)
    says_level(case, said.level, target, rows)
    assert int(said.year) == case.last
    step = case.tables["targets"].query("column == @target.column")["level"].iloc[-1]
    says(said.value, step)
    assert target.side * (rows[target.column].iloc[-1] - step) >= -SOLVED * max(abs(step), 1)


def _reaches(case, said, target, rows, since):
    says_side(said.verb or "raise", target)
    says_level(case, said.level, target, rows)
    assert target.side * (rows[target.column].iloc[0] - target.level(rows)) < 0, "it is there now"
    assert int(said.until or said.year) == case.last
    holds(target, rows, int(said.year))
    if said.side:
        says_side(said.side, target)
    elif said.until:
        assert target.slack(rows, int(said.year)).max() <= NEAR, "it does not stay there"


_ITS, _ABOUT = "(?:its|their) <noun>", "(?P<about>about )?"
_MOVE = f"(?P<verb>raise|raising|lower|lowering) {_ITS} to"
_STAY = (
    "(?: and (?:stay|staying|keep it|keeping it) (?:there|at or (?P<side>above|below) that) "
    "until <until:year>)?"
)
CLAUSES = [
    (f"{_MOVE} <value> by <year>, on the way to <level>", _on_the_way),
    (f"{_MOVE} <level> by <year>{_STAY}", _reaches),
    (f"reach(?:ing)? <level> people by <year>{_STAY}", _reaches),
    (f"without passing {_ABOUT}<level> people by <year>", _under_a_ceiling),
    (
        f"{_ITS} at {_ABOUT}<level> or (?P<side>more|less)(?P<ends> at the end of each <period>)?",
        _stays_beyond,
    ),
    (f"{_ITS} at or (?P<side>above|below) {_ABOUT}<level>", _stays_beyond),
    (f"{_ITS} at about <value>", _stays_about),
    (f"{_ITS} from (?P<side>shrinking|falling|growing|rising)", _never_turns),
]
_WHEN = compiled(" (?:until|in|from <since:year> to) <year>")
_GLUE = r"([ ,]|and|to|still|keep(ing)?|have|having)*"


def first_year_held(case):
    """In which the whole of a target is asked for."""
    earliest = case.asked("hold_from", case.first) + case.asked("phase_in", 0)
    years = range(case.first, case.last + 1) if case.asked("every_year") else case.table["year"]
    return min(year for year in years if year >= earliest and year > case.first)


def says_goal(case, text, runs, met=True):
    """It names every target, and is true of each run. Unless `met`, it is only an aim."""
    if re.match("mov(e|ing) .* towards the target|meet(ing)? its target for", text):
        assert all(re.search(one.noun, text) for one in targets(case))
        assert re.findall(r"\d{4}", text) in ([], [str(case.last)])
        return
    named, rest = [], text
    for template, check in CLAUSES:
        for found in compiled(template).finditer(rest):
            said = Said(found.groupdict())
            target = target_named(case, said.noun or "population")
            when = _WHEN.search(text, text.index(found[0]) + len(found[0]))
            since = 0 if not when or "until" in when[0] else int(when["since"] or when["year"])
            assert not since or since == first_year_held(case), "it applies from another year"
            for rows in runs:
                check(case, said, target, rows, since if met else None)
            named.append(target.name)
            rest = rest.replace(found[0], "", 1)
    assert all(int(when["year"]) == case.last for when in _WHEN.finditer(rest))
    assert re.fullmatch(_GLUE, _WHEN.sub("", rest)), f"'{rest}' is no known goal"
    assert sorted(named) == sorted(one.name for one in targets(case)), "a target is left out"
