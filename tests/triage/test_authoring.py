from collections import Counter

import pytest
from django.urls import reverse

from tests.support.world import Browser, make_user, picture, upload
from tests.triage.classroom import SHOCKED, STEADY, write_case
from tests.triage.test_sheets import ROWS, TAGS, saved
from triage import bank
from triage.engine.cases import read_cases
from triage.models import Case, Questionnaire

NEW = "/triage/cases/new/"


def import_sheet(author, rows):
    preview = author.do(reverse("triage_import"), {"workbook": upload("cases.csv", saved(rows))})
    page = author.page(preview)
    author.do(preview)
    return page


def test_a_key_that_disagrees_needs_a_reason(facilitator):
    burnt = {**STEADY, "key": "red"}
    assert "START gives yellow" in facilitator.refused(NEW, burnt)["key"]
    handle = write_case(facilitator, {**burnt, "key_reason": "Airway burns"})
    assert bank.all_cases()[handle].as_item()["key"] == "red"


def test_a_case_that_cannot_be_decided_names_the_finding(facilitator):
    assert "Obeys commands" in facilitator.refused(NEW, {**STEADY, "obeys": ""})["obeys"]


def test_the_preview_warns_at_a_boundary_and_saves_nothing(facilitator):
    page = facilitator.post(NEW, {**STEADY, "rate": "30"}, headers={"HX-Request": "true"}).text
    assert "exactly 30 breaths" in page and not Case.objects.exists()


@pytest.mark.parametrize("content", [b"<svg onload='x'/>", picture(size=(400, 300)).read()[:90]])
def test_a_bad_picture_is_refused(facilitator, content):
    errors = facilitator.refused(NEW, {**SHOCKED, "picture": upload("wound.png", content)})
    assert "wound.png" in errors["picture"] and not Case.objects.exists()


def test_a_video_is_served_in_parts(facilitator):
    video = b"\0\0\0\x18ftypmp42" + bytes(range(200))
    write_case(facilitator, {**SHOCKED, "picture": upload("clip.mp4", video)})
    url = reverse("triage_media", args=[Case.objects.get().media_id])
    part = facilitator.get(url, headers={"Range": "bytes=4-7"})
    assert (part.status_code, part.content, part["Content-Type"]) == (206, b"ftyp", "video/mp4")


def test_importing_again_updates_and_an_undecided_row_is_left_out(facilitator):
    assert "5 of 6 rows" in import_sheet(facilitator, [*ROWS, ["6", "No findings"]])
    import_sheet(facilitator, [ROWS[0], ["1", "Revised", *ROWS[1][2:]]])
    assert [row.key for row in Case.objects.all()] == TAGS
    assert Case.objects.first().description == "Revised"


def test_the_export_reads_back_the_same(facilitator):
    own = {"description": "=1+1", "age_years": "18 months", "key": "red", "key_reason": "Burns"}
    write_case(facilitator, {**STEADY, **own, "refill": "<2", "response": "pain"})
    rows, problems = read_cases(facilitator.get(reverse("triage_export")).content, "cases.xlsx")
    written = [entry.as_item() for entry in bank.all_cases().values()]
    assert ([case.as_item() for _row, case in rows], problems) == (written, [])


def test_another_authors_case_opens_as_a_copy(facilitator):
    handle, other = write_case(facilitator, SHOCKED), Browser(make_user("other"))
    other.do(reverse("triage_case", args=[handle]), STEADY)
    assert [row.key for row in Case.objects.all()] == ["red", "yellow"]
    delete = reverse("triage_case_delete", args=[Case.objects.first().pk])
    assert other.submit(delete).status_code == 403


def test_a_questionnaire_from_a_mix_of_colours(facilitator):
    url, mix = reverse("triage_paper_new"), {"title": "Mix", "red": 3, "black": 2}
    assert "only" in facilitator.refused(url, {**mix, "black": 50})["black"]
    facilitator.do(url, {**mix, "cases": ["shipped-A01"]})
    items = bank.all_questionnaires()[f"own-{Questionnaire.objects.get().pk}"].items()
    assert Counter(item["key"] for item in items) == {"red": 3, "black": 2, "green": 1}


def test_every_shipped_questionnaire_is_whole(db):
    for questionnaire in bank.shipped_questionnaires().values():
        assert len(questionnaire.items()) == len(questionnaire.entries) > 0
