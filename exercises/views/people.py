"""Staff pages for who is in a run and which roles they hold."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from exercises.actions import people
from exercises.actions.change import Change
from exercises.forms.runs import AddPersonForm, SeatForm
from exercises.models import Person, Run
from exercises.queries.access import Viewer
from exercises.views.guards import control_command, control_page, staff_page
from exercises.views.pages import render_staff
from exercises.views.submissions import Data, command


def _person(run: Run, person_id: int) -> Person:
    return get_object_or_404(run.people, pk=person_id)


@staff_page
def people_page(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return render_staff(request, viewer, "run/people.html", form=AddPersonForm(viewer.run))


@control_page
def seat_link(request: HttpRequest, viewer: Viewer, person_id: int) -> HttpResponse:
    person = _person(viewer.run, person_id)
    return render_staff(request, viewer, "run/seat_link.html", person=person)


@control_command
def add(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    def act(change: Change, data: Data) -> None:
        user, role = data["user"], data["role"]
        name = user.name if user else data["name"]
        people.add_person(change, name=name, user=user, roles=[role] if role else [])

    return command(request, viewer, AddPersonForm(viewer.run, request.POST), act)


@control_command
def map_role(request: HttpRequest, viewer: Viewer, person_id: int) -> HttpResponse:
    def act(change: Change, data: Data) -> None:
        people.map_person(change, _person(change.run, person_id), data["role"])

    return command(request, viewer, SeatForm(viewer.run, request.POST), act)


@control_command
def unmap_role(request: HttpRequest, viewer: Viewer, person_id: int) -> HttpResponse:
    def act(change: Change, data: Data) -> None:
        people.unmap_person(change, _person(change.run, person_id), data["role"])

    return command(request, viewer, SeatForm(viewer.run, request.POST), act)


@control_command
def revoke(request: HttpRequest, viewer: Viewer, person_id: int) -> HttpResponse:
    def act(change: Change, data: Data) -> None:
        people.revoke_link(change, _person(change.run, person_id))

    return command(request, viewer, None, act)


@control_command
def remove(request: HttpRequest, viewer: Viewer, person_id: int) -> HttpResponse:
    def act(change: Change, data: Data) -> None:
        people.remove_person(change, _person(change.run, person_id))

    return command(request, viewer, None, act)


@control_command
def take_seat(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    def act(change: Change, data: Data) -> str:
        people.add_person(change, name=viewer.name, user=viewer.user, roles=[data["role"]])
        return reverse("briefing", args=[viewer.run.pk, data["role"].pk])

    return command(request, viewer, SeatForm(viewer.run, request.POST), act)
