"""A role's mail."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.safestring import mark_safe
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from coordination.messaging import queries
from coordination.messaging.actions import mail
from coordination.messaging.forms.mail import MessageForm, ReadForm, ReturnForm
from coordination.messaging.rows import row
from exercises.actions.log import Change
from exercises.engine.limits import MAX_TITLE_CHARS
from exercises.live.regions import each_role
from exercises.models import Event
from exercises.queries.access import Viewer
from exercises.routes import address
from exercises.views.guards import role_command, role_page
from exercises.views.pages import render_role
from exercises.views.submissions import command, number_in


def _mail_page(
    request: HttpRequest,
    viewer: Viewer,
    *,
    is_sent: bool = False,
    opened: Event | None = None,
    letters: Sequence[Event] = (),
    **context: Any,
) -> HttpResponse:
    before_seq = number_in(request, "before")
    folder = queries.folder(viewer, is_sent=is_sent, before_seq=before_seq)
    shown_seqs = [summary.seq for summary in folder.summaries] + [each.seq for each in letters]
    unread = queries.unread_among(viewer, shown_seqs)
    inbox_url = address("inbox", viewer.run.pk, viewer.own_role.pk)
    language, opened_seq = get_language(), opened.seq if opened else None
    rows = [
        row(each, inbox_url, language, is_unread=each.seq in unread, is_open=each.seq == opened_seq)
        for each in folder.summaries
    ]
    return render_role(
        request,
        viewer,
        "messaging/mail.html",
        is_sent=is_sent,
        is_first_page=not before_seq,
        rows=mark_safe("".join(rows)),
        older_than=folder.older_than,
        unread=sorted(unread),
        opened=opened,
        **context,
    )


def _continuing(parent: Event, prefix: str) -> dict[str, Any]:
    subject = parent.payload["subject"]
    if not subject.startswith(prefix):
        subject = f"{prefix} {subject}"[:MAX_TITLE_CHARS]
    return {"parent": parent.seq, "subject": subject}


@role_page
def inbox(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return _mail_page(request, viewer)


@role_page
def sent(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return _mail_page(request, viewer, is_sent=True)


@role_page
def compose(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return _mail_page(
        request,
        viewer,
        pane="compose",
        form=MessageForm(viewer),
        chosen_id=number_in(request, "to"),
        offers_assets="assets" in request.GET,
    )


@role_page
def thread(request: HttpRequest, viewer: Viewer, seq: int) -> HttpResponse:
    conversation = queries.conversation(each_role(viewer) or viewer, seq)
    initial = _continuing(conversation.opened, _("Re:"))
    initial["parent"] = conversation.answered.seq
    if not conversation.is_own and viewer.own_role.is_environment:
        injects = [event for event in conversation.events if event.type == "inject.sent"]
        initial["alias"] = injects[0].payload["from"] if injects else ""
    return _mail_page(
        request,
        viewer,
        is_sent=conversation.is_own,
        opened=conversation.opened,
        letters=conversation.events,
        pane="thread",
        form=MessageForm(viewer, initial=initial),
        answered_seq=seq,
    )


@role_page
def forward(request: HttpRequest, viewer: Viewer, seq: int) -> HttpResponse:
    message = queries.message(viewer, seq)
    initial = {**_continuing(message.event, _("Fwd:")), "is_forward": True}
    form = MessageForm(viewer, initial=initial)
    return _mail_page(request, viewer, opened=message.event, pane="compose", form=form)


@role_command
def send(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    def act(change: Change, data: dict[str, Any]) -> str:
        seq = mail.send_message(
            change,
            list(data["to"]),
            subject=data["subject"],
            body=data["body"],
            files=data["attachments"],
            consignments=data["consignments"],
            parent_seq=data["parent"],
            is_forward=data["is_forward"],
            alias=data["alias"],
        )
        return reverse("thread", args=[viewer.run.pk, viewer.own_role.pk, seq])

    return command(request, viewer, MessageForm(viewer, request.POST, request.FILES), act)


@role_command
def read(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    form = ReadForm(request.POST)
    return command(request, viewer, form, lambda change, data: mail.mark_read(change, data["seqs"]))


@role_command
def give_back(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    def act(change: Change, data: dict[str, Any]) -> None:
        mail.return_assets(change, data["stock"], data["count"])

    return command(request, viewer, ReturnForm(request.POST), act)
