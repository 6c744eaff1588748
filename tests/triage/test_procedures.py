import html
import re

import pytest
from django.urls import reverse

from tests.support.world import FIRE
from tests.triage.classroom import Classroom
from triage.engine.items import mark
from triage.models import Questionnaire
from triage.results import Results

CHECKLIST = {
    "kind": "checklist",
    "steps": [["Look", False], ["Call", True], ["Press", False], ["Cover", False]],
    "wrong_steps": [["Wait", False], ["Leave", True]],
}


@pytest.mark.parametrize(
    ("chosen", "score", "missed"),
    [
        ([0, 1, 2, 3], 1, []),
        ([1, 2, 3], 3 / 4, ["Look"]),
        ([3, 0, 1, 2], 3 / 4, ["Cover"]),
        ([0, 1, 4, 2, 3], 4 / 5, ["Wait"]),
        ([0, 2, 3], 0, ["Call"]),
        ([0, 1, 2, 3, 5], 0, ["Leave"]),
    ],
)
def test_marking_a_checklist(chosen, score, missed):
    marked = mark(CHECKLIST, chosen)
    assert (marked.score, marked.missed, marked.is_critical) == (score, missed, score == 0)


def test_an_author_writes_a_procedure_and_a_trainee_sits_it(facilitator, exercise):
    facilitator.do(reverse("triage_procedure_new"), {"title": "Bleeding", "guideline": "Ours"})
    questionnaire = Questionnaire.objects.get()
    first, second = (reverse("triage_item", args=[questionnaire.pk, index]) for index in (0, 1))
    steps = {"prompt": "In order?", "steps": "1. Look\n2. ! Press\n3) Cover", "wrong_steps": "Wait"}
    facilitator.do(first + "?kind=checklist", steps)
    question = {"prompt": "Where?", "right": "Above", "wrong": "Below\nOn it", "is_critical": "on"}
    facilitator.do(second + "?kind=question", question)
    assert "! Press" in facilitator.page(first)

    room = Classroom(facilitator, exercise, f"own-{questionnaire.pk}")
    player = room.seat(FIRE)
    room.start()
    room.go_on(player)
    shown = re.findall(r'class="count"></span>([^<]+)', html.unescape(room.screen(player)))
    assert sorted(shown) == ["Cover", "Look", "Press", "Wait"]
    room.answer(player, places=",".join(str(shown.index(s)) for s in ("Look", "Press", "Cover")))
    room.go_on(player)
    room.answer(player, places=re.search(r'value="(\d)">Below', room.screen(player))[1])
    results = Results(room.drill)
    assert (results.overall.score_percent, results.critical) == (50, 1)
    assert results.missed == [("Where?", 1)]
    assert "Follows: Ours" in room.screen(player)
