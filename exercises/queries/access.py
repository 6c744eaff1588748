"""Fetch and authorise in one call. What a viewer may not see does not exist for them."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.contrib.sessions.backends.base import SessionBase
from django.core.exceptions import PermissionDenied
from django.db.models import Exists, Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from exercises.audience import EVERYONE, Audiences, person_key, role_key
from exercises.models import Event, Exercise, Person, Role, Run, Seat, User
from exercises.queries.prepared import first_of, prepared

SEAT_TOKENS = "seat_tokens"  # session key: run id to the token of the guest in that run


@dataclass(frozen=True)
class Viewer:
    """Someone looking at a run: as staff, through one role, or while waiting for a role."""

    run: Run
    user: User | None
    person: Person | None
    role: Role | None
    is_staff: bool
    is_seated: bool = False
    # Answers kept for the length of one page or one drawing. See exercises.live.regions.
    memory: dict[Any, Any] = field(default_factory=dict, compare=False, repr=False)

    @property
    def identity(self) -> Hashable:
        """Equal for viewers of a run who are shown the same."""
        account = self.user and (self.user.pk, self.user.kind)
        person_id = self.person and self.person.pk
        role_id = self.role and self.role.pk
        return account, person_id, role_id, self.is_staff, self.is_seated

    @property
    def may_control(self) -> bool:
        return self.is_staff and self.user is not None and self.user.may_facilitate

    @property
    def may_evaluate(self) -> bool:
        return self.is_staff and self.user is not None and self.user.may_evaluate

    @property
    def may_act(self) -> bool:
        """False for staff who only look through a role."""
        if self.role is None:
            return False
        return self.is_seated or (self.role.is_environment and self.may_control)

    @property
    def own_role(self) -> Role:
        if self.role is None:
            raise Http404
        return self.role

    @property
    def name(self) -> str:
        who = self.person or self.user
        return who.name if who else ""

    @cached_property
    def audiences(self) -> Audiences:
        if self.is_staff and self.role is None:
            return Audiences(sees_all=True)
        keys = {EVERYONE}
        if self.role:
            keys.add(role_key(self.role.pk))
        if self.person:
            keys.add(person_key(self.person.pk))
        return Audiences(frozenset(keys))

    def events(self) -> QuerySet[Event]:
        return Event.objects.filter(self.audiences.condition(), run=self.run)


def exercises_for(user: User | None) -> QuerySet[Exercise]:
    exercises = Exercise.objects.select_related("design", "owner")
    if user is None or not user.is_staff:
        return exercises.none()
    if user.is_admin:
        return exercises
    return exercises.filter(Q(owner=user) | Q(pk__in=user.shared_exercises.values("pk")))


def editable_exercise(user: User, exercise_id: int) -> Exercise:
    if not user.may_facilitate:
        raise Http404
    return get_object_or_404(exercises_for(user), pk=exercise_id)


def may_dispose_of(user: User, exercise: Exercise) -> bool:
    """Sharing and deleting stay with the owner and admins."""
    return user.is_admin or (user.may_facilitate and exercise.owner_id == user.pk)


def require_evaluator(user: User | None) -> User:
    """Of someone already known to be on the exercise's staff."""
    if user is None or not user.may_evaluate:
        raise PermissionDenied(_("Only an evaluator or facilitator of this exercise can do that."))
    return user


@prepared
def _staffed(user_id: int, exercise_id: int) -> QuerySet[Exercise, int]:
    is_theirs = Q(owner=user_id) | Q(shared_with=user_id)
    return Exercise.objects.filter(is_theirs, pk=exercise_id).values_list("pk", flat=True)


def is_staff_of(user: User | None, run: Run) -> bool:
    if user is None or not user.is_staff:
        return False
    return user.is_admin or bool(_staffed(user.pk, run.exercise_id))


def attendances(user: User | None, session: SessionBase) -> QuerySet[Person]:
    """This browser's person in each run that it has joined."""
    is_me = Q(token__in=session.get(SEAT_TOKENS, {}).values(), user=None)
    if user:
        is_me |= Q(user=user)
    return Person.objects.filter(is_me, is_removed=False)


@prepared
def _runs(run_id: int) -> QuerySet[Run]:
    return Run.objects.select_related("design").filter(pk=run_id)


def read_run(run_id: int) -> Run | None:
    return first_of(_runs(run_id))


@prepared
def _people(run_id: int, token: str | None, user_id: int | None) -> QuerySet[Person]:
    # Two whole conditions, so that each is found by its own index.
    is_me = Q(run=run_id, token=token, user=None) | Q(run=run_id, user=user_id)
    return Person.objects.filter(is_me, is_removed=False).order_by("-pk")


@prepared
def _roles(design_id: int, role_id: int, person_id: int | None) -> QuerySet[Role]:
    seats = Seat.objects.filter(role=role_id, person=person_id)
    return Role.objects.filter(design=design_id, pk=role_id).annotate(is_seated=Exists(seats))


@prepared
def _guest_seats(token: str, role_id: int) -> QuerySet[Seat]:
    seats = Seat.objects.select_related("person", "role__design__run").order_by()
    return seats.filter(
        role=role_id, person__token=token, person__user=None, person__is_removed=False
    )


def find_viewer(
    user: User | None, session: SessionBase, run_id: int, role_id: int | None = None
) -> Viewer:
    token = session.get(SEAT_TOKENS, {}).get(str(run_id))
    if user is None and token and role_id:  # most of any room, so found by one query
        seat = first_of(_guest_seats(token, role_id))
        if seat is None or seat.person.run_id != run_id:
            raise Http404
        return Viewer(seat.role.design.run, None, seat.person, seat.role, False, is_seated=True)
    run = read_run(run_id)
    if run is None:
        raise Http404
    person = first_of(_people(run.pk, token, user.pk if user else None))
    is_staff = is_staff_of(user, run)
    if person is None and not is_staff:
        raise Http404
    if role_id is None:
        return Viewer(run, user, person, None, is_staff)
    role = first_of(_roles(run.design_id, role_id, person.pk if person else None))
    if role is None:
        raise Http404
    role.design = run.design
    is_seated: bool = vars(role)["is_seated"]
    if not is_seated and not is_staff:
        raise Http404
    return Viewer(run, user, person, role, is_staff, is_seated)
