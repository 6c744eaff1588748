"""How a posted form is answered.

The page's script posts with `Accept: application/json` and gets `{"redirect": url}`, `{}` or
`{"errors": {field: [text]}}`, so that a refused form stays on screen with its chosen files.
"""

import re
from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render

from exercises.actions.change import Change
from exercises.actions.log import perform
from exercises.engine.refusal import Refusal, Throttled
from exercises.queries.access import Viewer

Data = dict[str, Any]


def wants_json(request: HttpRequest) -> bool:
    return request.headers.get("Accept", "").startswith("application/json")


def is_preview(request: HttpRequest) -> bool:
    """A form posted to see its effect, with nothing saved. Released routes know it by this name."""
    return bool(request.headers.get("HX-Request"))


def bound(request: HttpRequest) -> dict[str, Any]:
    """Keyword arguments that bind a form to a POST, and leave it blank otherwise."""
    return {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}


def number_in(request: HttpRequest, name: str) -> int | None:
    text = request.GET.get(name, "")
    return int(text) if re.fullmatch(r"[0-9]{1,18}", text) else None


def go_to(request: HttpRequest, url: str) -> HttpResponse:
    return JsonResponse({"redirect": url}) if wants_json(request) else redirect(url)


def _add_refusal(form: forms.BaseForm, refusal: Refusal) -> int:
    form.add_error(refusal.field if refusal.field in form.fields else None, refusal.reason)
    return 429 if isinstance(refusal, Throttled) else 422


def _errors(form: forms.BaseForm, status: int) -> JsonResponse:
    errors = {name: [str(text) for text in texts] for name, texts in form.errors.items()}
    return JsonResponse({"errors": errors}, status=status)


def submit(
    request: HttpRequest, form: forms.BaseForm, act: Callable[[Data], str]
) -> HttpResponse | None:
    """Act on a valid form and go where `act` says. None means: show the form's page."""
    if not form.is_bound:
        return None
    status = 422
    if form.is_valid():
        try:
            return go_to(request, act(form.cleaned_data))
        except Refusal as refusal:
            status = _add_refusal(form, refusal)
    return _errors(form, status) if wants_json(request) else None


def press(request: HttpRequest, act: Callable[[], str], back: str) -> HttpResponse:
    """A button with no fields. A refusal is shown on the page at `back`."""
    try:
        return go_to(request, act())
    except Refusal as refusal:
        messages.error(request, refusal.reason)
        return go_to(request, back)


def confirmed(
    request: HttpRequest,
    delete: Callable[[], None],
    *,
    question: str,
    consequence: str,
    back: str,
    then: str = "",
) -> HttpResponse:
    """Ask before deleting."""
    if request.method != "POST":
        context = {"question": question, "consequence": consequence, "back": back}
        return render(request, "confirm.html", context)

    def act() -> str:
        delete()
        return then or back

    return press(request, act, back)


def command(
    request: HttpRequest,
    viewer: Viewer,
    form: forms.BaseForm | None,
    act: Callable[[Change, Data], str | None],
) -> HttpResponse:
    """Change a run, once for each `Idempotency-Key`. `act` may return a page to go to."""
    form = forms.Form(request.POST) if form is None else form
    key = request.headers.get("Idempotency-Key", "")
    if not re.fullmatch(r"[\w-]{8,64}", key, re.ASCII):
        reason = "A command needs an Idempotency-Key header of 8 to 64 letters, digits or dashes."
        return JsonResponse({"errors": {"__all__": [reason]}}, status=400)
    if not form.is_valid():
        return _errors(form, 422)
    try:
        url = perform(viewer, key, lambda change: act(change, form.cleaned_data))
    except Refusal as refusal:
        return _errors(form, _add_refusal(form, refusal))
    return JsonResponse({"redirect": url} if url else {})
