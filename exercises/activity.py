"""What the core itself puts in the navigation, on the timeline and in the workbook reader."""

from dataclasses import asdict

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from exercises.actions.importing import apply_contacts, apply_holdings
from exercises.engine import role_sheets
from exercises.models import Contact, Design, Event, Holding, Run
from exercises.queries.contacts import isolated_roles
from exercises.regions import REGIONS
from exercises.registry import (
    Activity,
    Documents,
    Line,
    Log,
    Pages,
    Signal,
    Tab,
    Topic,
    register,
    says,
)
from exercises.sheet_kinds import SheetKind
from exercises.tables.writer import OutSheet

_MOVEMENTS = {
    "lent": gettext_lazy("%(from)s lent %(count)s × %(asset)s to %(to)s"),
    "passed": gettext_lazy("%(from)s passed %(count)s × %(asset)s on to %(to)s"),
    "returned": gettext_lazy("%(from)s returned %(count)s × %(asset)s to %(to)s"),
}


def _joining_line(event: Event) -> Line:
    return Line(_("Joining changed"), text=str(Run.Joining(event.payload["joining"]).label))


def _design_counts(design: Design) -> list[tuple[str, int, str]]:
    return [
        (_("Roles"), design.player_roles().count(), "roles"),
        (_("Asset types"), design.asset_types.count(), "assets"),
        (_("Contacts"), Contact.objects.filter(sender__design=design).count(), "contacts"),
    ]


def _warnings(design: Design) -> list[tuple[str, str]]:
    names = ", ".join(role.name for role in isolated_roles(design))
    text = _("These roles have no contacts, so they can talk only to the Environment Agent: %s.")
    return [(text % names, "contacts")] if names else []


def _asset_pictures(design: Design) -> Q:
    return Q(pk__in=design.asset_types.values("picture"))


def _holding_rows(design: Design) -> OutSheet:
    holdings = Holding.objects.filter(role__design=design)
    rows = holdings.values_list("role__name", "asset_type__name", "count")
    return OutSheet(_("Assets"), role_sheets.HOLDINGS.usual_headings, list(rows))


def _contact_rows(design: Design) -> OutSheet:
    contacts = Contact.objects.filter(sender__design=design)
    rows = contacts.values_list("sender__name", "recipient__name")
    return OutSheet(_("Contacts"), role_sheets.CONTACTS.usual_headings, list(rows))


_TOPICS = [
    Topic(
        "clock",
        gettext_lazy("Clock"),
        "clock",
        {
            "run.opened": says(gettext_lazy("The run was opened")),
            "clock.started": says(gettext_lazy("The exercise started")),
            "clock.paused": says(gettext_lazy("The clock was paused")),
            "clock.resumed": says(gettext_lazy("The clock was resumed")),
            "clock.speed": says(gettext_lazy("The clock was set to %(speed)g× speed")),
            "clock.outage": says(gettext_lazy("The clock was stopped where an outage began")),
            "clock.caught_up": says(gettext_lazy("The clock jumped on over the outage")),
            "clock.ended": says(gettext_lazy("The exercise ended")),
        },
    ),
    Topic(
        "people",
        gettext_lazy("People"),
        "people",
        {
            "person.joined": says(gettext_lazy("%(name)s joined")),
            "person.removed": says(gettext_lazy("%(name)s was removed")),
            "person.revoked": says(gettext_lazy("The seat link of %(name)s was revoked")),
            "seat.taken": says(gettext_lazy("%(name)s now plays %(role)s")),
            "seat.left": says(gettext_lazy("%(name)s no longer plays %(role)s")),
            "joining.changed": _joining_line,
            "joining.moved": says(gettext_lazy("Phones are now sent to %(address)s")),
            "joining.renewed": says(gettext_lazy("The join code and link were replaced")),
        },
        is_routine=True,
    ),
    Topic(
        "assets",
        gettext_lazy("Assets"),
        "truck",
        {"assets.moved": lambda event: Line(_MOVEMENTS[event.payload["movement"]] % event.payload)},
    ),
    Topic(
        "links",
        gettext_lazy("Contact links"),
        "network",
        {
            "link.cut": says(gettext_lazy("The link between %(first)s and %(second)s was cut")),
            "link.opened": says(gettext_lazy("A link was opened between %(first)s and %(second)s")),
            "link.restored": says(
                gettext_lazy("The link between %(first)s and %(second)s was restored")
            ),
        },
    ),
]

_HOLDING_SHEETS = SheetKind(
    "assets",
    gettext_lazy("Assets"),
    role_sheets.HOLDINGS,
    read=lambda tables, reading: role_sheets.read_holdings(tables, reading.roles, reading.problems),
    apply=apply_holdings,
    as_json=lambda rows: [asdict(row) for row in rows],
    preview_template="design/preview_holdings.html",
    export=_holding_rows,
)
_CONTACT_SHEETS = SheetKind(
    "contacts",
    gettext_lazy("Contacts"),
    role_sheets.CONTACTS,
    read=lambda tables, reading: role_sheets.read_contacts(tables, reading.roles, reading.problems),
    apply=apply_contacts,
    as_json=lambda pairs: [list(pair) for pair in pairs],
    preview_template="design/preview_contacts.html",
    export=_contact_rows,
)

register(
    Activity(
        "core",
        pages=Pages(
            design_tabs=[
                Tab(gettext_lazy("Overview"), "grid", "exercise", 0),
                Tab(gettext_lazy("Roles"), "people", "roles", 10),
                Tab(gettext_lazy("Assets"), "truck", "assets", 20),
                Tab(gettext_lazy("Contacts"), "network", "contacts", 30),
                Tab(gettext_lazy("Import"), "upload", "import", 90),
            ],
            staff_tabs=[
                Tab(gettext_lazy("Control"), "grid", "run", 0),
                Tab(gettext_lazy("People"), "people", "run_people", 10),
                Tab(gettext_lazy("Links"), "network", "run_links", 60),
                Tab(gettext_lazy("Assets"), "truck", "run_assets", 65),
            ],
            role_tabs=[
                Tab(gettext_lazy("Briefing"), "book", "briefing", 0),
                Tab(gettext_lazy("Contacts"), "people", "role_contacts", 60),
                Tab(gettext_lazy("Assets"), "truck", "role_assets", 70),
            ],
            design_counts=_design_counts,
            design_warnings=_warnings,
            regions=REGIONS,
        ),
        log=Log(
            topics=_TOPICS,
            signals=[
                Signal("link.cut", gettext_lazy("A contact link is cut"), ["link.cut"]),
                Signal("assets.moved", gettext_lazy("Assets change hands"), ["assets.moved"]),
            ],
        ),
        documents=Documents(
            sheet_kinds=[_HOLDING_SHEETS, _CONTACT_SHEETS],
            design_files=_asset_pictures,
            viewer_files=lambda viewer: _asset_pictures(viewer.run.design),
        ),
    )
)
