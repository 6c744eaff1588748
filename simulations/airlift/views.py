from collections import Counter, defaultdict
from statistics import fmean
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from exercises import charts
from exercises.views.files import workbook_download
from exercises.views.guards import WRITE
from exercises.views.submissions import Data, bound, press, submit
from simulations.airlift import actions
from simulations.airlift.engine import measures, output, scenario
from simulations.airlift.engine.reach import World
from simulations.airlift.forms import SearchForm, WeightForm
from simulations.planning.engine.statistics import difference
from simulations.planning.forms import ReplicationsForm
from simulations.planning.models import Study, Trial
from simulations.planning.queries import results_of
from simulations.planning.views.frame import render_study, study_view
from simulations.planning.views.trials import (
    changes_of,
    chosen_film,
    finished,
    render_trial,
    spread_chart,
)

_KIND = "airlift"


def _bases(deployment: scenario.Deployment) -> dict[str, str]:
    listed = defaultdict(list)
    for (airport, type_), count in Counter(map(tuple, deployment)).items():
        listed[airport].append(f"{count} × {type_}")
    return {airport: ", ".join(types) for airport, types in listed.items()}


@study_view(_KIND)
def overview(request: HttpRequest, study: Study) -> HttpResponse:
    is_search, data = "most" in request.POST, study.data
    form = ReplicationsForm(100, 1000, **({} if is_search else bound(request)))
    searching = SearchForm(**(bound(request) if is_search else {}))

    def page_of(trial: Trial) -> str:
        return reverse("airlift_trial", args=[study.pk, trial.pk])

    def compare(asked: Data) -> str:
        return page_of(actions.start_comparison(study, asked["runs"], asked["seed"]))

    def search(asked: Data) -> str:
        return page_of(
            actions.start_search(study, asked["most"], asked["weight"], study.trials.count())
        )

    problems, schemes = list(scenario.problems(data)), scenario.deployments(data)
    warnings = []
    if not problems:
        world, warning = World(data), _("No helicopter of %(scheme)s can fly “%(mission)s”.")
        for name, deployment in schemes.items():
            for mission in world.unflown(world.fleet(deployment)):
                warnings.append(warning % {"scheme": name, "mission": mission})
    return (
        submit(request, form, compare)
        or submit(request, searching, search)
        or render_study(
            request,
            study,
            "airlift/overview.html",
            form=form,
            searching=searching,
            problems=problems,
            warnings=warnings,
            missions=[(row, scenario.MISSION_TYPES[row["type"]]) for row in data["missions"]],
            schemes=[(name, len(each), _bases(each)) for name, each in schemes.items()],
            trials=study.trials.defer("inputs"),
        )
    )


def _weighting(request: HttpRequest) -> tuple[WeightForm, float]:
    form = WeightForm({"weight": 1, **request.GET.dict()})
    return form, form.cleaned_data["weight"] if form.is_valid() else 1


def _standings(trial: Trial, weight: float) -> list[measures.Standing]:
    schemes = scenario.deployments(trial.inputs["data"])
    runs = {}
    for number, name in enumerate(schemes):
        batches = results_of(trial, "airlift.replicate", scheme=number)
        runs[name] = [run for batch in batches for run in batch]
    return measures.standings(World(trial.inputs["data"]), schemes, runs, weight)


def _gantt(sorties: list[dict[str, Any]]) -> charts.Gantt:
    stages = [_("Waiting"), _("Handover"), _("Flight and unloading")]
    moments, rows = ["ordered_min", "arrived_min", "loaded_min", "unloaded_min"], defaultdict(list)
    for sortie in sorted(sorties, key=lambda each: int(each["helicopter"].rpartition("#")[2])):
        for n, stage in enumerate(stages):
            start, end = sortie[moments[n]], sortie[moments[n + 1]]
            title = f"{sortie['mission']} ({sortie['amount']:,}) · {stage}: {end - start:.0f} min"
            rows[sortie["helicopter"]].append(charts.Span(start / 60, end / 60, n + 1, title))
    return charts.gantt(rows, stages, "h")


def _measure_charts(schemes: list[measures.Standing]) -> list[tuple[str, charts.Ranges]]:
    return [
        (_(label), spread_chart({each.name: each.values(key) for each in schemes}))
        for key, label in measures.MEASURES.items()
    ]


def _compared(request: HttpRequest, trial: Trial) -> dict[str, Any]:
    form, weight = _weighting(request)
    schemes = _standings(trial, weight)
    ranked = sorted(
        (each for each in schemes if each.indices), key=lambda each: fmean(each.indices)
    )
    names = [each.name for each in schemes]
    film = chosen_film(request, names, names.index(ranked[0].name) if ranked else 0)
    watched = schemes[film["film_number"]]
    (rehearsal,) = results_of(trial, "airlift.film", scheme=film["film_number"])
    return {
        "form": form,
        "schemes": schemes,
        "best": ranked and ranked[0],
        "ties": measures.tie_sentences(measures.ties(schemes)),
        "index_chart": spread_chart({each.name: each.indices for each in ranked}, 3),
        "measure_charts": _measure_charts(schemes),
        "watched": watched,
        "queues": charts.bars(
            [charts.Bar(name, round(hours, 1)) for name, hours in watched.queues_h[:6]]
        ),
        "gantt": _gantt(rehearsal["sorties"]),
        **film,
    }


def _found(trial: Trial) -> dict[str, Any]:
    (result,) = results_of(trial, "airlift.search")
    rival, found = (
        measures.Standing(
            name, runs, [], measures.index_samples(runs, result["worst"], trial.inputs["weight"])
        )
        for name, runs in zip([result["rival"], _("Found")], result["runs"], strict=True)
    )
    changes = changes_of(
        {
            _(measures.MEASURES[key]): {each.name: each.values(key) for each in (rival, found)}
            for key in ("arrival_h", "hours")
        }
    )
    return {
        "found": _bases(result["deployment"]),
        "found_count": len(result["deployment"]),
        "rival": rival,
        "gain": difference(rival.indices, found.indices),
        "changes": changes,
        "is_slower": any(each.differs_from_zero and each.mean > 0 for *_names, each in changes),
        "index_chart": spread_chart({each.name: each.indices for each in (rival, found)}, 3),
        "measure_charts": _measure_charts([rival, found]),
    }


@study_view(_KIND)
def results(request: HttpRequest, study: Study, trial_id: int) -> HttpResponse:
    def shown(trial: Trial) -> dict[str, Any]:
        return _found(trial) if "most" in trial.inputs else _compared(request, trial)

    return render_trial(request, study, trial_id, _KIND, shown)


@study_view(_KIND)
def export(request: HttpRequest, study: Study, trial_id: int) -> HttpResponse:
    trial = finished(get_object_or_404(study.trials, pk=trial_id))
    films = results_of(trial, "airlift.film")
    if not films:
        raise Http404
    sheets = output.sheets_of(
        _standings(trial, _weighting(request)[1]), [film["sorties"] for film in films]
    )
    return workbook_download(f"{study.title}, {trial.name}", sheets, is_exercise=False)


@study_view(_KIND, WRITE)
def adopt(request: HttpRequest, study: Study, trial_id: int) -> HttpResponse:
    found = results_of(finished(get_object_or_404(study.trials, pk=trial_id)), "airlift.search")
    if not found:
        raise Http404
    back = reverse(_KIND, args=[study.pk])

    def add() -> str:
        actions.adopt(study, found[0]["deployment"])
        return back

    return press(request, add, back)
