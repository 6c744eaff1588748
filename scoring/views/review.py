from dataclasses import replace

from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from exercises.models import Exercise
from exercises.queries.access import Viewer
from exercises.queries.timeline import timeline
from exercises.views.guards import design_view, staff_page
from exercises.views.pages import render_design, render_staff
from exercises.views.submissions import number_in
from scoring.forms.review import ReplayForm, TimelineFilter
from scoring.queries import assets_at
from scoring.regions import ENTRIES_PER_PAGE, paged
from scoring.reports.comparison import compared

_MOST_COMPARED = 6


@staff_page
def timeline_page(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    form = TimelineFilter(viewer.run, request.GET)
    return render_staff(request, viewer, "scoring/timeline.html", form=form)


@staff_page
def summary(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return render_staff(request, viewer, "scoring/summary.html")


@staff_page
def replay(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    """The log as one role could see it, up to one moment."""
    run = viewer.run
    first = run.design.roles.all()[0]
    form = ReplayForm(run, {"role": first.pk, **request.GET.dict()})
    form.is_valid()
    role, at_s = form.cleaned_data.get("role", first), form.cleaned_data.get("at_s")
    last_s = run.clock.read_ms(timezone.now()) // 1000
    at_s = last_s if at_s is None else min(at_s, last_s)
    until_ms = at_s * 1000 + 999
    entries = timeline(
        replace(viewer, role=role, person=None),
        limit=ENTRIES_PER_PAGE + 1,
        before_seq=number_in(request, "before"),
        until_ms=until_ms,
    )
    return render_staff(
        request,
        viewer,
        "scoring/replay.html",
        form=form,
        replayed=role,
        at_s=at_s,
        last_s=last_s,
        assets=assets_at(run, role, until_ms),
        **paged(entries),
    )


@design_view
def compare(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    runs = exercise.runs.select_related("design")
    wanted = request.GET.getlist("run")
    chosen = [run for run in runs if str(run.pk) in wanted or not wanted][:_MOST_COMPARED][::-1]
    return render_design(
        request, exercise, "scoring/compare.html", runs=runs, chosen=chosen, **compared(chosen)
    )
