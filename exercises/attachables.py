"""Maps and buildings as attachments.

Each is a JSON file that holds all it needs. So it is copied, exported, forwarded and guarded
like any other upload, and pages show it where they would show a picture.
"""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.core.files.base import ContentFile

_MARK = re.compile(rb'\{"drillhall_exhibit":"(map|plan)"')


@dataclass(frozen=True)
class Attachable:
    key: str
    kind: str  # map or plan
    name: str
    source: str  # where the author will know it from
    content: Callable[[], dict[str, Any]]

    def as_file(self) -> "ContentFile[bytes]":
        document = {"drillhall_exhibit": self.kind, "format": 1, **self.content()}
        return ContentFile(
            json.dumps(document, separators=(",", ":")).encode(), f"{self.name}.json"
        )


def attachable_type(head: bytes) -> str:
    match = _MARK.match(head)
    return f"application/x-{match[1].decode()}" if match else ""
