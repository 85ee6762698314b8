"""Why a question has no answer, in the page's words and beside the control that is at fault."""

import re
from dataclasses import dataclass, field

from migropt.errors import InfeasibleError, InputError, MigroptError
from migropt.explorer.forms import Form
from migropt.explorer.questions import Question, key, offered
from migropt.scenarios.options import quoted_label
from migropt.units import capital

_FLAG = re.compile(r"(?<![\w-])--([a-z][a-z-]*[a-z])")
_MOST_CHOICES = 12
_WHY_FORESIGHT_HELPS = (
    "For the best that can be done, plan all years at once. The other ways out need a larger "
    "change, because their plans admit people only when the target is about to be missed."
)
# A message of the command's starts with the flag and its value. Here the control shows those.
_REWORDED = (
    (r"^--implied-by needs .*", "Only a weight can be sought. Choose one, and vary nothing else."),
    (r"^(?:--[a-z-]+ (?:(?!: ).)+: )+(?=should)", "This "),
    (r"^(?:--[a-z-]+ (?:(?!: ).)+: )+", ""),
    (r"^write NAME=.*", "Type numbers with commas between them, such as 1, 2, 3."),
    (r"^A comparison needs a second path\..*", "Type a number, or UN for what the UN expects."),
    (r"^--hold [\w-]+[<>]?=(\S+) could", r"The level \1 could"),
    (r"\bthe run can end in\b", "the last year can be from"),
    (r"\b250000, 250k or 1\.5m\b", "250,000 or 1.5 million"),
    (r"\b(\d+)m for millions of people", r"\1 million for a number of people"),
    (r", such as --hold \S+ or --max-rate 1", ", such as a target \u201cat or below\u201d a level"),
    (r"(?:,| or)? use --years (\d+)", r" use --years"),
    (r"\nTo read only a part of it.*", "\nTo read only a part of it, choose the cells."),
    (r"\ball of --where\. Leave one out", "all of your choices. Remove one"),
    (r"(?:(?<=[.:]) |^|\n)[^.\n]*--where.*", " Choose which to use."),
)


@dataclass(frozen=True)
class Refusal:
    control: str  # the id of the one that it stands beside; empty if it has none
    text: str
    remedies: dict[str, str] = field(default_factory=dict)  # each one's words, and its query


def in_page_words(text: str) -> str:
    for pattern, words in _REWORDED:
        text = re.sub(pattern, words, text)
    text = _FLAG.sub(lambda flag: quoted_label(flag[1].replace("-", "_")), text)
    return text if re.match(r"\S+\.\w+:", text) else capital(text)  # a file keeps its name


def reading_in_page_words(text: str) -> str:
    """The year has a control. Hints at other choices are left out, since they have none."""
    text = re.sub(r"(?<=\()(--year|--where year=\.\.\.)", quoted_label("year"), text)
    return re.sub(r" \(--where [^()]*\)", "", text)


def refusals(
    question: Question, form: Form, error: MigroptError, last_edited: str = ""
) -> list[Refusal]:
    if isinstance(error, InfeasibleError):
        best_first = sorted(error.remedies, key=lambda remedy: "planner" not in remedy.options)
        remedies = {capital(r.advice): question.changed(r.options).query for r in best_first}
        lines = str(error).splitlines()
        # The buttons say the rest.
        text = lines[0] if remedies else " ".join(lines)
        if any("planner" in remedy.options for remedy in error.remedies):
            text += f"\n{_WHY_FORESIGHT_HELPS}"
        return [Refusal("", in_page_words(text), remedies)]
    if not isinstance(error, InputError):
        return [Refusal("", in_page_words(str(error)))]
    if question.upload and "country" not in question.texts:
        return [Refusal("country", "Choose the country whose fertility and mortality to use.")]
    chosen = question.texts.get("where", ())
    choices = {
        f"Use {column}: {value}": question.setting(where=[*chosen, f"{column}={value}"]).query
        for column, value in error.choices[:_MOST_CHOICES]
    }
    return [
        Refusal(_at_fault(text, question, form, last_edited), in_page_words(text), choices)
        for text in error.problems
    ]


def _at_fault(text: str, question: Question, form: Form, last_edited: str) -> str:
    """The control of the first option in a message that was set. Of several, or of none, it is
    the one that was changed last."""
    names = {key(name): name for name in offered(question.job)}
    named = [names[word] for word in _FLAG.findall(text) if word in names]
    named = [name for name in named if name in question.texts] or named
    if not named and "country" in text.lower():
        named = ["country"]
    own = [control for control in form.controls if named and control.option == named[0]]
    if any(control.id == last_edited for control in own or form.controls):
        return last_edited
    typed = [control for control in own if control.kind == "text"] or own
    quoted = [control for control in typed if control.value.rstrip(" %") in text]
    return (quoted or typed)[0].id if typed else ""
