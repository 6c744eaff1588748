"""Who may call a view. Every route wears one of these, and gets what it fetched."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth import SESSION_KEY
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponseBase, HttpResponseNotAllowed
from django.utils.translation import gettext as _

from exercises.models import User
from exercises.queries.access import Viewer, editable_exercise, find_viewer, require_evaluator

View = Callable[..., HttpResponseBase]
_Fetch = Callable[[HttpRequest, dict[str, Any]], tuple[Any, ...]]
READ = ("GET", "HEAD")
WRITE = ("POST",)


class _SignInNeeded(Exception):
    pass


def user_of(request: HttpRequest) -> User | None:
    if SESSION_KEY not in request.session:  # a guest, found without Django's slower look-up
        return None
    return request.user if isinstance(request.user, User) else None


def signed_in_user(request: HttpRequest) -> User:
    user = user_of(request)
    if user is None:
        raise _SignInNeeded
    return user


def guard(
    rule: str, fetch: _Fetch, methods: tuple[str, ...] = READ + WRITE
) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
            try:
                fetched = fetch(request, kwargs)
            except _SignInNeeded:
                if request.method in READ:
                    return redirect_to_login(request.get_full_path())
                raise PermissionDenied(_("You are signed out. Sign in, then try again.")) from None
            if request.method not in methods:
                return HttpResponseNotAllowed(methods)
            return view(request, *fetched, **kwargs)

        guarded.access_rule = rule  # type: ignore[attr-defined]
        return guarded

    return decorate


def _account(request: HttpRequest, kwargs: dict[str, Any]) -> tuple[User]:
    return (signed_in_user(request),)


def _facilitator(request: HttpRequest, kwargs: dict[str, Any]) -> tuple[User]:
    user = signed_in_user(request)
    if not user.may_facilitate:
        raise PermissionDenied(_("Only facilitators can create exercises."))
    return (user,)


def _admin(request: HttpRequest, kwargs: dict[str, Any]) -> tuple[User]:
    user = signed_in_user(request)
    if not user.is_admin:
        raise PermissionDenied(_("Only admins can manage accounts."))
    return (user,)


def _exercise(request: HttpRequest, kwargs: dict[str, Any]) -> tuple[Any]:
    return (editable_exercise(signed_in_user(request), kwargs.pop("exercise_id")),)


def _member(request: HttpRequest, kwargs: dict[str, Any]) -> tuple[Viewer]:
    run_id, role_id = kwargs.pop("run_id"), kwargs.pop("role_id", None)
    return (find_viewer(user_of(request), request.session, run_id, role_id),)


def _actor(request: HttpRequest, kwargs: dict[str, Any]) -> tuple[Viewer]:
    (viewer,) = _member(request, kwargs)
    if not viewer.may_act:
        raise PermissionDenied(_("You do not hold this role."))
    return (viewer,)


def _staff(request: HttpRequest, kwargs: dict[str, Any]) -> tuple[Viewer]:
    signed_in_user(request)
    (viewer,) = _member(request, kwargs)
    if not viewer.is_staff:
        raise Http404
    return (viewer,)


def _controller(request: HttpRequest, kwargs: dict[str, Any]) -> tuple[Viewer]:
    (viewer,) = _staff(request, kwargs)
    if not viewer.may_control:
        raise PermissionDenied(_("Only a facilitator of this exercise can do that."))
    return (viewer,)


def _evaluator(request: HttpRequest, kwargs: dict[str, Any]) -> tuple[Viewer]:
    (viewer,) = _staff(request, kwargs)
    require_evaluator(viewer.user)
    return (viewer,)


public = guard("public", lambda request, kwargs: ())
account_view = guard("account", _account)
account_command = guard("account", _account, WRITE)
facilitator_view = guard("facilitator", _facilitator)
facilitator_command = guard("facilitator", _facilitator, WRITE)
admin_view = guard("admin", _admin)
design_view = guard("editor", _exercise)
design_command = guard("editor", _exercise, WRITE)
staff_page = guard("staff", _staff, READ)
control_page = guard("controller", _controller)
control_command = guard("controller", _controller, WRITE)
evaluator_page = guard("evaluator", _evaluator)
evaluator_command = guard("evaluator", _evaluator, WRITE)
member_page = guard("member", _member, READ)
role_page = guard("role", _member, READ)
role_command = guard("seat", _actor, WRITE)
