"""Drawing a region. Pages and pushes both do it here, so they cannot differ."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from html import unescape
from typing import Any

from django.http import Http404
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from exercises.live.regions import Context, Query, Region
from exercises.queries.access import Viewer
from exercises.queries.files import files_url
from exercises.registry import regions

_KEY = re.compile(r'data-region="([^"]*)"')


@dataclass(frozen=True)
class Drawing:
    seq: int  # it is at least as new as this event
    html: str = ""
    parts: Mapping[str, str] | None = None  # of a region without a template: each key's JSON
    essence: object = None
    is_moving: bool = False

    def looks_like(self, other: "Drawing | None") -> bool:
        return other is not None and (self.html, self.parts) == (other.html, other.parts)

    @cached_property
    def inner_keys(self) -> list[str]:
        """Of the regions drawn within it. Users' text is escaped, so it cannot pass for one."""
        return [unescape(key) for key in _KEY.findall(self.html)[1:]]

    @cached_property
    def _whole(self) -> str:
        return json.dumps({"seq": self.seq, "html": self.html})

    def update_from(self, shown: "Drawing | None") -> str:
        """The JSON that brings a browser from what it shows to this."""
        if self.parts is None:
            return self._whole
        known = shown.parts if shown and shown.parts else {}
        changed = [
            f"{json.dumps(name)}: {part}"
            for name, part in self.parts.items()
            if known.get(name) != part
        ]
        return f'{{"seq": {self.seq}, "data": {{{", ".join(changed)}}}}}'


@dataclass(frozen=True)
class Subject:
    """One region, with its arguments, as one audience sees it."""

    key: str
    region: Region
    query: Query
    viewer: Viewer  # the audience's stand-in

    @classmethod
    def named(cls, key: str, viewer: Viewer) -> "Subject":
        name, _mark, arguments = key.partition("?")
        region = regions().get(name)
        stand_in = region.audience(viewer) if region else None
        if region is None or stand_in is None:
            raise Http404
        return cls(key, region, Query.parse(arguments), stand_in)

    def context(self) -> Context:
        return self.region.context(self.viewer, self.query)

    def html(self, context: Context) -> SafeString:
        assert self.region.template is not None
        viewer = self.viewer
        common: dict[str, Any] = {
            "region": self.key,
            "query": self.query,
            "viewer": viewer,
            "run": viewer.run,
            "design": viewer.run.design,
            "role": viewer.role,
            "files_url": files_url(viewer),
        }
        return render_to_string(self.region.template, {**common, **context})

    def draw(self, before: Drawing | None = None) -> Drawing:
        region, seq = self.region, self.viewer.run.last_seq
        essence = region.essence(self.viewer, self.query) if region.essence else None
        if before and essence is not None and essence == before.essence:
            return replace(before, seq=seq)
        context = self.context()
        is_moving = bool(region.every_s) and region.is_moving(context)
        if region.template is None:
            parts = {name: json.dumps(value) for name, value in context.items()}
            return Drawing(seq, "", parts, essence, is_moving)
        return Drawing(seq, self.html(context), None, essence, is_moving)
