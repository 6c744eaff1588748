"""Who can reach whom."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Q, QuerySet

from exercises.charts import Link, Network, network
from exercises.models import Contact, CutLink, Design, Role, Run
from exercises.queries.people import roles_of
from exercises.queries.prepared import prepared
from exercises.registry import activities


@dataclass(frozen=True)
class Reach:
    role: Role
    is_cut: bool


def contact_pairs(design: Design) -> set[tuple[int, int]]:
    return set(Contact.objects.filter(sender__design=design).values_list("sender", "recipient"))


def _rules(design: Design) -> dict[tuple[int, int], bool]:
    return {
        pair: ruled for each in activities() for pair, ruled in each.contact_rules(design).items()
    }


def _pairs_in_force(design: Design) -> set[tuple[int, int]]:
    rules = _rules(design)
    return {pair for pair in contact_pairs(design) | set(rules) if rules.get(pair, True)}


def isolated_roles(design: Design) -> list[Role]:
    """Roles that no other can write to, and that can write to no other."""
    roles = list(design.player_roles())
    linked = {end for pair in _pairs_in_force(design) for end in pair}
    return [role for role in roles if role.pk not in linked] if len(roles) > 1 else []


@prepared
def _listed_ids(role_id: int) -> QuerySet[Contact, int]:
    return Contact.objects.filter(sender=role_id).order_by().values_list("recipient", flat=True)


@prepared
def _cuts_of(role_id: int) -> QuerySet[CutLink, tuple[int, int]]:
    return CutLink.objects.filter(Q(first=role_id) | Q(second=role_id)).values_list(
        "first", "second"
    )


def contacts_of(
    role: Role, also_id: int | None = None, among: Sequence[Role] | None = None
) -> list[Reach]:
    """The roles that `role` may write to. The Environment Agent and everyone reach each other."""
    listed_ids = {also_id, *_listed_ids(role.pk)}
    cut_ids = {end for ends in _cuts_of(role.pk) for end in ends}
    rules = {} if role.is_environment else _rules(role.design)
    reaches = []
    for other in roles_of(role.design_id) if among is None else among:
        is_always_open = role.is_environment or other.is_environment
        is_open = is_always_open or rules.get((role.pk, other.pk), other.pk in listed_ids)
        if is_open and other.pk != role.pk:
            reaches.append(Reach(other, other.pk in cut_ids))
    return reaches


def contact_diagram(design: Design, run: Run | None = None) -> Network:
    names = {role.pk: role.name for role in design.player_roles()}
    cuts = set(run.cut_links.values_list("first", "second")) if run else set()
    links = [
        Link(names[sender], names[recipient], is_cut=tuple(sorted((sender, recipient))) in cuts)
        for sender, recipient in sorted(_pairs_in_force(design))
    ]
    return network(list(names.values()), links)
