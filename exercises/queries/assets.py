from dataclasses import dataclass

from django.db.models import Q, QuerySet

from exercises.models import AssetType, Role, Run, Stock
from exercises.queries.prepared import prepared


@dataclass(frozen=True)
class Owned:
    asset_type: AssetType
    total: int
    at_hand: int


@dataclass(frozen=True)
class RoleAssets:
    owned: list[Owned]
    lent: list[Stock]
    received: list[Stock]


def stocks_in(run: Run) -> QuerySet[Stock]:
    return run.stocks.filter(count__gt=0).select_related("asset_type", "owner", "holder", "giver")


@prepared
def _held(role_id: int) -> QuerySet[Stock]:
    return Stock.objects.filter(holder=role_id).select_related("asset_type", "owner")


def held_by(role: Role) -> list[Stock]:
    """Emptied lots too."""
    return _held(role.pk)


def assets_of(run: Run, role: Role) -> RoleAssets:
    stocks = list(stocks_in(run).filter(Q(owner=role) | Q(holder=role)))
    at_hand = {stock.asset_type_id: stock.count for stock in stocks if stock.is_home}
    return RoleAssets(
        owned=[
            Owned(holding.asset_type, holding.count, at_hand.get(holding.asset_type_id, 0))
            for holding in role.holdings.select_related("asset_type")
        ],
        lent=[stock for stock in stocks if stock.holder_id != role.pk],
        received=[stock for stock in stocks if stock.owner_id != role.pk],
    )
