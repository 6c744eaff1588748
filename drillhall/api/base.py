"""Authentication, errors and commands, for every route."""

import uuid
from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib.sessions.backends.signed_cookies import SessionStore
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from ninja import NinjaAPI
from ninja.errors import HttpError, ValidationError
from ninja.security import HttpBearer

from exercises.actions.change import Change
from exercises.actions.log import perform
from exercises.actions.tokens import holder_of
from exercises.engine.refusal import Refusal, Throttled
from exercises.models import User
from exercises.queries.access import Viewer, find_viewer


class Token(HttpBearer):
    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        return holder_of(token)


class _Invalid(Exception):
    pass


api = NinjaAPI(
    title="Drillhall",
    version="1",
    description="A POST with an Idempotency-Key header acts once, however often it is sent.",
    auth=Token(),
    docs_url=None,  # its page loads scripts from the internet
)


def _fail(request: HttpRequest, error: Any) -> HttpResponse:
    errors: dict[str, list[str]] = {"__all__": [str(error)]}
    status = 422
    if isinstance(error, Refusal):
        errors = {error.field or "__all__": [error.reason]}
        status = 429 if isinstance(error, Throttled) else 422
    elif isinstance(error, ValidationError):
        errors = {str(each["loc"][-1]): [each["msg"]] for each in error.errors}
    elif isinstance(error, _Invalid):
        errors = {name: list(texts) for name, texts in error.args[0].items()}
    elif isinstance(error, Http404):
        errors, status = {"__all__": ["There is nothing here that this token may see."]}, 404
    else:
        status = error.status_code if isinstance(error, HttpError) else 403
    return JsonResponse({"errors": errors}, status=status)


for _kind in (Refusal, ValidationError, _Invalid, Http404, HttpError, PermissionDenied):
    api.add_exception_handler(_kind, _fail)


def user_of(request: Any) -> User:
    user: User = request.auth
    return user


def viewer_of(request: HttpRequest, run_id: int, role_id: int | None = None) -> Viewer:
    """With an empty session, so that a browser's cookies add nothing to the token."""
    return find_viewer(user_of(request), SessionStore(), run_id, role_id)


def cleaned(form: forms.BaseForm) -> dict[str, Any]:
    if not form.is_valid():
        raise _Invalid(form.errors)
    return form.cleaned_data


def once(request: HttpRequest, viewer: Viewer, action: Callable[[Change], Any]) -> Any:
    key = request.headers.get("Idempotency-Key") or uuid.uuid4().hex
    # Hashed with the path, so that any key fits and each route has its own.
    return perform(viewer, uuid.uuid5(uuid.NAMESPACE_URL, f"{request.path} {key}").hex, action)
