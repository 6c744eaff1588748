import json
from math import isfinite
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from exercises.engine.limits import MAX_TEXT_CHARS
from exercises.forms.fields import LimitedFileField, NameField, choices_of, textarea, translated
from simulations.walkthrough.engine import missions, pictures
from simulations.walkthrough.engine.building import MOST_FLOORS, Building, item_name
from simulations.walkthrough.engine.drawings import UNITS
from simulations.walkthrough.engine.plans import MAX_FILE_MB

_MOST_STEPS_AT_ONCE = 400
_SPARE_OBJECTIVES = 3


class PlanForm(forms.Form):
    plan = LimitedFileField(
        label=_("Floor plan"),
        max_mb=MAX_FILE_MB,
        help_text=_("A DXF drawing, or a PNG, JPEG or TIFF picture, up to %(mb)s MB.")
        % {"mb": MAX_FILE_MB},
    )


class TracingForm(forms.Form):
    """The questions about a drawing, or those about a picture."""

    def __init__(
        self, building: Building, preview: dict[str, Any], last: dict[str, Any], **kwargs: Any
    ) -> None:
        """`last` is what was chosen for this file before, so that a second try corrects it."""
        super().__init__(initial=dict(last), **kwargs)
        if "pixel_m" in last:
            self.initial["metres"] = round(last["pixel_m"] * preview["width"], 2)
        if "layers" in preview:
            self.fields["units"] = forms.ChoiceField(
                label=_("Drawn in"),
                choices=[(key, gettext(label)) for key, (label, *_rest) in UNITS.items()],
                initial=preview["units"] or "m",
            )
            self.fields["layers"] = forms.MultipleChoiceField(
                label=_("Layers that are walls"),
                choices=[
                    (each["name"], f"{each['name'].rpartition('$')[2]} ({each['count']})")
                    for each in preview["layers"]
                ],
                initial=preview["likely"],
                widget=forms.CheckboxSelectMultiple,
            )
        else:
            self.fields["pixels"] = forms.FloatField(
                label=_("Marked length (pixels)"),
                min_value=5,
                initial=preview["width"],
                help_text=_(
                    "Tap both ends of something whose length you know. It starts as the "
                    "picture's whole width."
                ),
            )
            self.fields["metres"] = forms.FloatField(
                label=_("Its real length (m)"),
                min_value=0.1,
                max_value=2000,
                error_messages={
                    "max_value": _("That is too long for a building. Give it in metres.")
                },
            )
            self.fields["thinnest_px"] = forms.FloatField(
                label=_("Thinnest wall (pixels)"),
                min_value=1,
                max_value=40,
                initial=pictures.USUAL_THINNEST_PX,
                help_text=_(
                    "Raise it if furniture turns into walls; lower it if walls are missed."
                ),
            )
        floors = building["floors"]
        choices = [(n, floor["name"]) for n, floor in enumerate(floors)] + [
            (len(floors), gettext("A new floor"))
        ]
        self.fields["floor"] = forms.TypedChoiceField(
            label=_("These are the walls of"),
            coerce=int,
            choices=choices[:MOST_FLOORS],
            initial=next((n for n, floor in enumerate(floors) if not floor["walls"]), len(floors)),
        )

    def choices(self) -> dict[str, Any]:
        data = dict(self.cleaned_data)
        if "pixels" in data:
            data["pixel_m"] = data.pop("metres") / data.pop("pixels")
        return data


class DrawingForm(forms.Form):
    building = LimitedFileField(max_mb=10)  # a file, since a large building outgrows a form field
    seen = forms.CharField()

    def clean_building(self) -> Any:
        try:
            return json.load(self.cleaned_data["building"])
        except (ValueError, RecursionError):
            return None  # refused with every other building that cannot be read


class MissionForm(forms.Form):
    title = NameField()
    briefing = forms.CharField(
        label=_("Briefing"), max_length=MAX_TEXT_CHARS, required=False, widget=textarea(3)
    )
    minutes = forms.IntegerField(
        label=_("Time allowed (min)"), min_value=1, max_value=600, initial=10
    )
    barriers = forms.IntegerField(label=_("Barriers"), min_value=0, max_value=100, initial=0)
    barrier_m = forms.FloatField(
        label=_("Length of each (m)"), min_value=1, max_value=20, initial=4
    )

    def __init__(self, building: Building, mission: missions.Mission, **kwargs: Any) -> None:
        super().__init__(initial=mission, **kwargs)
        objectives = mission.get("objectives", [])
        self._count = min(missions.MOST_OBJECTIVES, len(objectives) + _SPARE_OBJECTIVES)
        choices = [("", ""), *self._offered(building)]
        for n in range(self._count):
            old = objectives[n] if n < len(objectives) else {}
            self.fields[f"objective_{n}"] = forms.ChoiceField(
                label=gettext("Objective %(n)s") % {"n": n + 1},
                required=False,
                choices=choices,
                initial=old and f"{old['kind']} {old.get('item') or old.get('service') or 'all'}",
            )
            self.fields[f"metres_{n}"] = forms.FloatField(
                label=_("At a distance of (m)"),
                required=False,
                min_value=1,
                max_value=200,
                initial=old.get("metres", 5),
            )

    @staticmethod
    def _offered(building: Building) -> list[tuple[str, Any]]:
        def items(*kinds: str) -> list[tuple[Any, str]]:
            return [
                (item["id"], item_name(item)) for item in building["items"] if item["kind"] in kinds
            ]

        subjects = {
            "cordon": items("hazard", "place"),
            "reach": items("place", "exit", "hydrant", "extinguisher"),
            "find": [("all", "")] * bool(items("casualty")),
            "shutoff": items("shutoff"),
            "call": translated(missions.SERVICES),
        }
        return [
            (f"{kind} {key}", gettext(missions.OBJECTIVES[kind]) + (f": {name}" if name else ""))
            for kind, its in subjects.items()
            for key, name in its
        ]

    def objective_fields(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"objective_{n}"], self[f"metres_{n}"]) for n in range(self._count)]

    def mission(self) -> missions.Mission:
        data, objectives = self.cleaned_data, []
        for n in range(self._count):
            if data[f"objective_{n}"]:
                kind, subject = data[f"objective_{n}"].split()
                about: dict[str, Any] = {}
                if kind == "call":
                    about["service"] = subject
                elif subject != "all":
                    about["item"] = int(subject)
                distance = {"metres": data[f"metres_{n}"] or 5} if kind == "cordon" else {}
                objectives.append({"kind": kind, **about, **distance})
        return {**{name: data[name] for name in MissionForm.base_fields}, "objectives": objectives}


class ChooseMissionForm(forms.Form):
    def __init__(self, offered: list[tuple[str, str]], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["mission"] = forms.ChoiceField(label=_("Mission"), choices=offered)


class WalkForm(forms.Form):
    first = forms.IntegerField(min_value=0)
    facing = forms.FloatField(min_value=-1e6, max_value=1e6)
    steps = forms.CharField(
        required=False, max_length=30 * _MOST_STEPS_AT_ONCE
    )  # floor,x,y floor,x,y

    def clean_steps(self) -> list[list[float]]:
        try:
            rows = (each.split(",") for each in self.cleaned_data["steps"].split())
            steps = [[int(floor), round(float(x), 2), round(float(y), 2)] for floor, x, y in rows]
        except ValueError:
            steps = [[float("nan")]]
        if not all(isfinite(each) and abs(each) < 1e6 for step in steps for each in step):
            raise forms.ValidationError(_("These steps cannot be read."))
        return steps


class DeedForm(forms.Form):
    deed = forms.ChoiceField(
        choices=choices_of(["use", "barrier", "lift", "finish", *missions.SERVICES])
    )
    item = forms.IntegerField(required=False)
    facing = forms.FloatField(required=False, min_value=-1e6, max_value=1e6)
