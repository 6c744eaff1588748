"""Makes what a release's users would have stored. It runs on that release's code, not on today's.

In a checkout of the release, with an empty data folder:

    DRILLHALL_DATA_DIR=FOLDER PYTHONPATH=. python PATH/TO/make_fixtures.py OUTPUT_FOLDER
"""

import importlib
import inspect
import json
import os
import sqlite3
import sys
import zipfile
from datetime import UTC, datetime
from pathlib import Path

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "drillhall.settings"
django.setup()

from django.conf import settings  # noqa: E402
from django.contrib.sessions.models import Session  # noqa: E402
from django.core.management import call_command  # noqa: E402
from django.db import connection  # noqa: E402
from django.test.utils import setup_test_environment  # noqa: E402
from django.urls import get_resolver, reverse  # noqa: E402

from tests.drillhall.test_api import Program  # noqa: E402
from tests.support import world  # noqa: E402


def mail(owner):
    table = world.scenario_table(owner, "mall-fire")
    note = {"title": "Floor plan", "to_everyone": "on", "attachments": world.upload("plan.txt")}
    table.staff.do(reverse("inject_new", args=[table.exercise.pk]), note)
    table.clock("start")
    fire, police = table.seat(world.FIRE), table.seat(world.POLICE)
    seq = fire.lend(world.POLICE, "Fire Engine", 2, body="Two engines", attachments=world.picture())
    return table, police, {"seq": seq, "fire": fire.role.pk, "exercise": table.exercise.pk}


def flood(owner):
    table = world.scenario_table(owner, "first-flood").clock("start")
    police = table.seat("Police")
    for number in (1, 2):
        police.do(police.url("flood_order"), {"round": number, "verb": "warn", "cell": 288})
        table.staff.do(table.url("flood_advance"), {"round": number})
        world.run_jobs()
    return table, police, {}


def segment(owner):
    table = world.scenario_table(owner, "segment-cbrn").clock("start")
    rescue = table.seat("Rescue centre")
    table.staff.do(table.url("segment_deal"), {"mode": "alone"})
    game = table.run.segment_games.get()
    rescue.do(rescue.url("segment_card", game.pk), {"move": "take", "unit": 0})
    return table, rescue, {"game": game.pk}


def drill(owner):
    table = world.scenario_table(owner, "triage-classroom").clock("start")
    trainee, first = table.seat("Team A"), table.run.design.drills.first()
    table.staff.do(table.url("drill_start", first.pk))
    trainee.do(trainee.url("drill_act", first.pk), {"seen": 0})
    answer = first.attempts.get().answers.get()
    key = first.items[answer.item]["key"]
    trainee.do(trainee.url("drill_act", first.pk), {"answer": answer.pk, "tag": key})
    return table, trainee, {"drill": first.pk}


def mission(owner):
    table = world.scenario_table(owner, "office-search").clock("start")
    walker = table.seat(table.run.design.player_roles()[0].name)
    page = walker.do(walker.url("mission_join", table.run.design.missions.get().pk))
    walker.do(page + "act/", {"deed": "ambulance"})
    return table, walker, {"page": page}


def routes(patterns, prefix=""):
    for each in patterns:
        if hasattr(each, "url_patterns"):
            yield from routes(each.url_patterns, prefix + str(each.pattern))
        else:
            yield prefix + str(each.pattern)


def public_names():
    """For each promised module, its own public names, with the parameters of those callable."""
    found = {}
    patterns = ["*/engine/*.py", "*/*/engine/*.py", "geodata/**/*.py", "exercises/tables/*.py"]
    for path in sorted(path for pattern in patterns for path in Path().glob(pattern)):
        if path.parts[0] == "tests":
            continue
        name = ".".join(path.with_suffix("").parts).removesuffix(".__init__")
        module, source = importlib.import_module(name), path.read_text()
        names = {}
        for attribute, value in vars(module).items():
            is_code = inspect.isfunction(inspect.unwrap(value)) if callable(value) else False
            is_code = is_code or inspect.isclass(value)
            if attribute.startswith("_") or inspect.ismodule(value):
                continue
            if is_code and value.__module__ == name:
                names[attribute] = parameters(value)
            elif f"\n{attribute} =" in source or f"\n{attribute}:" in source:
                names[attribute] = ""
        found[name] = names
    return found


def parameters(value):
    if inspect.isclass(value) and "__init__" not in vars(value):
        return ""
    return " ".join(inspect.signature(value).parameters)


def main(output):
    setup_test_environment()
    call_command("migrate", verbosity=0)
    owner = world.make_user("admin", "admin")
    notes = {"token": Program(owner).defaults["HTTP_AUTHORIZATION"], "runs": {}}
    for play in (mail, flood, segment, drill, mission):
        table, player, facts = play(owner)
        table.clock("pause")
        notes["runs"][play.__name__] = {
            "run": table.run.pk,
            "role": player.role.pk,
            "seat": player.person.token,
            "session": player.session.session_key,
            "events": table.run.events.count(),
            **facts,
        }
    exported = table.staff.get(reverse("exercise_export", args=[notes["runs"]["mail"]["exercise"]]))
    (output / "exercise.drillhall").write_bytes(exported.content)
    Session.objects.update(expire_date=datetime(2200, 1, 1, tzinfo=UTC))
    call_command("backup", str(output / "backup.zip"))
    connection.close()
    with sqlite3.connect(settings.DATABASES["default"]["NAME"]) as database:
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    with zipfile.ZipFile(output / "data-folder.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(settings.DATA_DIR.rglob("*")):
            if path.is_file() and not path.name.endswith(("-wal", "-shm")):
                archive.write(path, path.relative_to(settings.DATA_DIR))
    promised = {"routes": sorted(routes(get_resolver().url_patterns)), "names": public_names()}
    (output / "notes.json").write_text(json.dumps(notes, indent=1) + "\n")
    (output / "promised.json").write_text(json.dumps(promised, indent=1) + "\n")


main(Path(sys.argv[1]))
