"""OpenID Connect for staff. The provider says who someone is; an admin, what they may do."""

import logging
from functools import cache
from typing import Any

from django.conf import settings
from django.contrib import auth
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _

from exercises.models import User
from exercises.views.accounts import page_after_login
from exercises.views.addresses import origin_of
from exercises.views.errors import error_page
from exercises.views.guards import public

_logger = logging.getLogger(__name__)
_NEXT_PAGE = "page_after_sso"


@cache
def _client_of(issuer: str, client_id: str, client_secret: str, auth_method: str) -> Any:
    from authlib.integrations.django_client import OAuth

    return OAuth().register(
        "provider",
        client_id=client_id,
        client_secret=client_secret,
        server_metadata_url=f"{issuer}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid email profile",
            "code_challenge_method": "S256",
            "default_timeout": 10,
            "token_endpoint_auth_method": auth_method,
        },
    )


def _client(auth_method: str = "client_secret_basic") -> Any:
    if not settings.OIDC_ISSUER:
        raise Http404
    return _client_of(
        settings.OIDC_ISSUER, settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET, auth_method
    )


def _failed(request: HttpRequest, error: Exception) -> HttpResponse:
    _logger.warning("Single sign-on failed: %s: %s", type(error).__name__, error)
    advice = _("Try again, or sign in with your password. The cause is in the server's log.")
    return error_page(request, 403, _("Signing in did not work"), advice)


@public
def start(request: HttpRequest) -> HttpResponse:
    client = _client()
    request.session[_NEXT_PAGE] = page_after_login(request)
    # Where this browser is, not where phones are sent: its session cookie is for this host.
    site_url = settings.PUBLIC_URL or origin_of(request)
    try:
        response: HttpResponse = client.authorize_redirect(
            request, site_url + reverse("sso_finish")
        )
    except Exception as error:  # the provider is down, or its description is not what it should be
        return _failed(request, error)
    return response


def _token(request: HttpRequest) -> Any:
    """A client is registered to give its secret in one of two ways, and nothing says which."""
    from authlib.common.errors import AuthlibBaseError

    pending = dict(request.session.items())
    try:
        return _client().authorize_access_token(request)
    except AuthlibBaseError as error:
        if error.error not in ("invalid_client", "unauthorized_client", "invalid_request"):
            raise
    request.session.update(pending)
    return _client("client_secret_post").authorize_access_token(request)


def _claims(request: HttpRequest) -> dict[str, Any]:
    """Okta and others keep their ID token short, and give the rest when asked."""
    client, token = _client(), _token(request)
    if "userinfo" not in token:
        raise ValueError("the provider's reply holds no ID token")
    claims = dict(token["userinfo"])
    needed = (
        {"email", "email_verified"} if settings.OIDC_CLAIM == "email" else {settings.OIDC_CLAIM}
    )
    if not needed <= set(claims) and client.load_server_metadata().get("userinfo_endpoint"):
        more = client.userinfo(token=token)
        if more.get("sub") != claims["sub"]:
            raise ValueError("the provider described someone else")
        claims = {**more, **claims}
    return claims


def _is_unverified(claims: dict[str, Any]) -> bool:
    """Providers that let anyone type any address say so. Entra has a claim of its own, or none."""
    verdicts = [claims[name] for name in ("email_verified", "xms_edov") if name in claims]
    return any(str(verdict).lower() not in ("true", "1") for verdict in verdicts)


def _turned_away(request: HttpRequest, name: str, title: str, advice: str) -> HttpResponse:
    _logger.warning("Single sign-on refused %r: %s", name, advice)
    return error_page(request, 403, title, advice)


@public
def finish(request: HttpRequest) -> HttpResponse:
    if not settings.OIDC_ISSUER:
        raise Http404
    try:
        claims = _claims(request)
    except Exception as error:  # a provider's reply can be wrong in any way
        return _failed(request, error)
    name = str(claims.get(settings.OIDC_CLAIM) or "")
    if not name:
        advice = (
            _("Your provider did not send the claim “%s”. Tell your admin.") % settings.OIDC_CLAIM
        )
        return _turned_away(request, name, _("Signing in did not work"), advice)
    if settings.OIDC_CLAIM == "email" and _is_unverified(claims):
        advice = _("Your provider has not verified your e-mail address. Tell your admin.")
        return _turned_away(request, name, _("Signing in did not work"), advice)
    user = User.objects.filter(username=User.normalize_username(name), is_active=True).first()
    if user is None or not user.is_staff:
        advice = _("Ask an admin for a staff account with the username %s.") % name
        return _turned_away(request, name, _("You have no staff account here"), advice)
    next_page = request.session.pop(_NEXT_PAGE, reverse("home"))
    auth.login(request, user)
    return redirect(next_page)
