"""Designing a flood game."""

from collections import Counter
from collections.abc import Callable
from dataclasses import asdict
from functools import wraps
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from exercises import charts
from exercises.forms.roads import RoadsForm
from exercises.models import Exercise
from exercises.views.guards import design_command, design_view
from exercises.views.pages import render_design
from exercises.views.submissions import Data, bound, confirmed, go_to, is_preview, number_in, submit
from wargame import queries, storage
from wargame.actions import design as actions
from wargame.engine.board import Board
from wargame.engine.hexes import Grid
from wargame.engine.painting import read_painting
from wargame.engine.setup import INCIDENTS, PHASES, VEHICLES, Rules
from wargame.engine.storms import Storm
from wargame.engine.verbs import VERBS
from wargame.forms import design as forms
from wargame.models import Department, ExpectedCommand, Wargame


def _with_wargame(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Hands the view the exercise's flood game, or offers to add one."""

    @wraps(view)
    def wrapped(request: HttpRequest, exercise: Exercise, **ids: int) -> HttpResponse:
        wargame = Wargame.objects.filter(design=exercise.design).first()
        if wargame is None:
            return render_design(request, exercise, "wargame/none.html")
        return view(request, exercise, wargame, **ids)

    return wrapped


def _url(name: str, exercise: Exercise) -> str:
    return reverse(name, args=[exercise.pk])


@design_command
def add(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    actions.add_wargame(exercise.design)
    return go_to(request, _url("flood_board", exercise))


@design_view
@_with_wargame
def remove(request: HttpRequest, exercise: Exercise, wargame: Wargame) -> HttpResponse:
    return confirmed(
        request,
        lambda: actions.remove_wargame(wargame),
        question=_("Take the flood game out of this exercise?"),
        consequence=_("Its board, storm, pieces and expected commands go. Past runs keep theirs."),
        back=_url("flood_board", exercise),
    )


@design_view
@_with_wargame
def board(request: HttpRequest, exercise: Exercise, wargame: Wargame) -> HttpResponse:
    setup, form = storage.setup_of(wargame), forms.PaintingForm(**bound(request))

    def save(data: Data) -> str:
        actions.save_painting(wargame, read_painting(setup, data["painting"]), data["revision"])
        messages.success(request, _("The board has been saved."))
        return request.path

    pieces = [
        {
            "role_id": each.role_id,
            "index": index,
            "cell": cell,
            "symbol": VEHICLES[kind].symbol,
            "name": _(VEHICLES[kind].name),
            "owner": each.name,
        }
        for each in setup.departments.values()
        for index, (kind, cell) in enumerate(each.pieces)
    ]
    return submit(request, form, save) or render_design(
        request,
        exercise,
        "wargame/paint.html",
        board=setup.board,
        revision=wargame.revision,
        placed={"pieces": pieces, "incidents": [asdict(each) for each in setup.incidents]},
        incidents={kind: _(label) for kind, label in INCIDENTS.items()},
    )


@design_view
@_with_wargame
def board_data(request: HttpRequest, exercise: Exercise, wargame: Wargame) -> HttpResponse:
    return JsonResponse(queries.board_json(Board.load(wargame.board)))


@design_view
@_with_wargame
def source(request: HttpRequest, exercise: Exercise, wargame: Wargame) -> HttpResponse:
    is_terrain = "hex_size_m" in request.POST
    is_roads = "projection" in request.POST
    district = forms.DistrictForm(**({} if is_terrain or is_roads else bound(request)))
    roads = RoadsForm(**(bound(request) if is_roads else {}))
    roads_job = exercise.design.jobs.filter(task="flood.roads").last()
    job = exercise.design.jobs.filter(task="flood.board").last()
    wargame.refresh_from_db()  # after the job, or one that has just ended would show its old board
    terrain = forms.TerrainForm(job, **(bound(request) if is_terrain else {}))

    def generate(data: Data) -> str:
        actions.start_generating(
            wargame, Grid(data["columns"], data["rows"], data["size_m"]), data["seed"]
        )
        return request.path

    def survey(data: Data) -> str:
        actions.start_surveying(wargame, data.pop("terrain"), data)
        return request.path

    def lay(data: Data) -> str:
        actions.start_laying_roads(wargame, data["roads"], data["projection"])
        return request.path

    return (
        submit(request, district, generate)
        or submit(request, roads, lay)
        or submit(request, terrain, survey)
        or render_design(
            request,
            exercise,
            "wargame/source.html",
            district=district,
            terrain=terrain,
            roads=roads,
            roads_job=roads_job,
            board=wargame.board,
            job=job,
        )
    )


def _storm_chart(storm: Storm, rules: Rules) -> dict[str, Any]:
    rates = storm.mm_per_min(rules.round_minutes)
    played = rates[: rules.rounds]
    mm_per_h = [round(60 * rate, 1) for rate in played]
    return {
        "rain": charts.columns([str(at + 1) for at in range(len(played))], {_("mm/h"): mm_per_h}),
        "total_mm": sum(played) * rules.round_minutes,
        "outlasts_game": len(rates) > len(played),
    }


@design_view
@_with_wargame
def storm(request: HttpRequest, exercise: Exercise, wargame: Wargame) -> HttpResponse:
    saved, rules = Storm(**wargame.storm), Rules.load(wargame.rules)
    form = forms.StormForm(saved, **bound(request))
    if is_preview(request):  # plot what is being typed, and save nothing
        if not form.is_valid():
            return HttpResponse(status=204)
        typed = _storm_chart(Storm(**form.storm()), rules)
        return render_design(request, exercise, "wargame/rain.html", **typed)

    def save(data: Data) -> str:
        actions.save_storm(wargame, form.storm())
        return request.path

    job = exercise.design.jobs.filter(task="flood.preview").last()
    return submit(request, form, save) or render_design(
        request,
        exercise,
        "wargame/storm.html",
        origin=wargame.board["origin"]["label"],
        form=form,
        job=job,
        **_storm_chart(saved, rules),
    )


@design_view
def preview_round(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    result = get_object_or_404(exercise.design.jobs, task="flood.preview", state="done").result
    number = number_in(request, "round") or 0
    if result is None or not 1 <= number <= len(result["rounds"]):
        raise Http404
    return JsonResponse(result["rounds"][number - 1])


@design_view
@_with_wargame
def rules(request: HttpRequest, exercise: Exercise, wargame: Wargame) -> HttpResponse:
    form = forms.RulesForm(Rules.load(wargame.rules), **bound(request))

    def save(data: Data) -> str:
        actions.save_rules(wargame, form.rules())
        messages.success(request, _("The rules have been saved."))
        return request.path

    return submit(request, form, save) or render_design(
        request, exercise, "wargame/rules.html", form=form
    )


@design_view
@_with_wargame
def departments(request: HttpRequest, exercise: Exercise, wargame: Wargame) -> HttpResponse:
    saved = {each.role_id: each for each in wargame.departments.all()}
    rows = []
    for role in exercise.design.player_roles():
        department = saved.get(role.pk, Department())
        pieces = Counter(_(VEHICLES[kind].name) for kind, _cell in department.pieces)
        rows.append((role, [_(VERBS[verb].label) for verb in department.verbs], pieces.items()))
    return render_design(request, exercise, "wargame/departments.html", rows=rows)


@design_view
@_with_wargame
def department(
    request: HttpRequest, exercise: Exercise, wargame: Wargame, role_id: int
) -> HttpResponse:
    role = get_object_or_404(exercise.design.player_roles(), pk=role_id)
    form = forms.DepartmentForm(
        wargame.departments.filter(role=role).first() or Department(), **bound(request)
    )
    back = _url("flood_departments", exercise)

    def save(data: Data) -> str:
        actions.save_department(wargame, role, data["verbs"], form.counts())
        return back

    return submit(request, form, save) or render_design(
        request, exercise, "wargame/department.html", form=form, heading=role.name, back=back
    )


@design_view
@_with_wargame
def plan(request: HttpRequest, exercise: Exercise, wargame: Wargame) -> HttpResponse:
    setup = storage.setup_of(wargame)
    rows = [
        {
            "expected": each,
            "phase": _(PHASES[setup.rules.phase_of(each.round)]),
            "department": setup.departments[each.role_id].name,
            "verb": _(VERBS[each.verb].label),
            "is_possible": each.verb in setup.verbs_of(each.role_id),
        }
        for each in setup.expected
    ]
    return render_design(request, exercise, "wargame/plan.html", rows=rows)


@design_view
@_with_wargame
def edit_expected(
    request: HttpRequest, exercise: Exercise, wargame: Wargame, command_id: int | None = None
) -> HttpResponse:
    command = ExpectedCommand(wargame=wargame)
    if command_id:
        command = get_object_or_404(wargame.expected_commands, pk=command_id)
    form, back = (
        forms.ExpectedForm(wargame, **bound(request), instance=command),
        _url("flood_plan", exercise),
    )

    def save(data: Data) -> str:
        actions.save_expected(command)
        return back

    return submit(request, form, save) or render_design(
        request, exercise, "design/form.html", form=form, heading=_("Expected command"), back=back
    )


@design_view
@_with_wargame
def delete_expected(
    request: HttpRequest, exercise: Exercise, wargame: Wargame, command_id: int
) -> HttpResponse:
    command = get_object_or_404(wargame.expected_commands, pk=command_id)
    return confirmed(
        request,
        lambda: actions.delete_expected(command),
        question=_("Stop expecting “%(name)s”?")
        % {"name": command.label or _(VERBS[command.verb].label)},
        consequence=_("Runs that have already been opened keep their own copy."),
        back=_url("flood_plan", exercise),
    )
