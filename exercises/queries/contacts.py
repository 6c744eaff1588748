"""Who can reach whom."""

from typing import NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet

from exercises.charts import Link, Network, network
from exercises.models import Contact, CutLink, Design, Role, Run
from exercises.queries.prepared import prepared
from exercises.registry import activities


class Reach(NamedTuple):
    """A role that another may write to."""

    role_id: int
    name: str
    is_environment: bool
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
def _others(design_id: int, role_id: int) -> QuerySet[Role, tuple[int, str, bool, bool, bool]]:
    other = OuterRef("pk")
    listed = Contact.objects.filter(sender=role_id, recipient=other)
    cuts = CutLink.objects.filter(Q(first=role_id, second=other) | Q(first=other, second=role_id))
    roles = Role.objects.filter(design=design_id).exclude(pk=role_id)
    return roles.values_list("pk", "name", "is_environment", Exists(listed), Exists(cuts))


def contacts_of(role: Role, also_id: int | None = None) -> list[Reach]:
    """The roles that `role` may write to. The Environment Agent and everyone reach each other."""
    rules = {} if role.is_environment else _rules(role.design)
    reaches = []
    for other_id, name, is_environment, is_listed, is_cut in _others(role.design_id, role.pk):
        is_contact = rules.get((role.pk, other_id), is_listed or other_id == also_id)
        if is_contact or is_environment or role.is_environment:
            reaches.append(Reach(other_id, name, is_environment, is_cut))
    return reaches


def contact_diagram(design: Design, run: Run | None = None) -> Network:
    names = {role.pk: role.name for role in design.player_roles()}
    cuts = set(run.cut_links.values_list("first", "second")) if run else set()
    links = [
        Link(names[sender], names[recipient], is_cut=tuple(sorted((sender, recipient))) in cuts)
        for sender, recipient in sorted(_pairs_in_force(design))
    ]
    return network(list(names.values()), links)
