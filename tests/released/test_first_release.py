"""What the first release stored opens and plays on, and what it offered is still there."""

import importlib
import inspect
import json
import re
import urllib.request
import zipfile
from http.cookiejar import Cookie
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import get_resolver

from exercises.models import Exercise
from tests.support.needs import PATIENCE_S
from tests.support.remote import Remote, events
from tests.support.server import Server, own_database, wait_for
from tests.support.world import FIRE, PASSWORD, Table

STORED = Path(__file__).parent / "first"
NOTES = json.loads((STORED / "notes.json").read_text())
PROMISED = json.loads((STORED / "promised.json").read_text())


@pytest.fixture(scope="module", params=["data folder", "backup"])
def server(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    with own_database() as url:
        is_backup = request.param == "backup"
        server = Server(folder, url if is_backup else "")
        if is_backup:
            server.run("-m", "drillhall", "restore", STORED / "backup.zip")
        else:
            zipfile.ZipFile(STORED / "data-folder.zip").extractall(folder / "data")
        server.is_restored = is_backup
        with server, server.workers():
            yield server
    assert "Traceback" not in server.output


def call(server, path, body=None):
    headers = {"Authorization": NOTES["token"], "Content-Type": "application/json"}
    content = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(f"{server.url}/api/v1/{path}", content, headers)
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(request, timeout=PATIENCE_S) as response:
        return json.load(response)


def resume(server, activity):
    """The stored run with its clock going again, its facilitator, and its player."""
    facts = NOTES["runs"][activity]
    assert len(call(server, f"runs/{facts['run']}/events")) == facts["events"]
    assert call(server, f"runs/{facts['run']}/clock", {"move": "resume"})["state"] == "running"
    staff, player = Remote(server), Remote(server)
    staff.do("/login/", username="admin", password=PASSWORD)
    staff.run_path = f"/runs/{facts['run']}/"
    if server.is_restored:
        player.get(f"/seat/{facts['seat']}/")
    else:  # a phone that has kept its cookie over the upgrade
        cookie = ("drillhall_session", facts["session"], None, False, "127.0.0.1", False, False)
        player.cookies.set_cookie(Cookie(0, *cookie, "/", True, False, None, False, None, None, {}))
    player.run_id, player.role_id = facts["run"], facts["role"]
    player.home = f"/play/{facts['run']}/{facts['role']}/"
    return facts, staff, player


def scores(server, facts):
    activities = call(server, f"runs/{facts['run']}/scores")["activities"]
    return {each["name"]: each for each in activities}


def test_mail_is_read_and_answered(server):
    facts, staff, police = resume(server, "mail")
    letter = police.get(f"{police.home}mail/{facts['seq']}/")
    assert "Two engines" in letter and "2 × Fire Engine" in police.get(police.home + "assets/")
    picture = re.search(r'class="picture"\s+src="([^"]+)"', letter)[1]
    with police._opener.open(server.url + picture) as response:
        assert response.read().startswith(b"\x89PNG")
    police.do(police.home + "mail/send/", to=facts["fire"], parent=facts["seq"], body="Thank you")
    with police.socket(after=facts["events"]) as socket:
        reply = next(each for each in events(socket) if each["type"] == "message.sent")
    assert reply["payload"]["thread"] == facts["seq"] and "Thank you" in reply["html"]
    call(server, f"runs/{facts['run']}/injects", {"title": "New wind", "to_everyone": True})
    assert "New wind" in police.get(police.home + "mail/")
    assert "Two engines" in staff.get(staff.run_path + "timeline/")


def test_a_flood_game_goes_on_and_replays(server):
    facts, staff, police = resume(server, "flood")
    assert "Police warned" in police.get(police.home + "flood/")
    police.do(police.home + "flood/order/", round=3, verb="warn", cell=288)
    staff.do(staff.run_path + "flood/advance/", round=3)
    wait_for(lambda: json.loads(police.get(staff.run_path + "flood/state.json"))["round"] == 4)
    assert json.loads(police.get(staff.run_path + "flood/state.json?round=2"))["round"] == 2
    assert scores(server, facts)["Flood game"]["score"] > 0


def test_a_segment_game_is_finished(server):
    facts, staff, rescue = resume(server, "segment")
    assert rescue.get(rescue.home + "segment/").count('class="occupant"') == 1
    rescue.do(f"{rescue.home}segment/{facts['game']}/card/", move="take", unit=1)
    assert rescue.get(rescue.home + "segment/").count('class="occupant"') == 2
    staff.do(f"{staff.run_path}segment/{facts['game']}/steer/", move="finish", period=1)
    assert "Debrief" in rescue.get(rescue.home + "segment/")
    assert 0 < scores(server, facts)["SeGMENT"]["score"] <= 100


def test_a_drill_keeps_its_marks_and_takes_more(server):
    facts, staff, trainee = resume(server, "drill")
    page, action = trainee.home + "drill/", f"{trainee.home}drill/{facts['drill']}/"
    assert "Correct." in trainee.get(page)
    assert scores(server, facts)["Drills"]["roles"] == {"Team A": pytest.approx(100 / 12)}
    trainee.do(action, seen=1)
    trainee.do(
        action, answer=re.search(r'name="answer"\s+value="(\d+)', trainee.get(page))[1], tag="red"
    )
    for shown in (trainee.get(page), staff.get(f"{staff.run_path}drills/{facts['drill']}/")):
        assert re.search(r">\s*17%\s*<", shown)  # two of twelve are done


def test_a_mission_is_finished(server):
    facts, _staff, walker = resume(server, "mission")
    assert "data-walk-url" in walker.get(facts["page"])
    walker.do(facts["page"] + "act/", deed="finish")
    assert "Score:" in walker.get(facts["page"])
    assert "Missions" in scores(server, facts)


def test_an_exercise_file_opens_whole_and_runs(facilitator):
    content = (STORED / "exercise.drillhall").read_bytes()
    facilitator.do("/exercises/open/", {"file": SimpleUploadedFile("old.drillhall", content)})
    exercise = Exercise.objects.get()
    stored = json.loads(zipfile.ZipFile(STORED / "exercise.drillhall").read("exercise.json"))
    titles = [each["title"] for each in stored["design"]["activities"]["messaging"]["injects"]]
    assert list(exercise.design.injects.values_list("title", flat=True)) == titles
    assert exercise.design.injects.get(title="Floor plan").files.get().file.read() == b"plain words"
    fire = Table(exercise).clock("start").seat(FIRE)
    assert "3 of 3 at hand" in fire.page(fire.url("role_assets"))


def all_routes(patterns, prefix=""):
    for each in patterns:
        if hasattr(each, "url_patterns"):
            yield from all_routes(each.url_patterns, prefix + str(each.pattern))
        else:
            yield prefix + str(each.pattern)


def test_every_released_route_is_still_there():
    def shapes(routes):
        return {re.sub(r"<(\w+):\w+>", r"<\1>", route) for route in routes}

    assert shapes(PROMISED["routes"]) - shapes(all_routes(get_resolver().url_patterns)) == set()


def test_every_promised_name_imports_from_where_it_was_and_takes_the_same_arguments():
    for module_name, names in PROMISED["names"].items():
        module = importlib.import_module(module_name)
        for name, parameters in names.items():
            assert hasattr(module, name), f"{module_name}.{name}"
            if not parameters:
                continue
            now = list(inspect.signature(getattr(module, name)).parameters.values())
            then = parameters.split()
            assert [each.name for each in now[: len(then)]] == then, f"{module_name}.{name}"
            for added in now[len(then) :]:
                assert added.default is not added.empty, f"{module_name}.{name}"
