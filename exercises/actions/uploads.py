"""Storing and discarding files. Stored names are random; a user's file name is only a label."""

from collections.abc import Sequence
from functools import partial
from io import BytesIO
from pathlib import PurePath
from typing import IO, Any

from django.core.files import File
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import transaction
from django.db.models import ForeignObjectRel
from django.utils.translation import gettext as _

from exercises.attachables import attachable_type
from exercises.engine.limits import MAX_TITLE_CHARS
from exercises.engine.refusal import Refusal
from exercises.engine.text import tidy
from exercises.models import Upload

_PICTURE_FORMATS = ("PNG", "JPEG", "GIF", "WEBP")
_MAX_PICTURE_PIXELS = 60_000_000


def _open_picture(file: IO[bytes]) -> Any:
    """The picture with only its header read, or None for anything else."""
    from PIL import Image

    try:
        file.seek(0)
        picture = Image.open(file, formats=_PICTURE_FORMATS)
    except (OSError, ValueError, Image.DecompressionBombError):
        return None
    return picture if picture.width * picture.height <= _MAX_PICTURE_PIXELS else None


def video_type(file: "File[Any]") -> str:
    """By its first bytes: MP4 or WebM, or else empty."""
    file.seek(0)
    head = file.read(64)
    if head[4:8] == b"ftyp" and head[8:11] in (b"iso", b"mp4", b"avc", b"M4V"):
        return "video/mp4"
    return "video/webm" if head.startswith(b"\x1a\x45\xdf\xa3") and b"webm" in head else ""


def store(file: "File[Any]") -> Upload:
    upload = write(file)
    upload.save()
    return upload


def write(file: "File[Any]") -> Upload:
    """Write the file to disk. Its row is left for the caller to save."""
    picture = _open_picture(file)
    # Phones save JPEGs with extra frames, which Pillow calls MPO.
    kind = picture.format.lower().replace("mpo", "jpeg") if picture else ""
    file.seek(0)
    head = file.read(64)
    upload = Upload(
        name=tidy(file.name or "")[-MAX_TITLE_CHARS:] or "file",
        size_bytes=file.size,
        media_type=f"image/{kind}" if kind else video_type(file) or attachable_type(head),
    )
    file.seek(0)
    upload.file.save(f"{upload.pk.hex[:2]}/{upload.pk.hex}", file, save=False)
    return upload


def store_picture(file: "File[Any]", field: str, longest_side_px: int) -> Upload:
    """Store a picture redrawn upright and small, which also drops its location data."""
    from PIL import ImageOps

    picture = _open_picture(file)
    if picture is None:
        raise Refusal(
            _("%(name)s is not a PNG, JPEG, GIF or WebP picture of at most 60 megapixels.")
            % {"name": file.name},
            field,
        )
    redrawn = BytesIO()
    try:
        picture.thumbnail((longest_side_px, longest_side_px))
        ImageOps.exif_transpose(picture).convert("RGBA").save(redrawn, "PNG", exif=b"")
    except (OSError, ValueError, SyntaxError) as error:
        reason = _("%(name)s is damaged. Save the picture again.") % {"name": file.name}
        raise Refusal(reason, field) from error
    return store(ContentFile(redrawn.getvalue(), f"{PurePath(file.name or '').stem}.png"))


def describe(uploads: Sequence[Upload]) -> list[dict[str, Any]]:
    """Files as event payloads list them."""
    return [
        {
            "id": str(upload.pk),
            "name": upload.name,
            "size_bytes": upload.size_bytes,
            "media_type": upload.media_type,
        }
        for upload in uploads
    ]


def discard_unused() -> None:
    """Delete the uploads that no table of any app refers to."""
    unused = Upload.objects.all()
    for relation in Upload._meta.get_fields():
        if isinstance(relation, ForeignObjectRel):
            unused = unused.filter(**{f"{relation.name}__isnull": True})
    for upload in unused:
        transaction.on_commit(partial(default_storage.delete, upload.file.name))
        upload.delete()
