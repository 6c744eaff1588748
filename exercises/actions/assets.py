from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _

from exercises.actions.change import Change
from exercises.audience import role_key
from exercises.engine import ledger
from exercises.engine.refusal import Refusal
from exercises.models import Role, Stock


def held_stock(change: Change, stock_id: int) -> Stock:
    """A lot in the acting role's hands, as it stands under the run's lock."""
    held = change.run.stocks.filter(holder=change.require_play(), pk=stock_id)
    stock = held.select_related("asset_type", "owner", "holder").first()
    if stock is None:
        raise Refusal(_("You do not hold those assets."))
    return stock


def hand_over(change: Change, stock: Stock, recipient: Role, count: int) -> dict[str, Any]:
    """Move units of a `held_stock` and log it. Returns the event's payload."""
    lots = change.run.stocks.filter(asset_type=stock.asset_type_id, owner=stock.owner_id)
    before = {each.lot: each.count for each in lots}
    for lot, held in ledger.hand_over(before, stock.lot, recipient.pk, count).items():
        if held != before.get(lot):
            change.run.stocks.update_or_create(
                asset_type=stock.asset_type, **asdict(lot), defaults={"count": held}
            )
    payload = {
        "movement": stock.lot.movement_to(recipient.pk).value,
        "asset": stock.asset_type.name,
        "count": count,
        "owner": stock.owner.name,
        "from": stock.holder.name,
        "to": recipient.name,
    }
    concerned = (stock.owner_id, stock.holder_id, recipient.pk)
    change.append("assets.moved", payload, to=map(role_key, concerned))
    return payload
