"""From options to a request. Everything that is wrong with them is said at once."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, permutations
from pathlib import Path
from typing import Any

from migropt.criteria.aims import Aim
from migropt.criteria.catalogue import AT_MOST, TARGETS
from migropt.criteria.limits import LIMITS
from migropt.criteria.targets import Target, target_name
from migropt.data.countries import find_countries
from migropt.errors import InputError
from migropt.models.indicators import RESERVED_NAMES
from migropt.numerals import read_number
from migropt.scenarios.axes import read_axes
from migropt.scenarios.commands import COMMANDS, EXTENSIONS
from migropt.scenarios.extensions import read_extension
from migropt.scenarios.lengths import length_problems
from migropt.scenarios.names import SINGULAR, flag
from migropt.scenarios.options import CRITERION_OPTIONS, FILE_OPTIONS, SURPRISES, in_group
from migropt.scenarios.places import BASE_YEAR, PRESET_START, places
from migropt.scenarios.readings import other_readings
from migropt.scenarios.request import Request
from migropt.scenarios.scenario import Scenario, read_options
from migropt.scenarios.shocks import read_shocks
from migropt.units import listing

_NEEDS = {  # one of the options on the right
    "tfr_years": ("tfr_target",),
    "retirement_years": ("retirement_shift", "women_catch_up"),
    "band_shares": ("choose_ages",),
    "hold_from": ("hold",),
    "phase_in": ("hold",),
    "every_year": ("hold",),
    "confidence": ("hold",),
    **dict.fromkeys(SURPRISES, ("draws", "confidence")),
}
_INSTEAD_OF_A_FILE = {
    "fertility": "For so many children per woman, use --tfr {}.",
    "migrants": "For so many migrants a year, use --people {} with `project`.",
    "population": "To aim for that many people, use --hold population={} with `target`.",
    "mortality": "For longer lives, use --life-gain with a number of years.",
    "foreign_born": "For a ceiling on their share, use --hold foreign-born-share={} with `target`.",
    "participation": "For more work, use --retirement-shift or --women-catch-up.",
}
_FOR_PLANNERS = ("planners", "horizons", "shock", "studies", "most")
_EITHER = (
    ("country", "preset"),
    ("preset", "year"),
    ("migrant_ages", "choose_ages"),
    ("immigrants", "ultimate_size"),
    ("shadow_prices", "draws"),
    ("shadow_prices", "confidence"),
    ("jobs", "scheduler"),
    ("people", "rate"),
    ("most", "lookahead"),
)


def make_request(job: str, options: dict[str, Any], problems: tuple[str, ...] = ()) -> Request:
    """Raises `InputError` with `problems` and all those that the options have."""
    options = {name: value for name, value in options.items() if value is not None}
    extensions: dict[str, Any] = {
        name: read_extension(name, options.pop(name, ())) for name in EXTENSIONS
    }
    if job == "target" and not options.keys() & {"hold", "most"}:
        options["hold"] = "population"
    if job == "compare":
        plural = {one: many for many, one in SINGULAR.items()}
        problems += tuple(
            f"Give {one} or {many}, not both."
            for one, many in plural.items()
            if {one, many} <= options.keys()
        )
        options = {plural.get(name, name): value for name, value in options.items()}
    command = COMMANDS[job]
    foreign = [n for n in options if n in Scenario.model_fields and n not in command.options]
    scenario, invalid = read_options({k: v for k, v in options.items() if k not in foreign})
    with_defaults = scenario.model_copy(update=command.defaults | scenario.given())
    given = {name: getattr(scenario, name) for name in options if name in scenario.model_fields_set}
    request = Request(job, with_defaults, given, **extensions)
    request = replace(request, other_readings=tuple(other_readings(options, scenario)))
    found = [*problems, *invalid.values(), *(_not_for(job, name) for name in foreign)]
    if scenario.until or any("until" in text for text in scenario.vary):
        request = _ending(request, readable=not found and not any(missing_files(scenario)))
    if job == "sweep":
        axes, axis_problems = read_axes(request)
        request = replace(request, varied=tuple(axis.name for axis in axes))
        found += axis_problems
    found += _joint_problems(request, set(invalid))
    if found:
        raise InputError(*dict.fromkeys(found))
    return request


def _ending(request: Request, readable: bool) -> Request:
    """With the run's length worked out from --until. A population file may set its first year."""
    s = request.scenario
    first = s.year or BASE_YEAR
    if s.preset:
        first = PRESET_START
    elif s.population and not s.year and readable:
        first = places(s)[0].year
    return replace(request, first_year=first).changed(until=s.until)


def _not_for(job: str, name: str) -> str:
    others = ", ".join(other for other in COMMANDS if name in COMMANDS[other].options)
    return f"{flag(name)} does not apply to {job}; it is an option of {others}."


def _joint_problems(request: Request, invalid: set[str]) -> Iterator[str]:
    """`invalid` options were named but could not be read, so nothing more is said about them."""
    s, named = request.scenario, {*request.given, *request.varied, *invalid}
    named |= {"hold" for name in request.varied if name.startswith("hold_")}
    yield from _place_problems(request, named)
    for name, others in _NEEDS.items():
        if name in named and not named & set(others) and getattr(s, name) is not False:
            offered = [flag(o) for o in others if o in COMMANDS[request.job].options]
            needed = listing(offered, "or")
            yield f"{flag(name)} has no effect without {needed}. Add that, or leave it out."
    if {"until", "years"} <= named:
        yield "Give --until or --years, not both."
    for first, second in _EITHER:
        if getattr(s, first) and getattr(s, second):
            yield f"Give {flag(first)} or {flag(second)}, not both."
    if not {"years", "until", "year", "period"} & {*request.varied, *invalid}:
        yield from length_problems(s)
    yield from _crossed_limits(request)
    if s.draws or "confidence" in named:
        yield from _undrawn(request)
    if s.most and request.aim is Aim.SCORE:
        yield "--most takes no criterion. Leave out the weights, or --most."
    ceilings = {"hold", *(limit.option for limit in LIMITS if limit.sense == AT_MOST)}
    if s.most and not named & ceilings:
        yield '--most needs a ceiling, such as --hold "population<=110%" or --max-rate 1. Add one.'
    elif request.job == "target" and not s.hold and not s.most and "hold" not in invalid:
        yield f"Name a target with --hold: {', '.join(TARGETS)}."
    yield from _target_problems(request)
    yield from _path_problems(request, named)
    yield from _shock_problems(request)
    one_weight = len(request.varied) == 1 and request.varied[0] in CRITERION_OPTIONS
    all_axes_read = len(request.varied) == len(s.vary)
    if s.implied_by is not None and all_axes_read and not one_weight:
        yield "--implied-by needs one varied weight and no other --vary: --vary w-old=0:3:31"
    yield from _band_problems(s)
    if len(s.working_ages) > 2 or any(
        first > 40 or not 40 <= last < 90 for first, last in s.working_ages
    ):
        yield (
            "--working-ages takes one range, or men's and then women's, as in 18-64,18-59. Each "
            "must include age 40, and end below 90."
        )
    yield from _extension_problems(request)


def _crossed_limits(request: Request) -> Iterator[str]:
    for floor, cap in permutations(request.limits, 2):
        if floor.bounds and floor.bounds == cap.bounds and floor.sense > cap.sense:
            low, high = (getattr(request.scenario, limit.option) for limit in (floor, cap))
            if high is not None and low > high:
                yield (
                    f"--{floor.name} {low:g} is above --{cap.name} {high:g}. Lower the first to "
                    f"{high:g}, or raise the second to {low:g}."
                )


def _place_problems(request: Request, named: set[str]) -> Iterator[str]:
    s = request.scenario
    alpha = request.job == "generations" and (s.country or "alpha").lower() == "alpha"
    if s.country is not None and s.source == "bundled" and not alpha:
        try:
            find_countries(s.country)
        except InputError as error:
            yield from error.problems
    own_place = {"population", "mortality", "fertility"}
    if not named & {"country", "preset", "studies"} and not own_place <= named:
        if named & own_place:
            missing = " and ".join(flag(name) for name in sorted(own_place - named))
            yield f"Add --country for the inputs that your files do not give, or add {missing}."
        elif not alpha:
            yield "Name a place: --country japan, or --preset canada-2001."
    if s.preset and s.source != "bundled":
        yield "The preset uses the bundled data. Leave out --source."
    yield from missing_files(s)
    if s.where and not named & set(FILE_OPTIONS):
        yield "--where picks rows of your own files, and none is given. Add one, or leave it out."


def missing_files(s: Scenario) -> Iterator[str]:
    for name in FILE_OPTIONS:
        for file in getattr(s, name):
            if isinstance(file.source, str) and not Path(file.source).is_file():
                yield f"There is no file {file.source}.{_for_a_number(name, file.source)}"


def _for_a_number(name: str, text: str) -> str:
    """A hint, where a file's name looks like a value."""
    try:
        read_number(text, counts=True)
    except ValueError:
        return ""
    return f" {flag(name)} takes a file. {_INSTEAD_OF_A_FILE.get(name, '').format(text)}".rstrip()


def _target_problems(request: Request) -> Iterator[str]:
    seen = set()
    for text in request.scenario.hold:
        try:
            target = Target.parse(text, request.all_indicators)
        except InputError as error:
            yield from error.problems
            continue
        if (target.name, target.sense) in seen:
            yield f"--hold names {target.name} twice. Keep one."
        seen.add((target.name, target.sense))


def _path_problems(request: Request, named: set[str]) -> Iterator[str]:
    """Where migration is given, nothing is planned."""
    if request.job == "project" or not request.projects:
        return
    groups = ("Targets", "Criterion", "Planner", "Limits")
    planning = {*(name for group in groups for name in in_group(group)), *_FOR_PLANNERS}
    if stray := sorted(map(flag, named & planning)):
        yield (
            f"--people and --rate give the migration, and {listing(stray)} would have it planned. "
            "Leave out one or the other."
        )
    s = request.scenario
    if request.job == "compare" and len(s.people_paths) + len(s.rate_paths) < 2:
        yield "A comparison needs a second path. Add one, such as --people un."
    if {"people", "rate"} <= named:
        yield "Vary people or rate, not both."


def _shock_problems(request: Request) -> Iterator[str]:
    try:
        shocks = read_shocks(request.scenario.shock)
    except InputError as error:
        yield from error.problems
        return
    if shocks and (request.scenario.confidence or request.scenario.studies):
        yield "--shock compares planners on one outlook. Leave out --confidence and study files."


def _undrawn(request: Request) -> Iterator[str]:
    """Its ages come from the outlook's life table, and not from a draw's."""
    names = map(target_name, (*request.scenario.hold, *request.varied))
    if any("prospective-support-ratio" in name for name in names):
        yield "Random draws cannot hold prospective-support-ratio. Hold support-ratio instead."


def _extension_problems(request: Request) -> Iterator[str]:
    if request.terms and "terms" not in COMMANDS[request.job].extensions:
        yield f"{request.job} has no criterion to add terms to. Use optimize."
    if request.constraints and "constraints" not in COMMANDS[request.job].extensions:
        yield f"{request.job} solves no program, so it takes no constraints."
    for name in {indicator.name for indicator in request.indicators} & RESERVED_NAMES:
        yield f"There is already an indicator '{name}'. Give yours another name."


def _band_problems(s: Scenario) -> Iterator[str]:
    if any(first[1] >= second[0] for first, second in pairwise(sorted(s.choose_ages))):
        yield "--choose-ages: the bands overlap. Write them as in 0-19,20-34."
    if s.band_shares and s.choose_ages:
        low, high = map(sum, zip(*s.band_shares, strict=True))
        if len(s.band_shares) != len(s.choose_ages):
            yield (
                f"--band-shares needs a range for each of the {len(s.choose_ages)} bands; 0-100 "
                "is none."
            )
        elif not low - 1e-9 <= 100 <= high + 1e-9:
            yield f"--band-shares allow totals from {low:g} to {high:g} %. They must allow 100."
