from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from exercises.models import Person, Role, Run, Seat
from exercises.queries.access import Viewer
from exercises.queries.prepared import prepared
from exercises.registry import activities

_ONLINE_FOR = timedelta(seconds=12)  # a little over two heartbeats


@dataclass(frozen=True)
class Attendee:
    person: Person
    roles: list[Role]
    is_online: bool


@dataclass(frozen=True)
class Roster:
    people: list[Attendee]
    by_role: list[tuple[Role, list[Attendee]]]

    @property
    def waiting(self) -> list[Attendee]:
        return [attendee for attendee in self.people if not attendee.roles]


def is_online(person: Person) -> bool:
    return person.last_seen_at is not None and person.last_seen_at > timezone.now() - _ONLINE_FOR


def roster(run: Run) -> Roster:
    roles = {role.pk: role for role in run.design.roles.all()}
    people = {
        person.pk: Attendee(person, [], is_online(person))
        for person in run.people.filter(is_removed=False)
    }
    holders: dict[int, list[Attendee]] = {role_id: [] for role_id in roles}
    seats = Seat.objects.filter(person__run=run).order_by("person_id", "role_id")
    for person_id, role_id in seats.values_list("person", "role"):
        if attendee := people.get(person_id):
            attendee.roles.append(roles[role_id])
            holders[role_id].append(attendee)
    return Roster(list(people.values()), [(role, holders[role.pk]) for role in roles.values()])


def player_names(role: Role) -> list[str]:
    return list(role.seats.values_list("person__name", flat=True))


@prepared
def roles_of(design_id: int) -> QuerySet[Role]:
    return Role.objects.filter(design=design_id)


@prepared
def roles_among(design_id: int, role_ids: list[int]) -> QuerySet[Role]:
    return Role.objects.filter(design=design_id, pk__in=role_ids)


def pickable_roles(run: Run) -> list[Role]:
    """The roles that someone joining may take without asking."""
    if run.joining == Run.Joining.ANY_ROLE:
        return list(run.design.player_roles())
    if run.joining == Run.Joining.FREE_ROLE:
        return list(run.design.player_roles().filter(seats=None))
    return []


@prepared
def _held_roles(person_id: int) -> QuerySet[Role]:
    return Role.objects.filter(seats__person=person_id)


def switchable_roles(viewer: Viewer) -> list[Role]:
    """The roles that a viewer can look through, if there are several."""
    if viewer.is_staff:
        roles = roles_of(viewer.run.design_id)
    else:
        roles = _held_roles(viewer.person.pk) if viewer.person else []
    return roles if len(roles) > 1 else []


def waiting_counts(roles: Sequence[Role]) -> Counter[int]:
    """How much awaits each role's attention, by its id."""
    waiting: Counter[int] = Counter()
    for activity in activities():
        waiting.update(activity.pages.waiting_by_role_id(roles))
    return waiting
