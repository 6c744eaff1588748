"""The weights of an exercise's roles and activities, typed, imported or worked out by AHP."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from exercises import charts
from exercises.engine.refusal import refusals_beside
from exercises.models import Exercise
from exercises.views.guards import design_command, design_view
from exercises.views.pages import render_design
from exercises.views.submissions import Data, bound, confirmed, is_preview, press, submit
from scoring.actions import weights as actions
from scoring.engine.commands import shares
from scoring.forms.weights import JudgeForm, WeightsFileForm, WeightsForm
from scoring.models import Judge
from scoring.weights import Level, activity_weights_of, hierarchy, weights_of


def _weights_url(exercise: Exercise) -> str:
    return reverse("weights", args=[exercise.pk])


def _worst_ratio(levels: list[Level], judges: list[Judge]) -> float:
    return max((level.priorities(judges).consistency_ratio for level in levels), default=0)


@design_view
def weights(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    design = exercise.design
    form = WeightsForm(design, **bound(request))

    def save(data: Data) -> str:
        actions.set_weights(design, form.values())
        actions.set_activity_weights(design, form.activity_values())
        messages.success(request, _("The weights and groups have been saved."))
        return request.path

    if response := submit(request, form, save):
        return response
    tree, judges = hierarchy(design), list(design.judges.all())
    judged = tree.weights(judges)
    in_use = shares(weights_of(design), [each.role_id for each in form.weightings])
    rows = [
        {
            "role": each.role,
            "weight": form[f"weight_{each.role_id}"],
            "group": form[f"group_{each.role_id}"],
            "percent": 100 * in_use[each.role_id],
            "judged_percent": 100 * judged[each.role_id] if judged else None,
        }
        for each in form.weightings
    ]
    parts = shares(activity_weights_of(design), [each.name for each in form.activities])
    judged_parts = tree.activity_weights(judges)
    activity_rows = [
        (
            each.label,
            form[f"activity_{each.name}"],
            100 * parts[each.name],
            100 * judged_parts.get(each.name, 0),
        )
        for each in form.activities
    ]
    return render_design(
        request,
        exercise,
        "scoring/weights.html",
        activity_rows=activity_rows,
        form=form,
        rows=rows,
        groups=[level.title for level in tree.groups.values()],
        question_count=sum(len(level.pairs) for level in tree.levels),
        judges=[(judge, _worst_ratio(tree.levels, [judge])) for judge in judges],
        joint_ratio=_worst_ratio(tree.levels, judges) if judges else None,
        file_form=WeightsFileForm(),
    )


@design_command
def upload(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    form = WeightsFileForm(**bound(request))

    def take(data: Data) -> str:
        with refusals_beside("workbook"):
            judge = actions.import_weights(
                exercise.design, data["workbook"].read(), data["workbook"].name
            )
        done = (
            _("The matrix has been added as a judge.") if judge else _("The weights have been set.")
        )
        messages.success(request, done)
        return _weights_url(exercise)

    return submit(request, form, take) or render_design(
        request, exercise, "design/form.html", form=form, heading=_("Import weights")
    )


@design_command
def adopt(request: HttpRequest, exercise: Exercise) -> HttpResponse:
    def act() -> str:
        actions.adopt_judged_weights(exercise.design)
        messages.success(request, _("The judges' weights are now in use."))
        return _weights_url(exercise)

    return press(request, act, back=_weights_url(exercise))


def _verdict(number: int, level: Level, judge: Judge) -> dict[str, Any]:
    found = level.priorities([judge])
    bars = [
        charts.Bar(name, round(100 * weight, 1), "%")
        for name, weight in zip(level.names, found.weights, strict=True)
    ]
    verdict = {"number": number, "priorities": found, "bars": charts.bars(bars)}
    if found.misfit and not found.is_consistent:
        misfit = found.misfit
        first, second = level.names[misfit.first], level.names[misfit.second]
        verdict["misfit"] = {
            "field": f"id_pair_{number}_{misfit.first}_{misfit.second}",
            "pair": f"{first} / {second}",
            "favoured": first if misfit.implied >= 1 else second,
            "times": max(misfit.implied, 1 / misfit.implied),
        }
    return verdict


@design_view
def judge_page(
    request: HttpRequest, exercise: Exercise, judge_id: int | None = None
) -> HttpResponse:
    design = exercise.design
    judge = get_object_or_404(design.judges, pk=judge_id) if judge_id else Judge(design=design)
    levels = hierarchy(design).levels
    form = JudgeForm(judge, levels, **bound(request))
    if is_preview(request):  # a slider moved: say what follows, and save nothing
        form.fields["name"].required = False
        if not form.is_valid():
            return HttpResponse(status=204)
        judge.ratios = [[*pair, ratio] for pair, ratio in form.ratios().items()]
        verdicts = [_verdict(number, level, judge) for number, level in enumerate(levels)]
        return render(request, "scoring/verdicts.html", {"verdicts": verdicts})

    def save(data: Data) -> str:
        judge.name = data["name"]
        actions.save_judge(judge, form.ratios())
        return _weights_url(exercise)

    sections = [
        (
            level,
            [
                (level.names[i], form[f"pair_{number}_{i}_{j}"], level.names[j])
                for i, j in level.pairs
            ],
            [_verdict(number, level, judge)],
        )
        for number, level in enumerate(levels)
    ]
    return submit(request, form, save) or render_design(
        request,
        exercise,
        "scoring/judge.html",
        form=form,
        sections=sections,
        back=_weights_url(exercise),
    )


@design_view
def delete_judge(request: HttpRequest, exercise: Exercise, judge_id: int) -> HttpResponse:
    judge = get_object_or_404(exercise.design.judges, pk=judge_id)
    return confirmed(
        request,
        lambda: actions.delete_judge(judge),
        question=_("Delete the judgements of %(name)s?") % {"name": judge.name},
        consequence=_("The weights in use stay as they are."),
        back=_weights_url(exercise),
    )
