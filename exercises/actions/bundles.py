"""An exercise as one file: a zip of `exercise.json` and `files/<id>`."""

import json
import re
import zipfile
from collections.abc import Iterator
from io import BytesIO
from typing import IO, Any

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import OperationalError, connection, transaction
from django.utils.translation import gettext as _

from exercises.actions import uploads
from exercises.actions.documents import dump_design
from exercises.actions.exercises import create_exercise, delete_exercise
from exercises.actions.runs import open_run
from exercises.engine.refusal import Refusal
from exercises.models import Design, Exercise, Upload, User
from exercises.queries.files import files_of_design
from exercises.registry import Document, activities

_VERSION = 1
_MANIFEST = "exercise.json"
_FILE_KEYS = ("picture", "files", "media")  # under which a document names uploads
_MAX_UNPACKED_MB = 2000
_MAX_MEMBER_MB = 100


def _file_ids(part: Any, is_file: bool = False) -> Iterator[str]:
    if isinstance(part, dict):
        for key, value in part.items():
            yield from _file_ids(value, key in _FILE_KEYS)
    elif isinstance(part, list):
        for value in part:
            yield from _file_ids(value, is_file)
    elif is_file and isinstance(part, str):
        yield part


def pack(design: Design) -> bytes:
    """It only reads, so a long export keeps nobody waiting."""
    document = dump_design(design)
    files = Upload.objects.in_bulk(set(_file_ids(document))).values()
    manifest = {
        "drillhall_exercise": _VERSION,
        "design": document,
        "files": {str(upload.pk): upload.name for upload in files},
    }
    content = BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_MANIFEST, json.dumps(manifest, ensure_ascii=False, indent=1))
        for upload in files:
            with upload.file.open("rb") as file:
                archive.writestr(f"files/{upload.pk}", file.read(), zipfile.ZIP_STORED)
    return content.getvalue()


def _manifest_of(archive: zipfile.ZipFile) -> Document:
    sizes_mb = [member.file_size / 2**20 for member in archive.infolist()]
    if sum(sizes_mb) > _MAX_UNPACKED_MB or max(sizes_mb, default=0) > _MAX_MEMBER_MB:
        limits = {"all": f"{_MAX_UNPACKED_MB:,}", "one": _MAX_MEMBER_MB}
        raise Refusal(_("It unpacks to more than %(all)s MB, or %(one)s MB in one part.") % limits)
    manifest: Document = json.loads(archive.read(_MANIFEST))
    known = {activity.name for activity in activities()}
    if manifest["drillhall_exercise"] > _VERSION or set(manifest["design"]["activities"]) - known:
        raise Refusal(_("It was made by a later version of Drillhall. Upgrade this one first."))
    return manifest


def _create(owner: User, manifest: Document, stored: dict[str, Upload]) -> Exercise:
    Upload.objects.bulk_create(stored.values())
    renamed = re.sub(
        r'"([0-9a-f-]{36})"',
        lambda match: f'"{stored[match[1]].pk}"' if match[1] in stored else match[0],
        json.dumps(manifest["design"]),
    )
    document = json.loads(renamed)
    for activity in activities():
        if part := document["activities"].get(activity.name):
            document["activities"][activity.name] = activity.documents.portable(part)
    exercise = create_exercise(owner, document)
    connection.check_constraints()
    if set(files_of_design(exercise.design)) - set(stored.values()):
        raise ValueError("it names a file that it does not hold")
    return exercise


def _try_out(owner: User, exercise: Exercise) -> None:
    """Better refused now than in front of a room. Apart from creating it, so others get a turn."""
    if not exercise.design.player_roles().exists():
        return
    try:
        with transaction.atomic():
            open_run(owner, exercise)
            transaction.set_rollback(True)
    except Exception:
        delete_exercise(owner, exercise)
        raise


def unpack(owner: User, file: IO[bytes], file_name: str) -> Exercise:
    """Whole or not at all."""
    stored: dict[str, Upload] = {}
    try:
        with zipfile.ZipFile(file) as archive:  # the slow part, so before the database is locked
            manifest = _manifest_of(archive)
            for old_id, name in manifest["files"].items():
                stored[old_id] = uploads.write(ContentFile(archive.read(f"files/{old_id}"), name))
        with transaction.atomic():
            exercise = _create(owner, manifest, stored)
        _try_out(owner, exercise)
        return exercise
    except Exception as error:  # a damaged file can fail anywhere in any activity
        for upload in stored.values():
            default_storage.delete(upload.file.name or "")
        if isinstance(error, OperationalError):
            raise
        damaged = _("It is damaged, or was not made with Export on an exercise's overview.")
        facts = {
            "file": file_name,
            "cause": error.reason if isinstance(error, Refusal) else damaged,
        }
        raise Refusal(_("%(file)s cannot be opened. %(cause)s") % facts) from error
