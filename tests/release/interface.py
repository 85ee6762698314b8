"""What a version of migropt offers to programs, as lists of names that may only grow.

`python tests/release/interface.py` prints it for the migropt that Python imports. The output for a
released commit is kept beside this file.
"""

import inspect
import json

import typer

import migropt
from migropt.cli.app import app
from migropt.explorer import questions, server

JOBS = ("project", "target", "optimize", "sweep", "compare")
JOBS += ("replacement", "generations", "stationary")
SHORT = {"years": 20}
RESULTS = {
    "project": lambda: migropt.project("japan", **SHORT),
    "target": lambda: migropt.target("japan", hold="population", shadow_prices=True, **SHORT),
    "optimize": lambda: migropt.optimize("japan", choose_ages="0-19,20-49", horizon=1, **SHORT),
    "countries": lambda: migropt.target("japan,italy", hold="population", **SHORT),
    "target draws": lambda: migropt.target("japan", hold="population", draws=3, **SHORT),
    "optimize draws": lambda: migropt.optimize("japan", draws=3, **SHORT),
    "confidence": lambda: migropt.target(
        "japan", hold="population", confidence=90, draws=3, **SHORT
    ),
    "sweep": lambda: migropt.sweep("japan", vary={"w_old": [1, 2], "old-share": [40, 45]}, **SHORT),
    "compare": lambda: migropt.compare("japan", horizon=[1, 2], lookahead=0, **SHORT),
    "replacement": lambda: migropt.replacement("japan", **SHORT),
    "generations": migropt.generations,
    "stationary": lambda: migropt.stationary("italy"),
    "reproduce": lambda: migropt.reproduce("ds2015", 1),
    "list_countries": migropt.list_countries,
    "show_data": lambda: migropt.show_data("japan"),
    "what-ifs": lambda: migropt.target("japan", hold="labour-force", what_if=True, **SHORT),
    "shock": lambda: migropt.compare(
        "japan", hold="population", planner="myopic", shock="2035:tfr=1", lookahead=0, **SHORT
    ),
    "paths": lambda: migropt.compare("uk", people=["340k", 0, "un"], **SHORT),
    "implied": lambda: migropt.sweep("italy", vary="w-old=0:3:4", implied_by="400k", **SHORT),
    "projections": lambda: migropt.sweep("italy", vary=["people=0,1k", "tfr=1.2,1.8"], **SHORT),
}
# Addresses that users may have kept. Each must go on asking the same question.
ADDRESSES = (
    "",
    "job=project&country=germany&people=290k&until=2070&draws=20",
    "job=target&country=italy&hold=working-age&hold=old-share%3D35&every-year=&tfr=1,4",
    "job=target&country=switzerland&hold=population%3C%3D10m&most=true&what-if=true",
    "job=optimise&country=spain&w_old=2&max-rate=1.5&aside=hold%3Dpopulation",
    "job=sweep&country=italy",
    "job=sweep&country=italy&vary=w-absorb%3D0.5%3A2%3A4&implied-by=500k",
    "job=compare&country=korea&horizon=1&horizon=5&shock=2035%3Atfr%3D0.6",
    "job=compare&country=uk&people=340k&people=un&rate=0.5",
    "job=target&country=japan&pinned=job%3Dtarget%26country%3Ditaly%26years%3D30",
)


def public(thing):
    return [name for name in dir(thing) if not name.startswith("_")]


def parameters(function):
    """Each by name, with its position if it has one."""
    found = []
    for position, p in enumerate(inspect.signature(function).parameters.values()):
        if p.kind == p.POSITIONAL_OR_KEYWORD:
            found.append(f"{position}:{p.name}")
        elif p.kind == p.KEYWORD_ONLY:
            found.append(p.name)
    return found


def keywords(job):
    """Every keyword that the job does not turn away by its name."""
    names = [*migropt.Scenario.model_fields, "indicators", "terms", "constraints"]
    values = {"indicators": [], "terms": [], "constraints": []}
    taken = []
    for name in names:
        try:
            getattr(migropt, job)("nowhere", **{name: values.get(name, "1")} | {"source": "none"})
        except migropt.InputError as error:
            if f"does not apply to {job}" not in str(error):
                taken.append(name)
        except TypeError:  # `country`, which is the first argument too
            taken.append(name)
    return taken


def flags(command, words):
    yield f"flags of {words}", [flag for p in command.params for flag in p.opts]
    for name, below in getattr(command, "commands", {}).items():
        yield from flags(below, f"{words} {name}")


def explorer():
    found = {"routes of the explorer": [r.path for r in server.make_app(0, bool).routes]}
    for job in questions.JOBS:
        found[f"keys of the explorer's {job}"] = list(map(questions.key, questions.offered(job)))
    for address in ADDRESSES:
        question = questions.Question.read(address)
        asked = [q.request().command() for q in (question, question.pinned) if q]
        found[f"address ?{address}"] = asked
    return found


def offered():
    found = {"names": list(migropt.__all__)}
    for name in migropt.__all__:
        thing = getattr(migropt, name)
        if inspect.isfunction(thing) or name in ("Indicator", "Term", "Ipopt", "Result"):
            found[f"parameters of {name}"] = parameters(thing)
        if inspect.isclass(thing) and issubclass(thing, Exception):
            bases = [base.__name__ for base in thing.__mro__]
            found[name] = [f"exit code {thing.exit_code}", f"status {thing.status}", *bases]
    for name in ("to_csv", "to_excel", "save", "plot", "report"):
        found[f"parameters of Result.{name}"] = parameters(getattr(migropt.Result, name))
    found["attributes of InfeasibleError"] = list(vars(migropt.InfeasibleError("")))
    found["attributes of InputError"] = list(vars(migropt.InputError("")))
    found["defaults of Scenario"] = [f"{name}={value!r}" for name, value in migropt.Scenario()]
    found["methods of Scenario"] = [n for n in ("given", "replace") if hasattr(migropt.Scenario, n)]
    found |= {f"keywords of {job}": keywords(job) for job in JOBS}
    found |= flags(typer.main.get_command(app), "migropt")
    found |= explorer()
    full = migropt.pyomo_model("japan", form="full", lookahead=0, years=10)
    found["components of the full model"] = list(full.component_map())
    model = migropt.pyomo_model("japan", lookahead=0, **SHORT)
    found["components of pyomo_model"] = list(model.component_map())
    found["attributes of a solution"] = public(migropt.Ipopt(model).solve())
    for label, make in RESULTS.items():
        result = make()
        found[f"{label}: kind"] = [result.kind]
        found[f"{label}: attributes"] = public(result)
        found[f"{label}: facts"] = list(result.facts)
        found[f"{label}: settings"] = list(result.settings)
        for name, table in result.tables.items():
            found[f"{label}: table {name}"] = list(table.columns)
    return found


if __name__ == "__main__":
    lines = [f" {json.dumps(key)}: {json.dumps(names)}" for key, names in offered().items()]
    print("{\n" + ",\n".join(lines) + "\n}")
