"""Fills the database of the server under test, and prints who is who as JSON."""

import json
import random
from copy import deepcopy
from typing import Any

import django

django.setup()

from django.conf import settings  # noqa: E402
from django.contrib.sessions.backends.db import SessionStore  # noqa: E402
from django.db import connection, transaction  # noqa: E402
from django.test import Client  # noqa: E402

from coordination.messaging.actions.mail import post  # noqa: E402
from coordination.messaging.models import Delivery, Message  # noqa: E402
from exercises.actions.exercises import create_exercise  # noqa: E402
from exercises.actions.log import changing  # noqa: E402
from exercises.actions.runs import open_run  # noqa: E402
from exercises.library import scenarios  # noqa: E402
from exercises.models import Event, Person, Run, Seat, User  # noqa: E402
from exercises.queries.access import SEAT_TOKENS  # noqa: E402
from triage.models import Answer, Attempt, Drill  # noqa: E402
from wargame.engine.storms import Storm  # noqa: E402
from wargame.forms.design import StormForm  # noqa: E402

PLAYERS, ROLES = 1000, 50
_FLOOD = scenarios()["first-flood"].document["activities"]["wargame"]


def new_run(owner: User, role_count: int) -> Run:
    names = [f"Agency {n + 1}" for n in range(role_count)]
    document = {
        "title": "Load",
        "roles": [{"name": name} for name in names],
        "contacts": [[one, other] for one in names for other in names if one != other],
    }
    return open_run(owner, create_exercise(owner, document))


def seat(run: Run, count: int) -> list[dict[str, Any]]:
    roles, players = list(run.design.player_roles()), []
    for n in range(count):
        role, person = roles[n % len(roles)], Person.objects.create(run=run, name=f"Player {n}")
        Seat.objects.create(person=person, role=role)
        session = SessionStore()
        session[SEAT_TOKENS] = {str(run.pk): person.token}
        session.save()
        players.append({"role": role.pk, "session": session.session_key})
    return players


def long_run(owner: User, event_count: int) -> dict[str, Any]:
    """Four roles that write to each other in a ring, and never read."""
    run = new_run(owner, 4)
    roles, events = list(run.design.player_roles()), []
    with changing(run.pk) as change:
        for n in range(4):
            mail = {"subject": "Report", "body": "The water is rising. " * 10}
            events.append(post(change, "message.sent", roles[n], [roles[n - 1]], **mail))
    patterns = [Event.objects.values().get(pk=event.pk) for event in events]
    seqs = range(change.run.last_seq + 1, event_count + 1)
    copies = Event.objects.bulk_create(
        (Event(**{**patterns[seq % 4], "id": None, "seq": seq}) for seq in seqs), 500
    )
    Message.objects.bulk_create(
        (Message(event=e, sender_id=e.payload["role_id"], thread_seq=e.seq) for e in copies), 500
    )
    Delivery.objects.bulk_create(
        (Delivery(message_id=e.pk, role_id=e.payload["to_ids"][0]) for e in copies), 500
    )
    Run.objects.filter(pk=run.pk).update(last_seq=event_count)
    return {"run": run.pk, "message": events[1].seq, **seat(run, 1)[0]}


def room(run: Run, count: int) -> dict[str, Any]:
    return {"run": run.pk, "players": seat(run, count)}


def library_run(owner: User, slug: str) -> Run:
    return open_run(owner, create_exercise(owner, scenarios()[slug].document))


def classroom(owner: User, count: int) -> dict[str, Any]:
    run = library_run(owner, "triage-classroom")
    return {**room(run, count), "drill": run.design.drills.all()[0].pk}


def finished_class(owner: User, count: int) -> dict[str, Any]:
    """Everyone has answered every case of a drill that is still open."""
    described, dice = classroom(owner, count), random.Random(count)
    drill = Drill.objects.get(pk=described["drill"])
    drill.state = Drill.State.OPEN
    drill.save()
    seats = Seat.objects.filter(person__run=described["run"])
    attempts = Attempt.objects.bulk_create(
        Attempt(drill=drill, role_id=each.role_id, person_id=each.person_id, seed=str(each.pk))
        for each in seats
    )
    answers = []
    for attempt in attempts:
        for number, item in enumerate(drill.items):
            tag = item["key"] if dice.random() < 0.8 else "red"
            given = {
                "response": tag,
                "score": tag == item["key"],
                "took_ms": dice.randrange(30_000),
            }
            answers.append(
                Answer(attempt=attempt, item=number, shown_ms=0, is_closed=True, **given)
            )
    Answer.objects.bulk_create(answers, 500)
    return described


def large_flood(owner: User) -> int:
    document = deepcopy(scenarios()["first-flood"].document)
    document["activities"]["wargame"]["district"] |= {"columns": 450, "rows": 450, "size_m": 20}
    document["activities"]["wargame"]["rules"] = {"phase_ends": [20, 40, 60, 80, 120]}
    return create_exercise(owner, document).pk


with transaction.atomic():
    admin, browser = User.objects.create_superuser("admin", "unused"), Client()
    browser.force_login(admin)
    world = {
        "staff": browser.cookies[settings.SESSION_COOKIE_NAME].value,
        "long_runs": {count: long_run(admin, count) for count in (1000, 100_000)},
        "mail": room(new_run(admin, ROLES), PLAYERS),
        "costs": room(new_run(admin, ROLES), PLAYERS),
        "board": room(library_run(admin, "harbin-flood"), 300),
        "drill": classroom(admin, 300),
        "classes": {count: finished_class(admin, count) for count in (10, 1000)},
        "flood": large_flood(admin),
        "storm": {field.name: field.value() or "" for field in StormForm(Storm(**_FLOOD["storm"]))},
    }
if connection.vendor == "postgresql":  # as autovacuum does within a minute
    connection.cursor().execute("ANALYZE")
print(json.dumps(world))
