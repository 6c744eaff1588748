"""An exercise moved to another installation as one file."""

import json
import re
import zipfile
from io import BytesIO

import pytest
from django.urls import reverse

from exercises.actions.documents import dump_design
from exercises.actions.exercises import create_exercise
from exercises.library import scenarios
from exercises.models import Exercise, Upload
from exercises.queries.files import files_of_design
from tests.support.commands import output_of
from tests.support.files import zipped
from tests.support.queries import queries_of
from tests.support.world import FIRE, Table, make_exercise, picture, upload
from tests.triage.classroom import SHOCKED, write_questionnaire
from triage.models import Case, Questionnaire

OPEN = "/exercises/open/"


def exported(browser, exercise):
    return browser.get(reverse("exercise_export", args=[exercise.pk])).content


def opened(browser, content):
    browser.do(OPEN, {"file": upload("moved.drillhall", content)})
    return Exercise.objects.first()


def contents(design):
    """The design, with each file's name and bytes in place of its id."""
    files = {str(f.pk): f"{f.name} {f.file.read().hex()}" for f in files_of_design(design)}
    return re.sub(
        r"[0-9a-f-]{36}",
        lambda m: files.get(m[0], m[0]),
        json.dumps(dump_design(design), sort_keys=True),
    )


@pytest.mark.parametrize("slug", scenarios())
def test_every_shipped_scenario_moves_unchanged(owner, facilitator, slug):
    exercise = create_exercise(owner, scenarios()[slug].document)
    assert contents(opened(facilitator, exported(facilitator, exercise)).design) == contents(
        exercise.design
    )


def test_attachments_and_own_cases_arrive_where_they_never_were(facilitator, exercise, tmp_path):
    inject = {"title": "Plan", "to_everyone": "on", "attachments": [upload("plan é.txt")]}
    facilitator.do(reverse("inject_new", args=[exercise.pk]), inject)
    facilitator.do(reverse("objective_new", args=[exercise.pk]), {"title": "Sort casualties"})
    source = write_questionnaire(facilitator, {**SHOCKED, "picture": picture()})
    facilitator.do(reverse("drill_new", args=[exercise.pk]), {"source": source})
    (path := tmp_path / "moved.drillhall").write_bytes(exported(facilitator, exercise))
    before = contents(exercise.design).replace(source, "")
    Case.objects.all().delete()
    facilitator.do(reverse("exercise_delete", args=[exercise.pk]))
    assert not Upload.objects.exists()
    Questionnaire.objects.update(entries=["shipped-A01"])  # the same handle, other cases

    output_of("open_exercise", path, "--owner", "owner")
    moved = Exercise.objects.get()
    assert (contents(moved.design), Upload.objects.count()) == (before, 2)
    assert Table(moved).run.design.drills.get().items[0]["description"] == "Pale"


def altered(content, change):
    manifest = json.loads(zipfile.ZipFile(BytesIO(content)).read("exercise.json"))
    change(manifest)
    return zipped({"exercise.json": json.dumps(manifest)})


def test_a_bad_file_is_refused_whole(owner, facilitator):
    good = exported(facilitator, create_exercise(owner, scenarios()["first-flood"].document))
    absent = {"title": "x", "files": ["1" * 32]}
    bad = {
        b"not a zip": "damaged",
        good[:-200]: "damaged",
        altered(good, lambda m: m.update(drillhall_exercise=2)): "later version",
        altered(good, lambda m: m["design"]["activities"].update(chess={})): "later version",
        altered(good, lambda m: m["design"]["activities"]["wargame"]["board"].clear()): "damaged",
        altered(
            good, lambda m: m["design"]["activities"]["messaging"]["injects"].append(absent)
        ): "damaged",
    }
    for content, cause in bad.items():
        error = facilitator.refused(OPEN, {"file": upload("moved.drillhall", content)})["file"]
        assert "moved.drillhall" in error and cause in error
    assert Exercise.objects.count() == 1


def test_an_export_writes_nothing_and_a_large_run_starts_in_few_statements(owner, facilitator):
    injects = [{"title": f"Inject {n}", "to": [FIRE], "offset_s": n} for n in range(2000)]
    exercise = make_exercise(owner, injects)
    export = queries_of(lambda: facilitator.get(reverse("exercise_export", args=[exercise.pk])))
    assert {sql.split()[0] for sql in export} == {"SELECT"}
    assert len(queries_of(lambda: Table(exercise))) < 200
    assert exercise.runs.get().design.injects.filter(recipients__name=FIRE).count() == 2000
