"""How a plan is made."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import BaseModel

from migropt.control.planners import PLANNERS
from migropt.scenarios.declarations.option import Control, Setting, group
from migropt.scenarios.fields import MOST_YEARS, WORD, Horizon, Whole
from migropt.solvers.catalogue import AUTO, SOLVERS
from migropt.units import counted

planning = group("Planner")
question = group("Question")


_PLANNERS = {name: kind.summary for name, kind in PLANNERS.items()}
_SOLVERS = {name: method.summary for name, method in SOLVERS.items() if method.summary}
_SOLVERS[AUTO] = "whichever suits"

if TYPE_CHECKING:
    PlannerName = str
    SolverName = str
else:
    PlannerName = Annotated[Literal[tuple(_PLANNERS)], WORD]
    SolverName = Annotated[Literal[tuple(_SOLVERS)], WORD]


def _each(choices: dict[str, str]) -> str:
    return "; ".join(f"{name}: {summary}" for name, summary in choices.items())


class PlanningOptions(BaseModel):
    planner: PlannerName | None = planning(
        None,
        "NAME",
        f"{_each(_PLANNERS)}. The default is myopic for a target, and else receding-constant.",
        label="Way of planning",
        choices=_PLANNERS,
        control=Control(""),
        setting=Setting("how it plans", "the {} planner", asked=True),
    )
    control: Annotated[Literal["rate", "people"], WORD] = planning(
        "rate",
        "NAME",
        "What is steady within a period: the rate, or the number of people.",
        label="Steady in each period",
        choices={"rate": "the rate", "people": "the number of people"},
        control=Control(""),
        setting=Setting(
            "what is steady", {"rate": "steady rates", "people": "steady numbers"}, asked=True
        ),
    )
    horizon: Horizon = planning(
        5,
        "PERIODS",
        "How far a receding planner looks.",
        label="Years ahead",
        control=Control("For a way of planning that looks ahead."),
        setting=Setting(
            "how far it looks ahead", lambda n: f"a look {counted(n, 'period')} ahead", asked=True
        ),
    )
    lookahead: Whole | None = planning(
        None,
        "PERIODS",
        "The periods that foresight looks past the run: 6 decades, and more with --choose-ages. "
        "For the receding planner, the periods at one more rate that follow its horizon: none.",
        ge=0,
        le=MOST_YEARS,
        label="Further periods looked at",
        control=Control("Beyond the years that are planned.", "automatic"),
        setting=Setting(
            "how far it looks beyond that",
            lambda n: f"a look {counted(n, 'period')} further",
            asked=True,
        ),
    )
    solver: SolverName = planning(
        "ipopt",
        "NAME",
        f"{_each(_SOLVERS)}.",
        label="Method of solving",
        choices=_SOLVERS,
        control=Control("They give the same plan, at different speeds."),
    )
    shadow_prices: bool = question(
        False,
        "",
        "Also say what each binding target and limit costs, and what each age is worth.",
        label="Say what each limit costs",
        control=Control("And what an immigrant of each age is worth to the plan."),
    )
    what_if: bool | None = question(
        None,
        "",
        "Plan again under other assumptions, one at a time. Default: for a quick plan that a "
        "person reads.",
        label="Try other assumptions",
        control=Control("One at a time, after each answer."),
    )
