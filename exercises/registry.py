"""How an app plugs into the core: its `activity.py` calls `register` with an `Activity`."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from django.db.models import Q
    from django_stubs_ext import StrOrPromise

    from exercises.actions.change import Change
    from exercises.attachables import Attachable
    from exercises.charts import Bars
    from exercises.live.regions import Region
    from exercises.models import Design, Event, Role, Run, User
    from exercises.queries.access import Viewer
    from exercises.sheet_kinds import SheetKind

Document = dict[str, Any]


@dataclass(frozen=True)
class Tab:
    """A page in the navigation of an exercise, a run or a role."""

    label: StrOrPromise
    icon: str
    url_name: str
    order: int
    is_shown: Callable[[Design], bool] = lambda design: True


@dataclass(frozen=True)
class SiteLink:
    """A page outside any exercise, in the bar at the top."""

    label: StrOrPromise
    icon: str
    url_name: str
    is_shown: Callable[[User], bool]


@dataclass(frozen=True)
class Line:
    """How an event reads on the timeline. Only the headline is fit for the projector."""

    headline: str
    subject: str = ""
    text: str = ""
    files: Sequence[Mapping[str, Any]] = ()


def says(headline: StrOrPromise) -> Callable[[Event], Line]:
    """A line made by filling an event's payload into a sentence."""
    return lambda event: Line(str(headline) % event.payload)


@dataclass(frozen=True)
class Topic:
    """Event types that share an icon and an entry in the timeline's filter."""

    slug: str
    label: StrOrPromise
    icon: str
    lines: Mapping[str, Callable[[Event], Line]]
    is_routine: bool = False  # left off the overview and the projector


@dataclass(frozen=True)
class Section:
    """Part of a page that an activity fills."""

    template: str
    context: Mapping[str, Any]
    is_aside: bool = False  # on the projector, in the narrow column

    @classmethod
    def of_region(cls, name: str, *, is_aside: bool = False) -> Section:
        return cls("components/region.html", {"name": name}, is_aside)


@dataclass(frozen=True)
class Signal:
    """Something that happens in one activity, and that another can wait for."""

    name: str
    label: StrOrPromise
    event_types: Sequence[str]
    # Each gets what the author typed, such as a hex. `fault` says why it can never happen.
    is_met: Callable[[Event, str], bool] = lambda event, subject: True
    fault: Callable[[Design, str], str] = lambda design, subject: ""


@dataclass(frozen=True)
class Prompt:
    """Something put to roles, whose handling an evaluator can judge."""

    key: str  # the same in every copy of a design
    title: str
    expected_action: str
    roles: Sequence[Role]
    sent: Event | None


@dataclass(frozen=True)
class ReportPart:
    """An activity's results, for the after-action report and for comparing runs."""

    title: str
    figures: Sequence[tuple[str, str]]
    charts: Sequence[tuple[str, Bars]] = ()


@dataclass(frozen=True)
class Pages:
    """Where an activity appears."""

    site_links: Sequence[SiteLink] = ()
    design_tabs: Sequence[Tab] = ()
    staff_tabs: Sequence[Tab] = ()
    role_tabs: Sequence[Tab] = ()
    # (label, count, URL name) tiles on an exercise's overview.
    design_counts: Callable[[Design], Iterable[tuple[str, int, str]]] = lambda design: ()
    # (sentence, URL name) about what would spoil a run.
    design_warnings: Callable[[Design], Iterable[tuple[str, str]]] = lambda design: ()
    control_sections: Callable[[Viewer], Iterable[Section]] = lambda viewer: ()
    projector_sections: Callable[[Viewer], Iterable[Section]] = lambda viewer: ()
    summary_sections: Callable[[Run], Iterable[Section]] = lambda run: ()
    # Included in every page of a role, for badges and notices that outlast a tab.
    role_sections: Callable[[Viewer], Iterable[Section]] = lambda viewer: ()
    waiting_by_role_id: Callable[[Sequence[Role]], Mapping[int, int]] = lambda roles: {}
    regions: Sequence[Region] = ()
    # Event type to the HTML that each of these roles' sockets gets with it.
    pushes: Mapping[str, Callable[[Event, Collection[int]], Mapping[int, str]]] = field(
        default_factory=dict
    )


@dataclass(frozen=True)
class Log:
    """An activity's events, and what it does about those of others."""

    topics: Sequence[Topic] = ()
    signals: Sequence[Signal] = ()
    # Gets each change's new events, in the same transaction.
    react: Callable[[Change, Sequence[Event]], None] = lambda change, events: None
    begin_run: Callable[[Change], None] = lambda change: None
    end_run: Callable[[Change], None] = lambda change: None


@dataclass(frozen=True)
class Schedule:
    """What an activity has waiting on the exercise clock."""

    # Event types whose actions never alter when anything is due.
    untimed_events: Sequence[str] = ()
    next_due_ms: Callable[[Run], int | None] = lambda run: None
    # Names of what would be sent if the clock jumped to this reading.
    due_by: Callable[[Run, int], Iterable[str]] = lambda run, exercise_ms: ()
    fire_due: Callable[[Change], None] = lambda change: None


@dataclass(frozen=True)
class Documents:
    """An activity's part of a design when it is copied, imported or exported, and its files."""

    # As JSON, for copies, runs and the scenario library.
    dump: Callable[[Design], Document | None] = lambda design: None
    load: Callable[[Design, Document], None] = lambda design, document: None
    # That part without whatever means something only on the installation that made it.
    portable: Callable[[Document], Document] = lambda document: document
    sheet_kinds: Sequence[SheetKind[Any]] = ()
    # Conditions on `Upload`: the files in a design, and those that a viewer has been sent.
    design_files: Callable[[Design], Q] | None = None
    viewer_files: Callable[[Viewer], Q] | None = None
    # What this user can attach to an inject.
    attachables: Callable[[User], Iterable[Attachable]] = lambda user: ()


@dataclass(frozen=True)
class Scoring:
    """An activity's part of the score and the report."""

    is_scored: Callable[[Design], bool] = lambda design: False
    # Each role's score from 0 to 1, for those that have one so far.
    role_scores: Callable[[Run], Mapping[int, float]] = lambda run: {}
    report_parts: Callable[[Run], Iterable[ReportPart]] = lambda run: ()
    prompts: Callable[[Design], Iterable[Prompt]] = lambda design: ()


@dataclass(frozen=True)
class Activity:
    name: str
    label: StrOrPromise = ""  # needed if it has scores

    pages: Pages = field(default_factory=Pages)
    log: Log = field(default_factory=Log)
    clock: Schedule = field(default_factory=Schedule)
    documents: Documents = field(default_factory=Documents)
    scores: Scoring = field(default_factory=Scoring)

    # Job name to a function of `Work` and the job's arguments, which returns JSON.
    tasks: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    has_bulk_tasks: bool = False  # they come by the dozen, so other jobs go past them
    # (sender, recipient) role ids that it allows or forbids, whatever the contact matrix says.
    contact_rules: Callable[[Design], Mapping[tuple[int, int], bool]] = lambda design: {}
    # Passes what an account owns to another, before the first is deleted.
    transfer_ownership: Callable[[User, User], None] = lambda user, successor: None


_activities: dict[str, Activity] = {}
_regions: dict[str, Region] = {}


def register(activity: Activity) -> None:
    _activities[activity.name] = activity
    _regions.update((region.name, region) for region in activity.pages.regions)


def activities() -> list[Activity]:
    return list(_activities.values())


def signals() -> dict[str, Signal]:
    return {signal.name: signal for activity in activities() for signal in activity.log.signals}


def regions() -> Mapping[str, Region]:
    return _regions
