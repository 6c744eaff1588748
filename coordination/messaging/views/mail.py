"""A role's mail."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.functional import SimpleLazyObject
from django.utils.safestring import mark_safe
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from coordination.messaging import queries
from coordination.messaging.actions import mail
from coordination.messaging.forms.mail import MessageForm, ReadForm, ReturnForm
from coordination.messaging.rows import row
from exercises.actions.change import Change
from exercises.engine.limits import MAX_TITLE_CHARS
from exercises.live.regions import each_role
from exercises.models import Event
from exercises.queries.access import Viewer
from exercises.routes import address
from exercises.views.guards import role_command, role_page
from exercises.views.pages import render_part, render_role
from exercises.views.submissions import command, number_in


def _rows(folder: queries.Folder, inbox_url: str, unread: set[int], opened: Event | None) -> str:
    language, opened_seq = get_language(), opened.seq if opened else None
    rows = [
        row(each, inbox_url, language, is_unread=each.seq in unread, is_open=each.seq == opened_seq)
        for each in folder.summaries
    ]
    return mark_safe("".join(rows))


def _mail_page(
    request: HttpRequest,
    viewer: Viewer,
    *,
    is_sent: bool = False,
    opened: Event | None = None,
    letters: Sequence[Event] = (),
    initial: dict[str, Any] | None = None,
    **context: Any,
) -> HttpResponse:
    """A page that is already on the mail names the folder that it shows, and gets only the rest."""
    held_folder = request.headers.get("Drillhall-Folder")
    before_seq = number_in(request, "before")
    needs_folder = bool(before_seq) or held_folder != ("sent" if is_sent else "inbox")
    inbox_url = address("inbox", viewer.run.pk, viewer.own_role.pk)
    folder = queries.Folder([], None)
    if needs_folder:
        folder = queries.folder(viewer, is_sent=is_sent, before_seq=before_seq)
    received = [each.seq for each in letters if each.payload["role_id"] != viewer.own_role.pk]
    received += [summary.seq for summary in folder.summaries if not is_sent]
    unread = queries.unread_among(viewer, received) if received else set()
    context |= {
        "inbox_url": inbox_url,
        "path": request.path,
        "query": request.GET,
        "is_sent": is_sent,
        "is_first_page": not before_seq,
        "rows": _rows(folder, inbox_url, unread, opened) if needs_folder else None,
        "older_than": folder.older_than,
        "unread": sorted(unread),
        "opened": opened,
        "initial": initial,
        "form": SimpleLazyObject(lambda: MessageForm(viewer, initial=initial)),
    }
    if held_folder is None:
        return render_role(request, viewer, "messaging/mail.html", **context)
    return render_part(request, viewer, "messaging/mail_parts.html", **context)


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
        initial=initial,
        answered_seq=seq,
    )


@role_page
def forward(request: HttpRequest, viewer: Viewer, seq: int) -> HttpResponse:
    message = queries.message(viewer, seq)
    initial = {**_continuing(message.event, _("Fwd:")), "is_forward": True}
    return _mail_page(request, viewer, opened=message.event, pane="compose", initial=initial)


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
        return f"{address('inbox', viewer.run.pk, viewer.own_role.pk)}{seq}/"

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
