"""With DATABASE_URL set, these move an installation from SQLite to PostgreSQL."""

import json
import os
import re
import subprocess
import sys
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command

from tests.support.remote import Remote
from tests.support.server import Server, own_database
from tests.support.world import FIRE, POLICE

pytestmark = [pytest.mark.slow, pytest.mark.cluster]
PLANT_UPLOAD = """
from django.core.files.base import ContentFile
from coordination.messaging.models import Message
from exercises.actions.uploads import store
upload = store(ContentFile(b'map of the mall', 'map.txt'))
Message.objects.last().files.add(upload)
print(upload.pk)
"""


def drillhall(folder, *arguments, database=""):
    environment = {
        **os.environ,
        "DJANGO_SETTINGS_MODULE": "drillhall.settings",
        "DRILLHALL_DATA_DIR": str(folder / "data"),
        "DATABASE_URL": database,
    }
    command = [sys.executable, "-m", "drillhall", *arguments]
    ended = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
    assert "Traceback" not in ended.stderr, ended.stderr
    return ended


def tables_of(path):
    with ZipFile(path) as archive:
        return {
            name: [json.loads(line) for line in archive.open(name)]
            for name in archive.namelist()
            if name.startswith("tables/") and "pulse" not in name
        }


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("old")
    with Server(folder) as server:
        staff = Remote(server).become_admin().open_run("first-flood").open_run()
        police, fire = (Remote(server).join(staff, role) for role in (POLICE, FIRE))
        staff.do(staff.run_path + "clock/", move="start")
        police.send(fire, "Überschwemmung 洪水")
        staff.do(staff.run_path + "clock/", move="pause")
        upload_id = drillhall(folder, "shell", "-v0", "-c", PLANT_UPLOAD).stdout.strip()
        assert "2 runs, 1 upload" in drillhall(folder, "backup", folder / "saved.zip").stdout
        assert (
            "Stop it first" in drillhall(folder, "restore", folder / "saved.zip", "--force").stderr
        )
    return folder / "saved.zip", police, fire, upload_id


def test_every_row_upload_and_seat_comes_back_and_play_goes_on(saved, tmp_path):
    path, police, fire, upload_id = saved
    assert path.stat().st_mode & 0o077 == 0
    with own_database() as url:
        assert "Restored 1 account" in drillhall(tmp_path, "restore", path, database=url).stdout
        assert "--force" in drillhall(tmp_path, "restore", path, database=url).stderr
        forced = drillhall(tmp_path, "restore", path, "--force", database=url)
        kept = re.search(r"kept in (.+)\.", forced.stdout)[1]
        assert tables_of(kept) == tables_of(path)
        with Server(tmp_path, url) as server:
            police.server = fire.server = server
            police.send(fire, "After the move")
            seat = f"/play/{fire.run_id}/{fire.role_id}/"
            assert re.search("After the move.*Überschwemmung 洪水", fire.get(f"{seat}mail/"), re.S)
            assert fire.get(f"{seat}files/{upload_id}/") == "map of the mall"


def test_a_backup_of_an_older_schema_is_migrated(tmp_path):
    old, new = tmp_path / "old", tmp_path / "new"
    drillhall(old, "migrate", "exercises", "0001")
    plant = "from exercises.models import User; User.objects.create(username='early')"
    drillhall(old, "shell", "-c", plant)
    drillhall(old, "backup", tmp_path / "old.zip")
    with own_database() as url:
        drillhall(new, "restore", tmp_path / "old.zip", database=url)
        ask = "print(User.objects.get().username, Pulse.objects.count())"
        assert "early 0" in drillhall(new, "shell", "-c", ask, database=url).stdout


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"migrations": [["exercises", "9999_future"]]}, "newer Drillhall"),
        ({"uploads": ["../secret.key"]}, "is damaged"),
        (None, "is damaged"),
    ],
)
def test_a_bad_file_changes_nothing(saved, tmp_path, change, cause):
    path = tmp_path / "bad.zip"
    with ZipFile(saved[0]) as good, ZipFile(path, "w") as bad:
        for name in good.namelist():
            content = good.read(name)
            if name == "manifest.json":
                content = json.dumps(json.loads(content) | (change or {}))
            bad.writestr(name, content)
        bad.writestr("uploads/../secret.key", "planted")
    if change is None:
        path.write_bytes(path.read_bytes().replace(b"map of the mall", b"map of the hall"))
    # This test may not use the database, so a restore that reached it would fail differently.
    with pytest.raises(CommandError, match=cause):
        call_command("restore", path, "--force")
