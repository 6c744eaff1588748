"""Staff pages of a run: the overview, the clock, links and assets."""

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from exercises.actions import runs
from exercises.actions.change import Change
from exercises.actions.exercises import require_disposal
from exercises.forms.runs import AddressForm, ClockForm, JoiningForm, LinkForm, SpeedForm
from exercises.queries.access import Viewer
from exercises.registry import activities
from exercises.views.guards import control_command, control_page, signed_in_user, staff_page
from exercises.views.pages import render_staff
from exercises.views.submissions import Data, command, confirmed


@staff_page
def overview(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    sections = [section for each in activities() for section in each.pages.control_sections(viewer)]
    return render_staff(request, viewer, "run/control.html", sections=sections)


@staff_page
def projector(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return render_staff(
        request,
        viewer,
        "run/projector.html",
        sections=[
            section for each in activities() for section in each.pages.projector_sections(viewer)
        ],
        shows_subjects="subjects" in request.GET,
    )


@staff_page
def links(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return render_staff(request, viewer, "run/links.html", form=LinkForm(viewer.run))


@staff_page
def assets(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return render_staff(request, viewer, "run/assets.html")


@control_command
def move_clock(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    form = ClockForm(request.POST)
    return command(
        request, viewer, form, lambda change, data: runs.move_clock(change, data["move"])
    )


@control_command
def catch_up(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return command(request, viewer, None, lambda change, data: runs.catch_up(change))


@control_command
def set_speed(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    form = SpeedForm(request.POST)
    return command(
        request, viewer, form, lambda change, data: runs.set_speed(change, data["speed"])
    )


@control_command
def set_joining(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    def act(change: Change, data: Data) -> None:
        runs.set_joining(change, data["joining"])

    return command(request, viewer, JoiningForm(request.POST), act)


@control_command
def set_address(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    def act(change: Change, data: Data) -> None:
        runs.send_phones_to(change, data["address"])

    return command(request, viewer, AddressForm(request.POST), act)


@control_command
def renew_code(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return command(request, viewer, None, lambda change, data: runs.renew_join_code(change))


@control_command
def set_link(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    def act(change: Change, data: Data) -> None:
        runs.set_link(change, data["first"], data["second"], data["move"])

    return command(request, viewer, LinkForm(viewer.run, request.POST), act)


@control_page
def delete(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    run, user = viewer.run, signed_in_user(request)
    require_disposal(user, run.exercise)
    return confirmed(
        request,
        lambda: runs.delete_run(user, run),
        question=_("Delete run %(n)s of “%(title)s”?")
        % {"n": run.number, "title": run.design.title},
        consequence=_("Its timeline, messages and files go with it. This cannot be undone."),
        back=reverse("exercise", args=[run.exercise_id]),
    )
