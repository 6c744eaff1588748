"""Making and changing studies, and running their trials. Callers hold one of `studies_for`."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain, count
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from exercises.actions import jobs, uploads
from exercises.actions.design import editing
from exercises.engine.limits import MAX_TITLE_CHARS
from exercises.engine.refusal import Refusal
from exercises.engine.text import shorten
from exercises.jobs.work import Work
from exercises.models import Design, Job, User
from simulations.planning.engine.tables import Data, TableSpec, follow_names
from simulations.planning.engine.workbook import read_workbook
from simulations.planning.kinds import tables_of
from simulations.planning.models import Study, Trial

Report = Callable[[float], None]  # of progress, from 0 to 1
_MOST_TRIALS = 100


@transaction.atomic
def create_study(owner: User, kind: str, title: str, fill: Callable[[Study], None]) -> Study:
    taken = set(owner.studies.values_list("design__title", flat=True))
    titles = chain([title], (f"{shorten(title, MAX_TITLE_CHARS - 8)} ({n})" for n in count(2)))
    design = Design.objects.create(title=next(each for each in titles if each not in taken))
    study = Study(owner=owner, kind=kind, design=design, data={})
    fill(study)
    study.save()
    return study


def copy_study(owner: User, study: Study) -> Study:
    def fill(copy: Study) -> None:
        copy.data, copy.upload = study.data, study.upload

    return create_study(owner, study.kind, study.title, fill)


def rename_study(study: Study, title: str) -> None:
    Design.objects.filter(pk=study.design_id).update(title=title)


def name_after_file(study: Study, file_name: str, starting_title: str) -> None:
    """Unless the planner has named it."""
    if re.fullmatch(re.escape(starting_title) + r"( \(\d+\))?", study.title):
        rename_study(study, shorten(file_name.partition(".")[0] or study.title, MAX_TITLE_CHARS))


@transaction.atomic
def delete_study(study: Study) -> None:
    study.design.delete()
    uploads.discard_unused()


def pass_on_studies(user: User, successor: User) -> None:
    user.studies.update(owner=successor)


@contextmanager
def revising(study: Study) -> Iterator[Data]:
    """The latest data under a lock, saved on leaving."""
    with editing(study.design):
        study.refresh_from_db(fields=["data", "upload"])
        yield study.data
        study.save(update_fields=["data", "upload"])


def save_table(
    study: Study, spec: TableSpec, seen: Any, new: Any, renamed: Mapping[str, str]
) -> None:
    with revising(study) as data:
        if data[spec.key] != seen:
            raise Refusal(_("This table has just been changed elsewhere. Reload to see that."))
        data[spec.key] = new
        if not spec.is_settings:
            follow_names(tables_of(study.kind), data, spec.key, renamed)


def import_workbook(study: Study, content: bytes, file_name: str) -> list[str]:
    """Returns the titles of the tables that the file lacks, which stay as they were."""
    with revising(study) as data:
        read, lacking = read_workbook(content, file_name, tables_of(study.kind), data)
        data.update(read)
    return lacking


def start_trial(
    study: Study, kind: str, name: str, inputs: Data, parts: Sequence[tuple[str, Data]]
) -> Trial:
    """Each part is a task and its arguments, and any free worker takes one."""
    with editing(study.design):
        if parts and study.design.jobs.filter(state__in=Job.ACTIVE).exists():
            raise Refusal(_("Something is still running in this study. Wait for it, or cancel it."))
        if study.trials.count() >= _MOST_TRIALS:
            raise Refusal(
                _("A study keeps %(n)s results. Delete some first.") % {"n": _MOST_TRIALS}
            )
        trial = study.trials.create(
            kind=kind, name=shorten(name, MAX_TITLE_CHARS), inputs=inputs, roads=study.upload
        )
        for task, arguments in parts:
            trial.jobs.add(jobs.enqueue(study.design, task, trial_id=trial.pk, **arguments))
    return trial


def trial_task(function: Callable[..., Any]) -> Callable[..., Any]:
    """Makes a job of a function of a trial, a progress callback and the part's arguments."""

    def task(work: Work, trial_id: int, **arguments: Any) -> Any:
        trial = Trial.objects.select_related("roads").filter(pk=trial_id).first()
        return trial and function(trial, work.report, **arguments)

    return task


def cancel_work(study: Study) -> None:
    for job in study.design.jobs.filter(state__in=Job.ACTIVE):
        jobs.cancel(job)


@transaction.atomic
def delete_trial(trial: Trial) -> None:
    Job.objects.filter(pk__in=list(trial.jobs.values_list("pk", flat=True))).delete()
    trial.delete()
    uploads.discard_unused()
