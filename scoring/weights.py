"""A design's weights, and what its judges' comparisons make of them.

Roles are compared within their group, and groups with each other. A role's weight is the product.
Activities are compared with each other.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from django.utils.translation import gettext as _

from exercises.models import Design, Role
from exercises.registry import Activity, activities
from scoring.engine import ahp
from scoring.models import Judge, RoleWeight


def weight_key(role_id: int) -> str:
    return f"r{role_id}"


@dataclass(frozen=True)
class Level:
    """Things that are compared with each other."""

    title: str
    keys: list[str]
    names: list[str]

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return list(combinations(range(len(self.keys)), 2))

    def matrix(self, judge: Judge) -> ahp.Matrix:
        return ahp.reciprocal_matrix(self.keys, {(a, b): ratio for a, b, ratio in judge.ratios})

    def priorities(self, judges: Sequence[Judge]) -> ahp.Priorities:
        return ahp.priorities(ahp.combine([self.matrix(judge) for judge in judges]))


@dataclass(frozen=True)
class Hierarchy:
    top: Level  # the groups, and the roles that are in none
    groups: dict[str, Level]  # by the group's key in `top`
    activities: Level  # keyed by "a" and the activity's name

    @property
    def levels(self) -> list[Level]:
        return [
            level for level in (self.top, *self.groups.values(), self.activities) if level.pairs
        ]

    def activity_weights(self, judges: Sequence[Judge]) -> dict[str, float]:
        if not (judges and self.activities.pairs):
            return {}
        found = zip(self.activities.keys, self.activities.priorities(judges).weights, strict=True)
        return {key[1:]: float(weight) for key, weight in found}

    def weights(self, judges: Sequence[Judge]) -> dict[int, float]:
        weights = {}
        if judges and self.top.keys:
            for key, share in zip(self.top.keys, self.top.priorities(judges).weights, strict=True):
                group = self.groups.get(key, Level("", [key], [""]))
                for member, part in zip(group.keys, group.priorities(judges).weights, strict=True):
                    weights[int(member[1:])] = share * part
        return weights


def weightings(design: Design) -> list[RoleWeight]:
    """One for each players' role, unsaved where none has been set."""
    saved = RoleWeight.objects.filter(role__design=design).select_related("role").in_bulk()
    return [saved.get(role.pk) or RoleWeight(role=role) for role in design.player_roles()]


def weights_of(design: Design) -> dict[int, float]:
    stored = RoleWeight.objects.filter(role__design=design).values_list("role", "weight")
    return {role_id: weight for role_id, weight in stored if weight is not None}


def scored_activities(design: Design) -> list[Activity]:
    return [activity for activity in activities() if activity.scores.is_scored(design)]


def activity_weights_of(design: Design) -> dict[str, float]:
    return dict(design.activity_weights.values_list("activity", "weight"))


def hierarchy(design: Design) -> Hierarchy:
    members: dict[str, list[Role]] = {}
    top: dict[str, str] = {}
    for each in weightings(design):
        key = f"g{each.group}" if each.group else weight_key(each.role.pk)
        top[key] = each.group or each.role.name
        if each.group:
            members.setdefault(key, []).append(each.role)
    groups = {
        key: Level(top[key], [weight_key(role.pk) for role in roles], [role.name for role in roles])
        for key, roles in members.items()
    }
    title = _("Between groups") if groups else _("Between roles")
    scored = {f"a{each.name}": str(each.label) for each in scored_activities(design)}
    between = Level(_("Between activities"), list(scored), list(scored.values()))
    return Hierarchy(Level(title, list(top), list(top.values())), groups, between)
