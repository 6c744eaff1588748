"""A player's pages that every run has."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from exercises.queries.access import Viewer
from exercises.views.addresses import site_of
from exercises.views.guards import member_page, role_page
from exercises.views.pages import render_role, render_run


@member_page
def lobby(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """Sends people to their seat, or holds them until they have one."""
    if viewer.person is None:
        return redirect("run", viewer.run.pk)
    if seat := viewer.person.seats.first():
        return redirect("briefing", viewer.run.pk, seat.role_id)
    return render_run(request, viewer, "play/lobby.html")


@role_page
def briefing(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    person, seat_link = viewer.person, ""
    if person and person.user_id is None and viewer.is_seated:
        seat_link = site_of(request).seat_link(person)
    return render_role(request, viewer, "play/briefing.html", seat_link=seat_link)


@role_page
def contacts(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return render_role(request, viewer, "play/contacts.html")


@role_page
def assets(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return render_role(request, viewer, "play/assets.html")
