"""Which uploads a design holds, and which a viewer may download."""

from django.db.models import Q, QuerySet

from exercises.models import Design, Upload
from exercises.queries.access import Viewer
from exercises.registry import activities
from exercises.routes import address


def _any_of(conditions: list[Q]) -> QuerySet[Upload]:
    either = Q(pk__in=[])
    for condition in conditions:
        either |= condition
    return Upload.objects.filter(either)


def _in_design(design: Design) -> list[Q]:
    return [
        each.documents.design_files(design) for each in activities() if each.documents.design_files
    ]


def files_of_design(design: Design) -> QuerySet[Upload]:
    return _any_of(_in_design(design))


def files_for(viewer: Viewer) -> QuerySet[Upload]:
    conditions = [
        each.documents.viewer_files(viewer) for each in activities() if each.documents.viewer_files
    ]
    if viewer.audiences.sees_all:
        conditions += _in_design(viewer.run.design)
    return _any_of(conditions)


def files_url(viewer: Viewer) -> str:
    """Followed by an upload's id and a slash, it is where this viewer downloads that upload."""
    if viewer.role:
        return address("briefing", viewer.run.pk, viewer.role.pk) + "files/"
    return address("run", viewer.run.pk) + "files/"
