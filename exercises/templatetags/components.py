"""The page components, built into every template."""

from collections.abc import Mapping
from datetime import datetime
from functools import cache, lru_cache
from typing import Any
from urllib.parse import urlencode

from django import template
from django.conf import settings
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from exercises import charts
from exercises.engine.clock import format_offset
from exercises.live.drawing import Subject
from exercises.live.regions import region_key
from exercises.models import Run, User
from exercises.registry import Section, SiteLink, activities

register = template.Library()
register.filter("initials", charts.initials)


def fragment_key(key: str, prefix: str, version: int) -> str:
    return f"{get_language()}:{key}"


@register.simple_tag
@cache
def icon(name: str) -> SafeString:
    """A decoration: the words beside it, or an aria-label, carry the meaning."""
    return format_html(
        '<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>',
        static("img/icons.svg"),
        name,
    )


@register.simple_block_tag  # type: ignore[untyped-decorator,attr-defined,unused-ignore]
def empty_state(content: str, symbol: str, title: str) -> SafeString:
    return format_html(
        '<div class="empty">{}<p class="empty-title">{}</p>{}</div>', icon(symbol), title, content
    )


@register.simple_tag
def site_links(user: Any) -> list[SiteLink]:
    links = (link for activity in activities() for link in activity.pages.site_links)
    return [link for link in links if isinstance(user, User) and link.is_shown(user)]


@register.simple_tag
def tile_server() -> dict[str, str]:
    return {"url": settings.TILE_URL, "credit": settings.TILE_CREDIT}


@register.simple_tag
def chart(figure: Any, label: str = "") -> SafeString:
    return render_to_string(figure.template, {"chart": figure, "label": label})


@register.simple_tag(takes_context=True)
def section(context: template.Context, part: Section) -> SafeString:
    """An activity's part of a page. It sees the page's context as well as its own."""
    assert context.template is not None
    with context.update(dict(part.context)):
        return context.template.engine.get_template(part.template).render(context)


@register.simple_tag(takes_context=True)
def region(context: template.Context, name: str, **arguments: Any) -> SafeString:
    """A live part of the page. It sees its arguments, and nothing else of the page's context."""
    subject = Subject.named(region_key(name, arguments), context["viewer"])
    return subject.html(subject.context())


@register.simple_tag
def with_query(query: Mapping[str, Any], **changes: Any) -> str:
    """A link to the same page. Django's own tag needs a request, which a region has not."""
    wanted = {**dict(query.items()), **changes}
    return "?" + urlencode({name: value for name, value in wanted.items() if value is not None})


@register.simple_tag
@lru_cache(maxsize=64)
def qr_code(text: str) -> SafeString:
    import segno

    code = segno.make_qr(text, error="m")
    svg = code.svg_inline(omitsize=True, light="#fff", border=3, svgclass="qr", title=_("QR code"))
    return mark_safe(svg)


@register.simple_tag
def script_texts() -> dict[str, str]:
    """What the pages' scripts say, so that it is translated with everything else."""
    return {
        "behind": _("Drillhall is {n} s behind, and is catching up. Nothing is lost."),
        "online": _("Live"),
        "offline": _("Offline"),
        "ready": _("Not started"),
        "running": _("Running"),
        "paused": _("Paused"),
        "ended": _("Ended"),
        "clock.outage": _(
            "Drillhall was down. The clock is stopped until the facilitator restarts it."
        ),
        "clock.caught_up": _("The clock has jumped on over the outage. Overdue messages follow."),
        "unshown": _("This attachment cannot be shown. Reload the page to try again."),
        "play": _("Play"),
        "wayOut": _("Nearest open exit: {metres} m"),
        "wayByStairs": _("To the exit by the stairs: {metres} m to them"),
        "noWayOut": _("No open exit can be reached from here."),
        "takeStairs": _("Take the stairs: {name}"),
        "casualty": _("Found: {name}"),
        "shutoff": _("Shut off: {name}"),
        "barriersLeft": _("Set a barrier ({n} left)"),
        "planSize": _("That makes it {width} m by {depth} m."),
        "planImplausible": _("That is unlikely for a building: check the units and the layers."),
        "newFloor": _("Floor {n}"),
        "pause": _("Pause"),
        "copied": _("Copied."),
        "unreachable": _("Drillhall cannot be reached. Nothing you typed is lost: try again."),
        "queued": _("Not sent yet. Keep this page open: it goes as soon as you are back online."),
        "stayed": _("You are offline. That page will open once you are back."),
        "tooLarge": _("{name} is larger than {mb} MB."),
        "notANumber": _("That is not a number."),
        "tooMany": _("Attach at most {n} files."),
        "strike": _("A second strike: {table} has lost {count}."),
        "newMail": _("New from {from}: {subject}"),
    }


@register.filter
def offset(seconds: int) -> str:
    return format_offset(seconds)


@register.filter
def exercise_time(milliseconds: int) -> str:
    return format_offset(milliseconds // 1000)


@register.filter
def duration(milliseconds: float | None) -> str:
    if milliseconds is None:
        return "–"
    minutes, seconds = divmod(round(milliseconds / 1000), 60)
    if minutes >= 60:
        return _("%(h)s\u00a0h %(min)s\u00a0min") % {"h": minutes // 60, "min": minutes % 60}
    if minutes:
        return _("%(min)s\u00a0min %(s)s\u00a0s") % {"min": minutes, "s": seconds}
    return _("%(s)s s") % {"s": seconds}


@register.filter
def local_time(moment: datetime | None, style: str = "time") -> str:
    """Written in UTC; the page's script rewrites it in the viewer's zone."""
    if moment is None:
        return ""
    fallback = moment.strftime("%H:%M:%S UTC" if style == "time" else "%Y-%m-%d %H:%M UTC")
    stamp = moment.isoformat(timespec="milliseconds")
    return format_html('<time datetime="{}" data-style="{}">{}</time>', stamp, style, fallback)


@register.filter
def due_at(run: Run, offset_s: int | None) -> datetime | None:
    return None if offset_s is None else run.clock.due_at(offset_s * 1000)


@register.filter
def trim(number: float) -> str:
    return f"{number:,.6f}".rstrip("0").rstrip(".")
