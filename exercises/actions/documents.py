"""A design as a JSON document: the one path for copies, runs and the scenario library."""

from django.utils.translation import gettext as _

from exercises.models import AssetType, Contact, Design, Holding, Role
from exercises.registry import Document, activities

_FORMAT = 1


def dump_design(design: Design) -> Document:
    holdings = Holding.objects.filter(role__design=design)
    contacts = Contact.objects.filter(sender__design=design)
    parts = {activity.name: activity.documents.dump(design) for activity in activities()}
    return {
        "format": _FORMAT,
        "title": design.title,
        "situation": design.situation,
        "shares_roles": design.shares_roles,
        "roles": list(design.roles.values("name", "briefing", "is_environment")),
        "asset_types": [
            {
                "name": asset_type.name,
                "capacity": asset_type.capacity,
                "efficiency_percent": asset_type.efficiency_percent,
                "picture": asset_type.picture_id and str(asset_type.picture_id),
            }
            for asset_type in design.asset_types.all()
        ],
        "holdings": [
            list(row) for row in holdings.values_list("role__name", "asset_type__name", "count")
        ],
        "contacts": [list(row) for row in contacts.values_list("sender__name", "recipient__name")],
        "activities": {name: part for name, part in parts.items() if part is not None},
    }


def load_design(document: Document) -> Design:
    design = Design.objects.create(
        title=document["title"],
        situation=document.get("situation", ""),
        shares_roles=document.get("shares_roles", False),
    )
    roles = {
        entry["name"]: Role.objects.create(
            design=design,
            name=entry["name"],
            briefing=entry.get("briefing", ""),
            is_environment=entry.get("is_environment", False),
        )
        for entry in document.get("roles", [])
    }
    if not any(role.is_environment for role in roles.values()):
        Role.objects.create(
            design=design,
            name=_("Environment Agent"),
            briefing=_(
                "You speak for the world outside the room: callers, the weather, the press and "
                "every agency that nobody plays. You can reach every role, and answers to "
                "injects come to you."
            ),
            is_environment=True,
        )
    asset_types = {
        entry["name"]: AssetType.objects.create(
            design=design,
            name=entry["name"],
            capacity=entry.get("capacity"),
            efficiency_percent=entry.get("efficiency_percent", 100),
            picture_id=entry.get("picture"),
        )
        for entry in document.get("asset_types", [])
    }
    Holding.objects.bulk_create(
        Holding(role=roles[role], asset_type=asset_types[asset_type], count=count)
        for role, asset_type, count in document.get("holdings", [])
    )
    Contact.objects.bulk_create(
        Contact(sender=roles[sender], recipient=roles[recipient])
        for sender, recipient in document.get("contacts", [])
    )
    for activity in activities():
        if part := document.get("activities", {}).get(activity.name):
            activity.documents.load(design, part)
    return design


def copy_design(design: Design) -> Design:
    return load_design(dump_design(design))
