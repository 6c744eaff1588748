"""Loads templates without the line breaks and indentation that lay them out for people.

Pages and pushes are smaller so, and text that keeps its line breaks does not gain the template's.
Only white space that a browser would ignore is dropped.
"""

import re

from django.template import Origin
from django.template.loaders import filesystem

_BLOCKS = (
    "article|aside|blockquote|body|dd|details|dialog|div|dl|dt|fieldset|form|h[1-4]|head|header"
    "|legend|li|main|nav|ol|option|p|section|summary|table|tbody|td|th|thead|tr|ul"
)
_KEPT = re.compile(r"(<pre\b.*?</pre>|<textarea\b.*?</textarea>)", re.DOTALL)
_BREAK = r"[ \t]*\n\s*"
_REST_OF_TAG = r"""(?:\{%.*?%\}|\{\{.*?\}\}|[^>])*+>"""
_BEFORE_BLOCK = re.compile(rf"{_BREAK}(?=</?(?:{_BLOCKS}|button)\b)(?!<button)")
_AFTER_BLOCK = re.compile(rf"(<(?:/?(?:{_BLOCKS})|button)\b{_REST_OF_TAG}){_BREAK}", re.DOTALL)
_AFTER_SPACED_LOGIC = re.compile(rf"((?<=\s)\{{% (?:if|with) [^%]*%\}}){_BREAK}")
_BEFORE_TAG_END = re.compile(rf"{_BREAK}(?=/?>)")


def _without_layout(source: str) -> str:
    source = _BEFORE_TAG_END.sub("", source)
    source = _AFTER_BLOCK.sub(r"\1", source)
    source = _BEFORE_BLOCK.sub("", source)
    source = _AFTER_SPACED_LOGIC.sub(r"\1", source)
    return re.sub(_BREAK, " ", source)


class Loader(filesystem.Loader):
    def get_contents(self, origin: Origin) -> str:
        parts = _KEPT.split(super().get_contents(origin))
        parts[::2] = map(_without_layout, parts[::2])
        return "".join(parts)
