"""Version 1. Each route's docstring is its published description."""

from typing import Annotated, Any

from django.core.exceptions import PermissionDenied
from django.db.models import Q
from django.http import HttpRequest
from django.utils import timezone
from ninja.responses import codes_4xx
from pydantic import Field

from coordination.messaging.actions import injects, mail
from coordination.messaging.forms.injects import ImproviseForm
from coordination.messaging.forms.mail import MessageForm
from drillhall.api import schemas
from drillhall.api.base import api, cleaned, once, user_of, viewer_of
from exercises.actions import runs
from exercises.actions.change import Change
from exercises.engine.clock import format_offset
from exercises.engine.refusal import Refusal
from exercises.models import Run
from exercises.queries.access import editable_exercise, exercises_for
from scoring.queries import run_score

__all__ = ["api"]
_Count = Annotated[int, Field(ge=0, lt=2**63)]
_MOST_EVENTS = 500


def _gives(schema: Any) -> dict[Any, Any]:
    return {200: schema, codes_4xx: schemas.Failure}


def _described(run: Run) -> dict[str, Any]:
    return {
        **vars(run),
        "title": run.design.title,
        "exercise_ms": run.clock.read_ms(timezone.now()),
        "roles": list(run.design.roles.all()),
    }


@api.get("/exercises", response=_gives(list[schemas.ExerciseOut]))
def list_exercises(request: HttpRequest) -> Any:
    """Those that you own or that are shared with you, newest first."""
    return [{**vars(each), "title": each.design.title} for each in exercises_for(user_of(request))]


@api.post("/exercises/{int:exercise_id}/runs", response=_gives(schemas.RunOut))
def open_run(request: HttpRequest, exercise_id: int) -> Any:
    """Open a new run, with its clock waiting. Each call opens another."""
    user = user_of(request)
    return _described(runs.open_run(user, editable_exercise(user, exercise_id)))


@api.get("/runs", response=_gives(list[schemas.RunOut]))
def list_runs(request: HttpRequest, exercise_id: _Count | None = None) -> Any:
    """Runs of your exercises and those that you have joined, newest first."""
    user = user_of(request)
    joined = user.attendances.filter(is_removed=False).values("run")
    found = Run.objects.filter(Q(exercise__in=exercises_for(user)) | Q(pk__in=joined))
    if exercise_id is not None:
        found = found.filter(exercise=exercise_id)
    return [
        _described(run) for run in found.select_related("design").prefetch_related("design__roles")
    ]


@api.get("/runs/{int:run_id}", response=_gives(schemas.RunOut))
def read_run(request: HttpRequest, run_id: int) -> Any:
    """Its clock and its roles."""
    return _described(viewer_of(request, run_id).run)


@api.post("/runs/{int:run_id}/clock", response=_gives(schemas.RunOut))
def control_clock(request: HttpRequest, run_id: int, clock: schemas.ClockIn) -> Any:
    """Start, pause, resume or end the run, set its speed, or both. For facilitators."""

    def act(change: Change) -> None:
        if clock.speed is None and clock.move is None:
            raise Refusal("Give a move, a speed or both.")
        if clock.speed is not None:
            runs.set_speed(change, clock.speed)
        if clock.move:
            runs.move_clock(change, clock.move)

    once(request, viewer_of(request, run_id), act)
    return read_run(request, run_id)


@api.post("/runs/{int:run_id}/injects", response=_gives(schemas.InjectOut))
def post_inject(request: HttpRequest, run_id: int, inject: schemas.InjectIn) -> Any:
    """Add an inject to this run, for now or later. For facilitators."""
    viewer = viewer_of(request, run_id)
    offset = "" if inject.offset_s is None else format_offset(inject.offset_s)
    fields = {**inject.model_dump(), "offset_s": offset}
    form = ImproviseForm(viewer.run.design, user_of(request), fields)

    def act(change: Change) -> dict[str, str]:
        change.require_control()
        recipients = cleaned(form)["to"]
        injects.improvise(change, form.instance, recipients, [])
        return {"key": form.instance.key}

    return once(request, viewer, act)


@api.post("/runs/{int:run_id}/messages", response=_gives(schemas.MessageOut))
def post_message(request: HttpRequest, run_id: int, message: schemas.MessageIn) -> Any:
    """Write as a role. Contacts and cut links apply as they do on the page."""
    viewer = viewer_of(request, run_id, message.role_id)

    def act(change: Change) -> dict[str, int]:
        data = cleaned(MessageForm(viewer, message.model_dump()))
        wording = {"subject": data["subject"], "body": data["body"], "parent_seq": data["parent"]}
        return {"seq": mail.send_message(change, list(data["to"]), **wording)}

    return once(request, viewer, act)


@api.get("/runs/{int:run_id}/events", response=_gives(list[schemas.EventOut]))
def list_events(
    request: HttpRequest, run_id: int, after: _Count = 0, role_id: _Count | None = None
) -> Any:
    """Up to 500 events after a seq, oldest first. Staff see all; with role_id, that role's."""
    return list(viewer_of(request, run_id, role_id).events().filter(seq__gt=after)[:_MOST_EVENTS])


@api.get("/runs/{int:run_id}/scores", response=_gives(schemas.ScoresOut))
def read_scores(request: HttpRequest, run_id: int) -> Any:
    """The total, each activity's and role's score, and the objectives' ratings. For staff."""
    viewer = viewer_of(request, run_id)
    if not viewer.is_staff:
        raise PermissionDenied("Scores are for the exercise's staff.")
    score = run_score(viewer.run)
    parts, roles = (score.activities, score.roles) if score else ([], [])
    return {
        "total": score and score.total,
        "activities": [
            {
                "name": name,
                "score": total,
                "share_percent": percent,
                "roles": {role: own[at] for role, own in roles if own[at] is not None},
            }
            for at, (name, total, percent) in enumerate(parts)
        ],
        "objectives": list(viewer.run.design.objectives.all()),
    }
