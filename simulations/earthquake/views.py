from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from exercises import charts
from exercises.views.submissions import Data, bound, submit
from simulations.earthquake import actions
from simulations.earthquake.engine import communications, scenario
from simulations.earthquake.forms import PlansForm
from simulations.planning.models import Study, Trial
from simulations.planning.queries import results_of, studies_for
from simulations.planning.views.frame import render_study, study_view
from simulations.planning.views.trials import changes_of, chosen_film, render_trial, spread_chart

_KIND = "earthquake"
_NOTABLE_SHARE = 0.03  # a smaller gain, seen in one replication, may be luck
_MEASURES = {
    "hours": gettext_lazy("Until the last casualty is placed (h)"),
    "freed_h": gettext_lazy("Until the last is out of the hazard areas (h)"),
    "to_hospital_h": gettext_lazy("Mean time to hospital (h)"),
    "to_safety_h": gettext_lazy("Mean time to hospital or shelter (h)"),
}


@study_view(_KIND)
def overview(request: HttpRequest, study: Study) -> HttpResponse:
    others = studies_for(study.owner).filter(kind=_KIND).exclude(pk=study.pk)
    form = PlansForm(study.data, others, **bound(request))

    def start(data: Data) -> str:
        trial = actions.start(study, form.plan_b(study.data), data["runs"], data["seed"])
        return reverse("earthquake_trial", args=[study.pk, trial.pk])

    totals = scenario.totals(study.data)
    return submit(request, form, start) or render_study(
        request,
        study,
        "earthquake/overview.html",
        form=form,
        problems=list(scenario.problems(study.data)),
        totals=totals,
        casualties=sum(totals.values()),
        to_shelter=totals["minor"] + totals["unhurt"],
        channels=communications.channels(study.data),
        trials=study.trials.defer("inputs"),
    )


def _plan(trial: Trial, number: int) -> dict[str, Any]:
    runs = [
        run for batch in results_of(trial, "earthquake.replicate", plan=number) for run in batch
    ]
    (probes_h,), (film,) = (
        results_of(trial, f"earthquake.{task}", plan=number) for task in ("probe", "film")
    )
    usual_h = runs[0]["to_safety_h"]
    gains = [
        (_(label), usual_h - hours)
        for label, hours in zip(scenario.RESOURCES.values(), probes_h, strict=True)
    ]
    gains.sort(key=lambda gain: -gain[1])
    return {
        **trial.inputs["plans"][number],
        "runs": runs,
        "film": film,
        "bottleneck": gains[0][0] if gains[0][1] > _NOTABLE_SHARE * usual_h else None,
        "gains": charts.bars(
            [charts.Bar(label, max(0, round(hours, 1))) for label, hours in gains]
        ),
        "stages": charts.curves(
            dict(film["counts"]["series"]), film["counts"]["every_s"] / 3600, "h"
        ),
    }


def _communications(plan: dict[str, Any]) -> dict[str, Any]:
    film = plan["film"]
    step_h = film["counts"]["every_s"] / 3600
    exchanges = communications.traffic(
        plan["data"], film["on_duty"], 60 * step_h, film["command_min"]
    )
    rows = []
    for each in exchanges:
        active_h = [step * step_h for step, count in enumerate(each.actors) if count]
        peaks = max(each.actors), max(each.voice_erlangs), max(each.data_kbit_s)
        rows.append((each.name, active_h[:1], active_h[-1:], *peaks))
    voice = [sum(step) for step in zip(*(each.voice_erlangs for each in exchanges), strict=True)]
    data = [
        sum(step) / 1000 for step in zip(*(each.data_kbit_s for each in exchanges), strict=True)
    ]
    return {
        "channels": communications.channels(plan["data"]),
        "exchanges": rows,
        "voice": charts.curves({_("Calls"): voice or [0]}, step_h, "h"),
        "data": charts.curves({_("Mbit/s"): data or [0]}, step_h, "h"),
    }


@study_view(_KIND)
def results(request: HttpRequest, study: Study, trial_id: int) -> HttpResponse:
    def shown(trial: Trial) -> dict[str, Any]:
        plans = [_plan(trial, number) for number in range(len(trial.inputs["plans"]))]
        film = chosen_film(request, [plan["name"] for plan in plans])
        watched = plans[film["film_number"]]
        samples: dict[str, dict[str, list[Any]]] = {}
        for key, label in _MEASURES.items():
            by_plan = samples[str(label)] = {}
            for plan in plans:
                by_plan[plan["name"]] = [run[key] for run in plan["runs"]]
        return {
            "plans": plans,
            "watched": watched,
            "milestones": [(at_min / 60, text) for at_min, text in watched["film"]["milestones"]],
            "changes": changes_of(samples),
            "measure_charts": [(label, spread_chart(each)) for label, each in samples.items()],
            **_communications(watched),
            **film,
        }

    return render_trial(request, study, trial_id, _KIND, shown)
