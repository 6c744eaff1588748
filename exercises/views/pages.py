"""The three frames that pages sit in: an exercise's, a run's for staff, and a role's."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from exercises.engine.clock import SPEEDS
from exercises.models import Design, Exercise
from exercises.queries.access import Viewer
from exercises.queries.files import files_url
from exercises.registry import Tab, activities
from exercises.routes import address
from exercises.views.addresses import origin_of


@dataclass(frozen=True)
class _Link:
    tab: Tab
    url: str
    is_current: bool


def navigation(request: HttpRequest, tabs: Iterable[Tab], design: Design, *ids: int) -> list[_Link]:
    shown = sorted((tab for tab in tabs if tab.is_shown(design)), key=lambda tab: tab.order)
    urls = [address(tab.url_name, *ids) for tab in shown]
    current = max((url for url in urls if request.path.startswith(url)), key=len, default="")
    return [_Link(tab, url, url == current) for tab, url in zip(shown, urls, strict=True)]


def query_of(request: HttpRequest) -> dict[str, Any]:
    """A context processor. A region has its arguments under the same name."""
    return {"query": request.GET}


def page_of(request: HttpRequest, rows: QuerySet[Any], per_page: int) -> "Page[Any]":
    return Paginator(rows, per_page).get_page(request.GET.get("page"))


def render_design(
    request: HttpRequest, exercise: Exercise, template: str, **context: Any
) -> HttpResponse:
    tabs = (tab for activity in activities() for tab in activity.pages.design_tabs)
    frame = {
        "exercise": exercise,
        "design": exercise.design,
        "tabs": navigation(request, tabs, exercise.design, exercise.pk),
        "files_url": reverse("exercise", args=[exercise.pk]) + "files/",
    }
    return render(request, template, frame | context)


def render_run(request: HttpRequest, viewer: Viewer, template: str, **context: Any) -> HttpResponse:
    """A page that follows a run live.

    The run was fetched before anything else on the page, so the page is at least as new as
    `seq`, and the socket resumes from there.
    """
    run, now = viewer.run, timezone.now()
    live = {
        "run": run.pk,
        "role": viewer.role and viewer.role.pk,
        "person": viewer.person and viewer.person.pk,
        "seq": run.last_seq,
        "clock": run.clock.as_json(),
        "epoch_ms": round(now.timestamp() * 1000),
    }
    frame = {
        "viewer": viewer,
        "run": run,
        "design": run.design,
        "live": live,
        "files_url": files_url(viewer),
        "exercise_ms": run.clock.read_ms(now),
    }
    return render(request, template, frame | context)


def render_part(
    request: HttpRequest, viewer: Viewer, template: str, **context: Any
) -> HttpResponse:
    """Part of a run's page without its frame, for a script to put in place."""
    common = {
        "viewer": viewer,
        "run": viewer.run,
        "role": viewer.role,
        "files_url": files_url(viewer),
    }
    # Without the request, whose context processors serve only the frame.
    return HttpResponse(render_to_string(template, common | context))


def render_staff(
    request: HttpRequest, viewer: Viewer, template: str, **context: Any
) -> HttpResponse:
    run = viewer.run
    tabs = (tab for activity in activities() for tab in activity.pages.staff_tabs)
    return render_run(
        request,
        viewer,
        template,
        tabs=navigation(request, tabs, run.design, run.pk),
        speeds=SPEEDS,
        origin=origin_of(request),
        **context,
    )


def render_role(
    request: HttpRequest, viewer: Viewer, template: str, **context: Any
) -> HttpResponse:
    run, role = viewer.run, viewer.own_role
    tabs = (tab for activity in activities() for tab in activity.pages.role_tabs)
    links = navigation(request, tabs, run.design, run.pk, role.pk)
    return render_run(
        request,
        viewer,
        template,
        role=role,
        tabs=links,
        current_tab=next(link.tab.url_name for link in links if link.is_current),
        frame_sections=[
            section for each in activities() for section in each.pages.role_sections(viewer)
        ],
        **context,
    )


def zone_of(request: HttpRequest) -> ZoneInfo:
    """The browser's time zone, which its script leaves in a cookie."""
    name = request.COOKIES.get("zone", "")
    return ZoneInfo(name if name in _zone_names() else "UTC")


_zone_names = cache(available_timezones)
