from django.urls import include, path

from drillhall.api import pages
from drillhall.api.routes import api

urlpatterns = [
    path(
        "", include("coordination.messaging.urls")
    ),  # routes are tried in order: the busiest first
    path("api/v1/", api.urls),
    path("api/", pages.tokens, name="api_tokens"),
    path("api/tokens/<int:token_id>/delete/", pages.revoke, name="api_token_revoke"),
    path("", include("exercises.urls")),
    path("", include("scoring.urls")),
    path("", include("coordination.segment.urls")),
    path("", include("triage.urls")),
    path("", include("wargame.urls")),
    path("", include("simulations.planning.urls")),
    path("", include("simulations.dispatch.urls")),
    path("", include("simulations.airlift.urls")),
    path("", include("simulations.earthquake.urls")),
    path("", include("simulations.crowd.urls")),
    path("", include("simulations.walkthrough.urls")),
]

handler400 = "exercises.views.errors.bad_request"
handler403 = "exercises.views.errors.forbidden"
handler404 = "exercises.views.errors.not_found"
handler500 = "exercises.views.errors.server_error"
