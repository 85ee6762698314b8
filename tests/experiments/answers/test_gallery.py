"""results/answers.md is what the product says today. `make results` writes it."""

import gallery
import pytest
from helpers import ROOT


@pytest.mark.parametrize("heading", gallery.QUESTIONS)
def test_the_gallery_is_current(heading):
    saved = (ROOT / "results" / "answers.md").read_text("utf-8").split("\n## ")
    (section,) = (text for text in saved if text.startswith(f"{heading}\n"))
    assert gallery.section(heading).strip().splitlines() == f"## {section}".strip().splitlines()
