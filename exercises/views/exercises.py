"""An exercise as a whole."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from exercises.actions import bundles, exercises, importing, runs
from exercises.engine.refusal import refusals_beside
from exercises.forms.design import BundleForm, DetailsForm, NewExerciseForm, SharingForm
from exercises.library import default_roles
from exercises.models import Exercise, User
from exercises.queries.access import may_dispose_of
from exercises.registry import activities
from exercises.views.files import download, file_name
from exercises.views.guards import design_command, design_view, facilitator_view, signed_in_user
from exercises.views.pages import render_design
from exercises.views.submissions import Data, bound, confirmed, go_to, press, submit


def _overview_url(exercise: Exercise) -> str:
    return reverse("exercise", args=[exercise.pk])


@facilitator_view
def create(request: HttpRequest, user: User) -> HttpResponse:
    form = NewExerciseForm(**bound(request))

    def act(data: Data) -> str:
        document = {name: data[name] for name in DetailsForm.Meta.fields}
        if data["start_from"] == "defaults":
            document |= default_roles()
        if data["start_from"] != "workbook":
            return _overview_url(exercises.create_exercise(user, document))
        importing.check_workbook(data["workbook"])
        with transaction.atomic():
            exercise = exercises.create_exercise(user, document)
            pending = importing.hold_workbook(exercise, data["workbook"])
        return reverse("import_preview", args=[exercise.pk, pending.pk])

    return submit(request, form, act) or render(request, "design/new.html", {"form": form})


@design_view
def overview(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    return render_design(
        request,
        exercise,
        "design/overview.html",
        counts=[
            (label, count, reverse(url_name, args=[exercise.pk]))
            for activity in activities()
            for label, count, url_name in activity.pages.design_counts(exercise.design)
        ],
        warnings=[
            (text, reverse(url_name, args=[exercise.pk]))
            for activity in activities()
            for text, url_name in activity.pages.design_warnings(exercise.design)
        ],
        runs=exercise.runs.select_related("design"),
        may_dispose=may_dispose_of(signed_in_user(request), exercise),
    )


@design_view
def details(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    design = exercise.design
    form = DetailsForm(**bound(request), initial=vars(design))

    def save(data: Data) -> str:
        exercises.describe_exercise(exercise, **data)
        return _overview_url(exercise)

    page = {"heading": _("Name and situation"), "form": form, "back": _overview_url(exercise)}
    return submit(request, form, save) or render_design(
        request, exercise, "design/form.html", **page
    )


@design_view
def share(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    user = signed_in_user(request)
    exercises.require_disposal(user, exercise)
    form = SharingForm(exercise, **bound(request))

    def save(data: Data) -> str:
        exercises.share_exercise(user, exercise, data["colleagues"])
        return _overview_url(exercise)

    return submit(request, form, save) or render_design(
        request, exercise, "design/share.html", form=form, back=_overview_url(exercise)
    )


@design_command
def copy(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    copied = exercises.copy_exercise(signed_in_user(request), exercise)
    messages.success(request, _("This is your copy."))
    return go_to(request, _overview_url(copied))


@design_command
def archive(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    exercises.set_archived(exercise, is_archived="restore" not in request.POST)
    return go_to(request, _overview_url(exercise))


@design_view
def delete(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    user, count = signed_in_user(request), exercise.runs.count()
    exercises.require_disposal(user, exercise)
    with_runs = ngettext(
        "Its %(n)s run goes with it, with every message and file. Archive it instead to keep that.",
        "Its %(n)s runs go with it, with every message and file. Archive it instead to keep them.",
        count,
    )
    return confirmed(
        request,
        lambda: exercises.delete_exercise(user, exercise),
        question=_("Delete “%(title)s”?") % {"title": exercise.design.title},
        consequence=with_runs % {"n": count} if count else _("This cannot be undone."),
        back=_overview_url(exercise),
        then=reverse("home"),
    )


@design_command
def open_run(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    alone = request.POST.get("way") == "alone"

    def act() -> str:
        run = runs.open_run(signed_in_user(request), exercise, alone=alone)
        return reverse("play" if alone else "run", args=[run.pk])

    return press(request, act, back=_overview_url(exercise))


@design_view
def export(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    name = file_name(exercise.design.title, "drillhall")
    return download(bundles.pack(exercise.design), name, "application/zip")


@facilitator_view
def open_file(request: HttpRequest, user: User) -> HttpResponse:
    form = BundleForm(**bound(request))

    def act(data: Data) -> str:
        with refusals_beside("file"):
            return _overview_url(bundles.unpack(user, data["file"], data["file"].name))

    return submit(request, form, act) or render(request, "design/open.html", {"form": form})
