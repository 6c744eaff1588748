import hashlib
import json
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from exercises.engine.limits import MAX_TITLE_CHARS
from exercises.engine.refusal import Refusal
from exercises.forms.design import WorkbookField
from exercises.forms.fields import NameField, choices_of, translated
from simulations.planning.engine.positions import Position, read_position
from simulations.planning.engine.tables import Column, Data, Row, TableSpec, repeated_name

_BLANK_ROWS = 2


class TitleForm(forms.Form):
    title = NameField(max_length=MAX_TITLE_CHARS)


class UploadForm(forms.Form):
    workbook = WorkbookField(help_text=_("Excel, OpenDocument or CSV."))


class PositionField(forms.CharField):
    def __init__(self, **kwargs: Any) -> None:
        hint = _("Tap the map, or type a latitude and longitude.")
        super().__init__(
            **{
                "help_text": hint,
                "error_messages": {"required": _("Tap the map to say where.")},
                **kwargs,
            }
        )
        self.widget.attrs["autocomplete"] = "off"

    def clean(self, value: Any) -> Position | None:
        text = super().clean(value)
        try:
            return read_position(text) if text else None
        except Refusal as refusal:
            raise forms.ValidationError(refusal.reason) from None


class PositionsField(forms.CharField):
    """Taps on the map, gathered by the page's script."""

    widget = forms.HiddenInput

    def clean(self, value: Any) -> list[Position]:
        try:
            return [read_position(each) for each in (value or "").split("|")[:200] if each]
        except Refusal as refusal:
            raise forms.ValidationError(refusal.reason) from None


class ReplicationsForm(forms.Form):
    runs = forms.IntegerField()  # replaced below; declared so that it comes first
    seed = forms.IntegerField(
        label=_("Seed"), min_value=0, max_value=10**9, initial=1,
        help_text=_("The same seed gives the same results."),
    )  # fmt: skip

    def __init__(self, usual_runs: int, most_runs: int, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["runs"] = forms.IntegerField(
            label=_("Replications"), min_value=1, max_value=most_runs, initial=usual_runs
        )


def _field(column: Column, value: Any, data: Data) -> forms.Field:
    """Takes any text: `Column.read` judges it, as it does a workbook's cell."""
    widget: forms.Widget = forms.TextInput()
    if column.kind == "flag":
        return forms.BooleanField(required=False, initial=value, label=gettext(column.heading))
    if column.kind in ("number", "count"):
        widget = forms.NumberInput(
            {"step": "any", "class": "degrees" * (column.key in ("lat", "lon"))}
        )
    elif column.choices:
        widget = forms.Select(choices=[("", ""), *translated(column.choices)])
    elif column.refers_to:
        names = ["", *(row["name"] for row in data[column.refers_to]), value or ""]
        widget = forms.Select(choices=choices_of(dict.fromkeys(names)))
    return forms.CharField(
        required=False, initial=value, widget=widget, label=gettext(column.heading)
    )


class TableForm(forms.Form):
    """One table of a study: a grid with blank rows to add to, or a list of settings."""

    seen = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, spec: TableSpec, study_data: Data, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.spec, self.stored = spec, study_data[spec.key]
        counted = spec.count_columns(study_data)
        self.columns = [*spec.columns, *counted]
        shown = json.dumps([self.stored, [each.key for each in counted]], sort_keys=True)
        self.fields["seen"].initial = hashlib.sha256(shown.encode()).hexdigest()[:16]
        self._rows: list[Row] = [self.stored] if spec.is_settings else list(self.stored)
        if not (spec.is_settings or spec.has_fixed_rows):
            self._rows += [{}] * min(_BLANK_ROWS, spec.most_rows - len(self._rows))
        for number, row in enumerate(self._rows):
            for at, column in enumerate(self.columns):
                source = row if at < len(spec.columns) else row.get("counts", {})
                field = _field(column, source.get(column.key), study_data)
                if not spec.is_settings:
                    field.widget.attrs["aria-label"] = (
                        f"{field.label}, {row.get('name', number + 1)}"
                    )
                    field.disabled = spec.has_fixed_rows and column.key == "name"
                self.fields[f"cell_{number}_{at}"] = field
            if row and not (spec.is_settings or spec.has_fixed_rows):
                self.fields[f"drop_{number}"] = forms.BooleanField(required=False)
                label = gettext("Delete %(row)s") % {"row": row.get("name", number + 1)}
                self.fields[f"drop_{number}"].widget.attrs["aria-label"] = label

    def grid(self) -> list[tuple[list[forms.BoundField], forms.BoundField | None]]:
        rows = []
        for number in range(len(self._rows)):
            cells = [self[f"cell_{number}_{at}"] for at in range(len(self.columns))]
            drop = self[f"drop_{number}"] if f"drop_{number}" in self.fields else None
            rows.append((cells, drop))
        return rows

    def _read_row(self, number: int) -> Row | None:
        names = [f"cell_{number}_{at}" for at in range(len(self.columns))]
        cells = [self.cleaned_data.get(name, "") for name in names]
        if self.cleaned_data.get(f"drop_{number}") or not (self._rows[number] or any(cells)):
            return None
        values = []
        for name, column, cell in zip(names, self.columns, cells, strict=True):
            try:
                values.append((column.key, column.read(cell, ".")))
            except ValueError as error:
                self.add_error(name, str(error))
        own = len(self.spec.columns)
        counts = (
            {"counts": {name: n for name, n in values[own:] if n}} if self.spec.counts_of else {}
        )
        return {**dict(values[:own]), **counts}

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("seen") != self.fields["seen"].initial:
            raise forms.ValidationError(
                _("This table has been changed elsewhere. Reload to see that.")
            )
        pairs = [(old, new) for n, old in enumerate(self._rows) if (new := self._read_row(n))]
        rows = [new for _old, new in pairs]
        if not self.errors and not self.spec.is_settings and (name := repeated_name(rows)):
            raise forms.ValidationError(_("“%(name)s” is there twice."), params={"name": name})
        return {
            "table": rows[0] if self.spec.is_settings and rows else rows,
            "renamed": {old["name"]: new.get("name") for old, new in pairs if "name" in old},
        }
