"""The live parts of the pages that every run has."""

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from exercises.audience import decode, role_key
from exercises.engine.clock import State
from exercises.live.regions import (
    ANY_EVENT,
    Context,
    Query,
    Region,
    each_player,
    each_role,
    once_for_all,
    staff,
    told_or_not,
)
from exercises.models import Event, Run
from exercises.queries.access import Viewer
from exercises.queries.addresses import site_at
from exercises.queries.assets import assets_of, stocks_in
from exercises.queries.contacts import contact_diagram, contacts_of
from exercises.queries.outages import overdue_titles
from exercises.queries.people import Roster, player_names, roster, switchable_roles, waiting_counts
from exercises.queries.timeline import Entry, highlights
from exercises.registry import activities

_HIGHLIGHTS_SHOWN = 8
_PRESENCE_S = 5
_PEOPLE = ("person.", "seat.")
_JOINING = ("joining.", "clock.ended")


def _switcher(viewer: Viewer, query: Query) -> Context:
    role_ids = [str(role.pk) for role in switchable_roles(viewer)]
    return {"role_ids": "-".join(role_ids)}


def _is_about_me(event: Event, viewer: Viewer, query: Query) -> bool:
    return viewer.person is not None and event.payload["person_id"] == viewer.person.pk


def _role_links(viewer: Viewer, query: Query) -> Context:
    tabs = [tab.url_name for activity in activities() for tab in activity.pages.role_tabs]
    if query.get("tab") not in tabs:
        raise Http404
    roles = switchable_roles(viewer)
    waiting = waiting_counts(roles)
    return {"switchable": [(role, waiting[role.pk]) for role in roles]}


def _is_for_one_of_my_roles(event: Event, viewer: Viewer, query: Query) -> bool:
    """`roles` only says when to look again. What is shown comes from the viewer's seats."""
    role_ids = query.get("roles", "").split("-")
    keys = [role_key(int(each)) for each in role_ids if each.isascii() and each.isdigit()]
    return not decode(event.audience).isdisjoint(keys)


def _is_seat_of_role(event: Event, viewer: Viewer, query: Query) -> bool:
    return event.type == "person.removed" or viewer.audiences.admits(event.audience)


def _readiness(viewer: Viewer, query: Query) -> Context:
    run = viewer.run
    if run.state != State.READY:
        return {"warnings": []}
    warnings = [
        text for each in activities() for text, _url in each.pages.design_warnings(run.design)
    ]
    if empty := ", ".join(role.name for role in run.design.player_roles().filter(seats=None)):
        warnings.insert(0, _("Nobody plays these roles yet: %s.") % empty)
    return {"warnings": warnings}


@once_for_all
def _roster(viewer: Viewer) -> Roster:
    return roster(viewer.run)


def _people(viewer: Viewer, query: Query) -> Context:
    return {"roster": _roster(viewer)}


def _latest(viewer: Viewer, query: Query) -> dict[str, list[Entry]]:
    return {"entries": highlights(viewer, _HIGHLIGHTS_SHOWN)}


def _invitation(viewer: Viewer, query: Query) -> Context:
    run, site = viewer.run, site_at(query.get("origin", ""))
    return {
        "site": site,
        "join_link": site.url + reverse("join", args=[run.join_token]),
        "is_joinable": run.joining != Run.Joining.CLOSED and not run.has_ended,
        "joinings": Run.Joining.choices,
    }


def _room(viewer: Viewer, query: Query) -> Context:
    return {**_invitation(viewer, query), **_people(viewer, query)}


def _seat_link(viewer: Viewer, query: Query) -> Context:
    if not viewer.may_control:
        raise Http404
    guests = viewer.run.people.filter(user=None, is_removed=False)
    person = get_object_or_404(guests, pk=query.number("person"))
    return {"person": person, "link": site_at(query.get("origin", "")).seat_link(person)}


def _cuts(viewer: Viewer, query: Query) -> Context:
    return {"cuts": viewer.run.cut_links.select_related("first", "second")}


def _diagram(viewer: Viewer, query: Query) -> Context:
    return {"diagram": contact_diagram(viewer.run.design, viewer.run)}


# Whatever changes who can reach whom. While a SeGMENT game lasts, its mode decides.
CONTACT_EVENTS = ("link.", "segment.dealt", "segment.ended")

_FOR_PLAYERS = [
    Region("switcher", "frames/switcher.html", each_player, ["seat."], _switcher, _is_about_me),
    Region(
        "role-links",
        "frames/role_links.html",
        each_player,
        ANY_EVENT,
        _role_links,
        concerns=_is_for_one_of_my_roles,
        rest_s=1,
    ),
    Region(
        "players",
        "play/players.html",
        each_role,
        ["seat.", "person.removed"],
        lambda viewer, query: {"players": player_names(viewer.own_role)},
        concerns=_is_seat_of_role,
        rest_s=1,
    ),
    Region(
        "contacts",
        "play/contact_list.html",
        each_role,
        CONTACT_EVENTS,
        lambda viewer, query: {"reaches": contacts_of(viewer.own_role)},
        concerns=told_or_not,
    ),
    Region(
        "assets",
        "play/asset_lists.html",
        each_role,
        ["assets."],
        lambda viewer, query: {"assets": assets_of(viewer.run, viewer.own_role)},
    ),
]
_FOR_STAFF = [
    Region(
        "outage",
        "run/outage.html",
        staff,
        ["clock."],
        lambda viewer, query: {"overdue": overdue_titles(viewer.run)},
    ),
    Region(
        "readiness",
        "run/readiness.html",
        staff,
        [*_PEOPLE, "inject.", "link.", "clock.started"],
        _readiness,
        essence=lambda viewer, query: None if viewer.run.state == State.READY else "begun",
    ),
    Region("latest", "run/latest.html", staff, ANY_EVENT, _latest, rest_s=0.3),
    Region("join-card", "run/join_card.html", staff, _JOINING, _invitation),
    Region("join-settings", "run/join_settings.html", staff, _JOINING, _invitation),
    Region("seats", "run/seats.html", staff, _PEOPLE, _people, every_s=_PRESENCE_S),
    Region("roster", "run/roster.html", staff, _PEOPLE, _people, every_s=_PRESENCE_S),
    Region("seat-link", "run/seat_link_card.html", staff, ["person.", "joining."], _seat_link),
    Region("link-diagram", "run/link_diagram.html", staff, CONTACT_EVENTS, _diagram),
    Region("cut-links", "run/cut_links.html", staff, ["link."], _cuts),
    Region(
        "stocks",
        "run/stocks.html",
        staff,
        ["assets."],
        lambda viewer, query: {"stocks": stocks_in(viewer.run)},
    ),
    Region("projected-welcome", "run/projected_welcome.html", staff, _JOINING, _invitation),
    Region("projected-latest", "run/projected_latest.html", staff, ANY_EVENT, _latest, rest_s=0.3),
    Region(
        "projected-room",
        "run/projected_room.html",
        staff,
        [*_JOINING, *_PEOPLE],
        _room,
        every_s=_PRESENCE_S,
    ),
]
REGIONS = [*_FOR_PLAYERS, *_FOR_STAFF]
