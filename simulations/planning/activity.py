from django.utils.translation import gettext_lazy

from exercises.registry import Activity, Pages, SiteLink, register
from simulations.planning.actions import pass_on_studies

register(
    Activity(
        "planning",
        pages=Pages(
            site_links=[
                SiteLink(
                    gettext_lazy("Simulations"), "map", "studies", lambda user: user.may_facilitate
                )
            ]
        ),
        transfer_ownership=pass_on_studies,
    )
)
