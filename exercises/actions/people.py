"""Who is in a run, and in which roles.

Every event here carries `person_id`, and sockets of that person are checked afresh on it.
"""

from collections.abc import Sequence

from django.utils import timezone
from django.utils.translation import gettext as _

from exercises.actions import rows
from exercises.actions.change import Change
from exercises.actions.log import changing
from exercises.audience import person_key, role_key
from exercises.engine.limits import MAX_NAME_CHARS, MAX_PEOPLE_PER_RUN
from exercises.engine.refusal import Refusal
from exercises.models import Person, Role, Run, Seat, User
from exercises.models.runs import new_token
from exercises.queries.people import pickable_roles


def _log(change: Change, type_: str, person: Person, role: Role | None = None) -> None:
    payload = {"person_id": person.pk, "name": person.name}
    audience = [person_key(person.pk)]
    if role:
        payload["role"] = role.name
        audience.append(role_key(role.pk))
    change.append(type_, payload, to=audience)


def _seat(change: Change, person: Person, role: Role) -> None:
    if Seat.objects.get_or_create(person=person, role=role)[1]:
        _log(change, "seat.taken", person, role)


def _admit(change: Change, name: str, user: User | None, token: str) -> Person:
    people = change.run.people
    if people.filter(is_removed=False).count() >= MAX_PEOPLE_PER_RUN:
        raise Refusal(_("This run is full: it holds %(n)s people.") % {"n": MAX_PEOPLE_PER_RUN})
    person = (people.filter(user=user).first() if user else None) or Person(run=change.run)
    if person.pk is None or person.is_removed:
        namesakes = set(
            people.filter(is_removed=False, name__startswith=name).values_list("name", flat=True)
        )
        if name in namesakes:
            name = f"{name[: MAX_NAME_CHARS - 7]} ({len(namesakes) + 1})"
        person.name, person.user, person.token, person.is_removed = name, user, token, False
        person.save()
        _log(change, "person.joined", person)
    return person


def join(run: Run, *, name: str, user: User | None, role: Role | None, token: str) -> Person:
    """Join from the join page. The token is fixed beforehand, so that a retry joins once."""
    with changing(run.pk) as change:
        people = change.run.people
        known = people.filter(user=user).first() if user else people.filter(token=token).first()
        if known and known.is_removed:
            raise Refusal(_("You were removed from this run. Ask the facilitator to add you."))
        if known:
            return known
        change.run.clock.require_not_ended()
        if change.run.joining == Run.Joining.CLOSED:
            raise Refusal(_("Joining is closed. Ask the facilitator to add you."))
        if role and role not in pickable_roles(change.run):
            raise Refusal(
                _("Someone has just taken %(role)s. Choose another role.") % {"role": role.name},
                "role",
            )
        person = _admit(change, name, user, new_token() if user else token)
        if role:
            _seat(change, person, role)
        return person


def add_person(change: Change, *, name: str, user: User | None, roles: Sequence[Role]) -> int:
    change.require_control()
    person = _admit(change, name, user, new_token())
    for role in roles:
        _seat(change, person, role)
    return person.pk


def map_person(change: Change, person: Person, role: Role) -> None:
    change.require_control()
    if not change.run.people.filter(pk=person.pk, is_removed=False).exists():
        raise Refusal(_("%(name)s has been removed from this run.") % {"name": person.name})
    _seat(change, person, role)


def unmap_person(change: Change, person: Person, role: Role) -> None:
    change.require_control()
    if Seat.objects.filter(person=person, role=role).delete()[0]:
        _log(change, "seat.left", person, role)


def revoke_link(change: Change, person: Person) -> None:
    """Shut out every browser that holds this guest's seat, and make a new link to it."""
    change.require_control()
    person.token = new_token()
    person.save(update_fields=["token"])
    _log(change, "person.revoked", person)


def remove_person(change: Change, person: Person) -> None:
    change.require_control()
    person.seats.all().delete()
    person.is_removed, person.token = True, new_token()
    person.save(update_fields=["is_removed", "token"])
    _log(change, "person.removed", person)


def mark_seen(person_ids: Sequence[int]) -> None:
    """Presence is a hint for the roster, not part of the record, so it is not logged."""
    rows.update_all(Person, person_ids, "last_seen_at", timezone.now())
