"""The controls of a question, and the questions that they lead to."""

import html
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import migropt
from migropt.errors import InputError
from migropt.explorer import pages
from migropt.explorer.forms import Form, edited
from migropt.explorer.glossary import TERMS
from migropt.explorer.questions import JOBS, Question, offered
from migropt.explorer.refusals import in_page_words, refusals
from migropt.explorer.today import Today
from migropt.scenarios.options import OPTIONS
from migropt.scenarios.scenario import Scenario

ADDRESSES = (
    "",
    "job=project&country=germany&people=290k",
    "job=project&country=germany,italy&rate=0.5",
    "job=project&preset=canada-2001",
    "job=target&country=italy&hold=working-age&hold=old-share%3D35",
    "job=target&country=ch&hold=population%3C%3D10m&most",
    "job=optimize&country=spain&hold=labour-force%3D90%25&period=5&horizon=4",
    "job=sweep&country=italy&implied-by=500k",
    "job=sweep&country=korea&hold=labour-force&vary=retirement-shift%3D0,3&vary=tfr%3D1:2:3",
    "job=compare&country=korea",
    "job=compare&country=korea&horizon=1&horizon=5&shock=2035%3Atfr%3D0.6",
    "job=compare&country=uk&people=340k&people=un&rate=0.5",
)


def form_of(question, result=None):
    return Form.of(question, Today.known(question, result))


@pytest.mark.parametrize("job", JOBS)
def test_every_option_has_a_control(job):
    forms = [form_of(q) for q in map(Question.read, ADDRESSES) if q.job == job]
    forms.append(form_of(Question(job, {"hold": ("population",)} if job != "project" else {})))
    controlled = {control.option for form in forms for control in form.controls}
    assert set(offered(job)) - controlled <= {"where", *(["most"] if job == "sweep" else [])}
    assert all(len(form.folds) == 5 for form in forms)


@pytest.mark.parametrize("address", ADDRESSES)
def test_a_control_shows_what_is_in_force(address):
    """So that typing what it shows changes nothing."""
    question = Question.read(address)
    before = question.request()
    for control in form_of(question).controls:
        assert control.shown or control.kind == "switch", control.id
        assert not re.search(r"--|=|[A-Z]{4}", f"{control.label} {control.hint}"), control.id
    for word in form_of(question).words:
        if word.kind == "text":
            after = edited(question, [(word.id, word.value)])[0].request()
            assert after.targets == before.targets
            for name in (
                "years",
                "horizon",
                "horizons",
                "people",
                "people_paths",
                "shock",
                "implied_by",
            ):
                assert getattr(after.scenario, name) == getattr(before.scenario, name), word.id


@pytest.mark.parametrize("address", ADDRESSES)
def test_each_button_and_choice_of_a_sentence_leads_to_a_valid_question(address):
    question = Question.read(address)
    edits = [(f"job-{job}", "") for job in JOBS]
    for word in form_of(question).words:
        if word.kind == "button" or word.id.startswith("country"):
            edits.append((word.id, "Chad"))
        else:
            edits += [(word.id, value) for value in word.choices]
    for edit in edits:
        changed, unread = edited(question, [edit])
        if not unread:
            try:
                changed.request()
            except InputError as error:
                assert "twice" in str(error), edit


@settings(max_examples=60)
@given(st.sampled_from(ADDRESSES), st.data())
def test_whatever_is_typed_is_taken_or_refused_without_a_flag(address, data):
    question = Question.read(address)
    control = data.draw(st.sampled_from(form_of(question).words + form_of(question).in_view))
    typed = data.draw(st.sampled_from(["", "x", "-1", "1e9", "2,5", "10", "a=b:c", "<=", "5 %"]))
    changed, unread = edited(question, [(control.id, typed)])
    if unread:
        assert unread.reason in html.unescape(pages.not_read(changed, unread))
        return
    form = form_of(changed)
    try:
        changed.request()
    except InputError as error:
        for refusal in refusals(changed, form, error, control.id):
            assert refusal.control, refusal
            assert not re.search(r"--[a-z]|[A-Z]{4}|=", refusal.text.replace(typed, "")), refusal


def test_sliders_stay_within_what_their_options_take():
    for name, option in OPTIONS.items():
        for end in option.control.slider[:2] if option.control and option.control.slider else ():
            assert getattr(Scenario(**{name: end}), name) == end


@pytest.mark.parametrize(("hold", "idle"), [("working-age", True), ("labour-force", False)])
def test_an_assumption_that_cannot_matter_is_disabled(hold, idle):
    plain, later = (
        migropt.target("italy", hold=hold, years=20, retirement_shift=n) for n in (0, 3)
    )
    form = form_of(Question.read(f"country=italy&hold={hold}&years=20"), plain)
    control = next(control for control in form.in_view if control.id == "retirement-shift")
    same = plain.facts["total_immigrants"] == pytest.approx(later.facts["total_immigrants"])
    assert control.disabled == ("No effect" in control.hint) == same == idle


def test_the_manuals_glossary_is_the_pages_help():
    text = (Path(__file__).parents[2] / "docs" / "glossary.md").read_text("utf-8")
    assert dict(re.findall(r"^\| (.+?) \| (.+?) \|$", text, re.M)[1:]) == TERMS


@pytest.mark.parametrize(
    ("message", "words"),
    [
        (
            "a.xlsx: no row fits all of --where. Leave one out.",
            "a.xlsx: no row fits all of your choices. Remove one.",
        ),
        ("a.xlsx: pick one with --where geo=...", "a.xlsx: Choose which to use."),
        ("a.csv: it has two. Choose with --where x=...", "a.csv: it has two. Choose which to use."),
    ],
)
def test_a_refusal_of_a_file_keeps_its_name_and_cause(message, words):
    assert in_page_words(message) == words
