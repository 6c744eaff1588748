"""The live parts of a role's mail, and of the staff's view of the injects."""

from functools import lru_cache

from django.core.paginator import Paginator
from django.db.models import Q
from django.template.loader import render_to_string
from django.utils.safestring import mark_safe
from django.utils.translation import get_language

from coordination.messaging import queries
from coordination.messaging.checks import explained
from coordination.messaging.engine.delivery import is_endex
from coordination.messaging.models import Inject
from exercises.live.regions import (
    Context,
    Query,
    Region,
    each_role,
    once_for_each,
    staff,
    told_or_not,
)
from exercises.models import Event
from exercises.queries.access import Viewer
from exercises.queries.assets import held_by
from exercises.queries.contacts import Reach, contacts_of
from exercises.regions import CONTACT_EVENTS
from exercises.routes import address

INJECTS_PER_PAGE = 100
_UPCOMING_SHOWN = 4
_WAITING_SHOWN = 3
_NEWS_SHOWN = 2
_MAIL = ("message.sent", "inject.sent")


def _thread(viewer: Viewer, query: Query) -> Context:
    return {
        "thread": queries.conversation(viewer, query.number("message")).events,
        "read_url": address("read", viewer.run.pk, viewer.own_role.pk),
    }


def _is_in_thread(event: Event, viewer: Viewer, query: Query) -> bool:
    return event.payload["thread"] == query.number("thread") and viewer.audiences.admits(
        event.audience
    )


@once_for_each
def _reaches(viewer: Viewer, answered_seq: int) -> list[Reach]:
    if not answered_seq:
        return contacts_of(viewer.own_role)
    writer_id = queries.conversation(viewer, answered_seq).answered.payload["role_id"]
    return contacts_of(viewer.own_role, writer_id)


@lru_cache(maxsize=4096)
def _choice(reach: Reach, is_chosen: bool, language: str) -> str:
    """Remembered, since every open message lists up to a hundred."""
    return render_to_string("messaging/recipient.html", {"reach": reach, "is_chosen": is_chosen})


def _recipients(viewer: Viewer, query: Query) -> Context:
    answered_seq = query.number("answers")
    chosen_ids, speaker = [query.number("to")], ""
    if answered_seq:
        conversation = queries.conversation(viewer, answered_seq)
        chosen_ids, speaker = conversation.reply_to_ids, conversation.speaker
    choices, language = [], get_language()
    for reach in _reaches(viewer, answered_seq):
        shown = reach._replace(name=speaker) if reach.is_environment and speaker else reach
        choices.append(_choice(shown, reach.role_id in chosen_ids, language))
    return {"choices": mark_safe("".join(choices))}


def _consignments(viewer: Viewer, query: Query) -> Context:
    stocks = [stock for stock in held_by(viewer.own_role) if stock.count]
    return {"stocks": stocks, "reaches": _reaches(viewer, query.number("answers"))}


def _is_mine_or_of_contacts(event: Event, viewer: Viewer, query: Query) -> bool:
    return event.type != "assets.moved" or viewer.audiences.admits(event.audience)


def _board(viewer: Viewer, query: Query) -> Context:
    design = viewer.run.design
    page = Paginator(queries.injects_of(design), INJECTS_PER_PAGE).get_page(query.get("page"))
    return {"page": page, "injects": explained(design, list(page))}


def _replies(viewer: Viewer, query: Query) -> Context:
    environment = viewer.run.design.roles.get(is_environment=True)
    unanswered = queries.unread_by_role_id([environment]).get(environment.pk, 0)
    return {"environment": environment, "unanswered": unanswered}


def _cues(viewer: Viewer, query: Query) -> Context:
    latest_news = queries.public_news(viewer.run, 1)
    return {
        "cued": queries.injects_of(viewer.run.design).filter(state=Inject.State.CUED),
        "is_endex": any(is_endex(event.payload["subject"]) for event in latest_news),
    }


def _upcoming(viewer: Viewer, query: Query) -> Context:
    upcoming = queries.upcoming_injects(viewer.run.design)
    is_timed = Q(state=Inject.State.PENDING, offset_s__isnull=False)
    # Apart, so that held injects never hide those about to go.
    shown = [
        *upcoming.filter(is_timed)[:_UPCOMING_SHOWN],
        *upcoming.exclude(is_timed)[:_WAITING_SHOWN],
    ]
    return {"injects": explained(viewer.run.design, shown), "remaining": upcoming.count()}


def _news(viewer: Viewer, query: Query) -> Context:
    return {"news": queries.public_news(viewer.run, _NEWS_SHOWN)}


REGIONS = [
    Region("mail.thread", "messaging/thread.html", each_role, _MAIL, _thread, _is_in_thread),
    Region(
        "mail.recipients",
        "messaging/recipients.html",
        each_role,
        CONTACT_EVENTS,
        _recipients,
        concerns=told_or_not,
    ),
    Region(
        "mail.assets",
        "messaging/consignments.html",
        each_role,
        ["assets.moved", *CONTACT_EVENTS],
        _consignments,
        concerns=_is_mine_or_of_contacts,
    ),
    Region("inject.board", "messaging/inject_board.html", staff, ["inject.", "clock."], _board),
    Region(
        "inject.replies",
        "messaging/replies.html",
        staff,
        ["message.", "inject.sent"],
        _replies,
        rest_s=0.5,
    ),
    Region("inject.cues", "messaging/cues.html", staff, ["inject."], _cues),
    Region("inject.upcoming", "messaging/upcoming.html", staff, ["inject."], _upcoming),
    Region("inject.news", "messaging/news.html", staff, ["inject.sent"], _news),
]
