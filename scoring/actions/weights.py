"""Writing a design's weights and judgements. Callers hold an `editable_exercise`."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

from django.utils.translation import gettext as _

from exercises.actions.design import editing
from exercises.engine.limits import MAX_NAME_CHARS
from exercises.engine.refusal import Refusal
from exercises.engine.text import name_key, shorten
from exercises.models import Design
from exercises.registry import Document
from scoring.engine.weight_files import Judgements, read_weights
from scoring.models import Judge, RoleWeight
from scoring.weights import activity_weights_of, hierarchy, weight_key

MAX_JUDGES = 30


def set_weights(design: Design, by_role_id: Mapping[int, Mapping[str, Any]]) -> None:
    """Each role's entry may hold a `weight`, a `group` or both."""
    with editing(design):
        for role_id, values in by_role_id.items():
            RoleWeight.objects.update_or_create(role_id=role_id, defaults=dict(values))


def set_activity_weights(design: Design, by_name: Mapping[str, float | None]) -> None:
    with editing(design):
        design.activity_weights.filter(activity__in=by_name).delete()
        for name, weight in by_name.items():
            if weight is not None:
                design.activity_weights.create(activity=name, weight=weight)


def save_judge(judge: Judge, ratios: Mapping[tuple[str, str], float]) -> None:
    with editing(judge.design):
        if judge.pk is None and judge.design.judges.count() >= MAX_JUDGES:
            raise Refusal(_("An exercise can have at most %(n)s judges.") % {"n": MAX_JUDGES})
        judge.ratios = [[first, second, ratio] for (first, second), ratio in ratios.items()]
        judge.save()


def delete_judge(judge: Judge) -> None:
    judge.delete()


def adopt_judged_weights(design: Design) -> None:
    tree, judges = hierarchy(design), list(design.judges.all())
    weights = tree.weights(judges)
    if not weights:
        raise Refusal(_("Add a judge first."))
    set_weights(design, {role_id: {"weight": round(w, 6)} for role_id, w in weights.items()})
    set_activity_weights(design, {n: round(w, 6) for n, w in tree.activity_weights(judges).items()})


def _known(names: Sequence[str], known: Mapping[str, Any], file_name: str) -> list[Any]:
    if strangers := [name for name in names if name_key(name) not in known]:
        reason = _("%(file)s names %(names)s, which this exercise does not have.")
        raise Refusal(reason % {"file": file_name, "names": ", ".join(strangers)})
    return [known[name_key(name)] for name in names]


def import_weights(design: Design, data: bytes, file_name: str) -> Judge | None:
    """A list sets the weights. A matrix becomes a judge, who is returned."""
    found = read_weights(data, file_name)
    if not isinstance(found, Judgements):
        role_ids = _known(
            list(found), dict(design.player_roles().values_list("key", "pk")), file_name
        )
        set_weights(
            design, {pk: {"weight": w} for pk, w in zip(role_ids, found.values(), strict=True)}
        )
        return None
    for level in hierarchy(design).levels:
        known = {name_key(name): key for name, key in zip(level.names, level.keys, strict=True)}
        if set(map(name_key, found.names)) == set(known):
            keys = _known(found.names, known, file_name)
            pairs = combinations(range(len(keys)), 2)
            judge = Judge(design=design, name=shorten(file_name, MAX_NAME_CHARS))
            save_judge(judge, {(keys[i], keys[j]): float(found.matrix[i, j]) for i, j in pairs})
            return judge
    reason = _(
        "%(file)s compares %(names)s. A matrix must compare all the groups, all the roles of one "
        "group or, with no groups, all the roles."
    )
    raise Refusal(reason % {"file": file_name, "names": ", ".join(found.names)})


def _rekeyed(ratios: Sequence[Sequence[Any]], roles: Mapping[str, str]) -> list[list[Any]]:
    """With each role's key replaced; comparisons with a deleted role are dropped."""
    kept = []
    for first, second, ratio in ratios:
        keys = [roles.get(key) if key.startswith("r") else key for key in (first, second)]
        if None not in keys:
            kept.append([*keys, ratio])
    return kept


def dump_weights(design: Design) -> Document:
    stored = RoleWeight.objects.filter(role__design=design).order_by("role_id")
    by_name = {weight_key(role.pk): f"r{role.name}" for role in design.player_roles()}
    return {
        "activity_weights": activity_weights_of(design),
        "weights": [list(row) for row in stored.values_list("role__name", "weight", "group")],
        "judges": [
            {"name": judge.name, "ratios": _rekeyed(judge.ratios, by_name)}
            for judge in design.judges.all()
        ],
    }


def load_weights(design: Design, document: Document) -> None:
    role_ids = dict(design.roles.values_list("name", "pk"))
    RoleWeight.objects.bulk_create(
        RoleWeight(role_id=role_ids[name], weight=weight, group=group)
        for name, weight, group in document.get("weights", [])
    )
    set_activity_weights(design, document.get("activity_weights", {}))
    by_id = {f"r{name}": weight_key(role_id) for name, role_id in role_ids.items()}
    for judge in document.get("judges", []):
        design.judges.create(name=judge["name"], ratios=_rekeyed(judge["ratios"], by_id))
