"""Immigration policy by optimal control.

    import migropt
    result = migropt.target("japan", hold="population")
    print(result)  # result.table is a DataFrame

Names are loaded when first used, so that importing the package costs nothing. Editors and type
checkers read `__init__.pyi`, which `make stub` writes.
"""

from importlib import import_module
from typing import Any

from migropt._version import __version__
from migropt.errors import InfeasibleError, InputError, MigroptError, SolverError

__all__ = [
    "Indicator",
    "InfeasibleError",
    "InputError",
    "Ipopt",
    "MigroptError",
    "Result",
    "Scenario",
    "SolverError",
    "Term",
    "__version__",
    "check_data",
    "compare",
    "download_data",
    "export_data",
    "generations",
    "list_countries",
    "load",
    "optimize",
    "project",
    "pyomo_model",
    "replacement",
    "reproduce",
    "run",
    "show_data",
    "stationary",
    "sweep",
    "target",
]

_HOMES = {
    "Term": "criteria.criterion",
    "Indicator": "models.indicators",
    "Ipopt": "solvers.ipopt.adapter",
    "Result": "results.result",
    "Scenario": "scenarios.scenario",
    "load": "results.result",
    "reproduce": "experiments.papers.reproduce",
    **dict.fromkeys(("check_data", "download_data", "list_countries"), "experiments.datasets"),
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'migropt' has no attribute '{name}'")
    return getattr(import_module(f"migropt.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
