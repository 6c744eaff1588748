"""Sending and reading mail."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.core.files import File
from django.utils.translation import gettext as _

from coordination.messaging import queries
from coordination.messaging.models import Delivery, Message
from exercises.actions import assets, rows, uploads
from exercises.actions.change import Change
from exercises.audience import role_key
from exercises.engine.refusal import Refusal, refusals_beside
from exercises.models import Event, Role, Upload
from exercises.queries.contacts import contacts_of


@dataclass(frozen=True)
class Consignment:
    """Units of one lot, for one of a message's recipients."""

    stock_id: int
    count: int
    recipient: Role
    field: str | None = None  # where a refusal is shown


def post(
    change: Change,
    type_: str,
    sender: Role,
    recipients: Sequence[Role],
    *,
    subject: str,
    body: str,
    files: Sequence[Upload] = (),
    **details: Any,
) -> Event:
    """Log a message and put it in its recipients' inboxes."""
    payload = {
        "role": sender.name,
        "role_id": sender.pk,
        "from": sender.name,
        "to": [role.name for role in recipients],
        "to_ids": [role.pk for role in recipients],
        "subject": subject,
        "body": body,
        "files": uploads.describe(files),
        "assets": [],
        "thread": change.run.last_seq + 1,
        **details,
    }
    event = change.append(type_, payload, to=[role_key(role.pk) for role in (sender, *recipients)])
    message = rows.insert(Message(event=event, sender=sender, thread_seq=payload["thread"]))
    if files:
        message.files.set(files)
    rows.insert_all([Delivery(message_id=event.pk, role_id=role.pk) for role in recipients])
    return event


def _require_reach(sender: Role, recipients: Sequence[Role], also_id: int | None) -> None:
    if not recipients:
        raise Refusal(_("Choose at least one recipient."), "to")
    reaches = {reach.role_id: reach for reach in contacts_of(sender, also_id)}
    for role in recipients:
        if role.pk not in reaches:
            raise Refusal(_("%(role)s is not among your contacts.") % {"role": role.name}, "to")
        if reaches[role.pk].is_cut:
            raise Refusal(_("The link to %(role)s is down.") % {"role": role.name}, "to")


def _hand_over(change: Change, consignment: Consignment) -> dict[str, Any]:
    with refusals_beside(consignment.field):
        stock = assets.held_stock(change, consignment.stock_id)
        return assets.hand_over(change, stock, consignment.recipient, consignment.count)


def send_message(
    change: Change,
    recipients: Sequence[Role],
    *,
    subject: str,
    body: str,
    files: Sequence["File[Any]"] = (),
    consignments: Sequence[Consignment] = (),
    parent_seq: int | None = None,
    is_forward: bool = False,
    alias: str = "",
) -> int:
    """Returns the message's sequence number. A role may answer whoever wrote to it."""
    sender = change.require_play()
    assert change.viewer is not None
    parent = None if parent_seq is None else queries.message(change.viewer, parent_seq)
    _require_reach(sender, recipients, parent.sender_id if parent else None)
    details: dict[str, Any] = {}
    if parent:
        details["thread"] = parent.thread_seq
        # An answer to an inject is addressed to its simulated sender.
        spoken_as = {parent.sender_id: parent.event.payload["from"]}
        details["addressed"] = [spoken_as.get(role.pk, role.name) for role in recipients]
        mark_read(change, [parent.event.seq])
    if alias and sender.is_environment:
        details["from"] = alias
    for consignment in consignments:
        if consignment.recipient not in recipients:
            reason = _("Assets can only go to a recipient of the message.")
            raise Refusal(reason, consignment.field)
    details["assets"] = [_hand_over(change, consignment) for consignment in consignments]

    stored = [uploads.store(file) for file in files]
    if parent and is_forward:
        original = parent.event.payload
        details["forwarded"] = original.get("forwarded") or {
            name: original[name] for name in ("from", "subject", "body")
        }
        stored += parent.files.all()
    event = post(
        change,
        "message.sent",
        sender,
        recipients,
        subject=subject,
        body=body,
        files=stored,
        **details,
    )
    return event.seq


def return_assets(change: Change, stock_id: int, count: int) -> int:
    """Send borrowed units back to their owner, who need not be a contact."""
    stock = assets.held_stock(change, stock_id)
    _require_reach(stock.holder, [stock.owner], also_id=stock.owner_id)
    moved = assets.hand_over(change, stock, stock.owner, count)
    subject = _("Returned: %(count)s × %(asset)s") % moved
    event = post(
        change,
        "message.sent",
        stock.holder,
        [stock.owner],
        subject=subject,
        body="",
        assets=[moved],
    )
    return event.seq


def mark_read(change: Change, seqs: Sequence[int]) -> None:
    role = change.require_seat()
    for delivery in queries.unread_deliveries(change.run.pk, role.pk, list(seqs)):
        delivery.is_read = True
        rows.update(delivery, "is_read")
        event = delivery.message.event
        payload = {"message": event.seq, "role": role.name, "subject": event.payload["subject"]}
        change.append("message.read", payload, to=[role_key(role.pk)])
