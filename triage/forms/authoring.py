import re
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from exercises.engine.limits import MAX_NAME_CHARS, MAX_TITLE_CHARS
from exercises.engine.text import tidy
from exercises.forms.fields import LimitedFileField, textarea, translated
from triage import bank
from triage.engine.cases import INJURIES, MAX_CASE_CHARS, REGIONS, Case
from triage.engine.findings import COLOURS, FINDING_NAMES, RESPONSES, Findings, read_finding

_MARK_ROWS = 4
_MOST_LINES = 30
_LONGEST_LINE = 300
_VIDEO_MB = 25
_NUMBERING = re.compile(r"^(! ?)?(?:\d{1,2}[.)]|[-•*]) ")  # pasted, it would give the order away


def _text(label: Any, rows: int, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=MAX_CASE_CHARS, widget=textarea(rows), **options)


class _FindingField(forms.CharField):
    """Read as a case sheet's cell is."""

    def __init__(self, finding: str, **options: Any) -> None:
        super().__init__(required=False, max_length=60, **options)
        self._finding = finding

    def clean(self, value: Any) -> Any:
        try:
            return read_finding(self._finding, super().clean(value))
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None


class CaseForm(forms.Form):
    reference = forms.CharField(label=_("ID"), max_length=MAX_NAME_CHARS, required=False)
    age_years = _FindingField(
        "age_years", label=_("Age"), help_text=_("Up to 8, JumpSTART applies.")
    )
    description = _text(
        _("Description"),
        3,
        help_text=_("What a responder sees. Leave the findings out, so that they can be hidden."),
    )
    key = forms.ChoiceField(
        label=_("Correct tag"),
        required=False,
        choices=lambda: [("", _("As the flowchart says")), *translated(COLOURS)],
    )
    key_reason = _text(_("Reason, if you depart from the flowchart"), 2, required=False)
    lesson = _text(_("Teaching point"), 2, required=False, help_text=_("Shown after the answer."))
    picture = LimitedFileField(
        label=_("Picture or short video"),
        required=False,
        max_mb=_VIDEO_MB,
        accept="image/png,image/jpeg,image/gif,image/webp,video/mp4,video/webm",
        help_text=_("PNG, JPEG, GIF, WebP, MP4 or WebM, up to %(mb)s MB.") % {"mb": _VIDEO_MB},
    )
    drop_media = forms.BooleanField(label=_("Remove the present one"), required=False)

    def __init__(self, case: Case | None, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        blank = [("", _("Not recorded"))]
        for name, label in FINDING_NAMES.items():
            choices = (
                translated(RESPONSES)
                if name == "response"
                else [("True", _("Yes")), ("False", _("No"))]
            )
            widget = (
                None if name in ("rate", "refill") else forms.Select(choices=[*blank, *choices])
            )
            self.fields[name] = _FindingField(name, label=gettext(label), widget=widget)
        self.fields["rate"].help_text = _("A minute, such as 24 or >30.")
        self.fields["refill"].help_text = _("Seconds, such as 1.5 or >2.")
        self.fields["obeys"].help_text = _("For START.")
        response = self.fields["response"]
        self.fields["response"] = forms.TypedChoiceField(
            label=response.label,
            required=False,
            empty_value=None,
            help_text=_("For JumpSTART."),
            choices=[*blank, *translated(RESPONSES)],
        )
        regions = [("", "–"), *((key, gettext(name)) for key, (name, _x, _y) in REGIONS.items())]
        self._mark_rows = max(_MARK_ROWS, len(case.injuries) if case else 0)
        for row in range(self._mark_rows):
            self.fields[f"region_{row}"] = forms.ChoiceField(
                label=_("Where"), required=False, choices=regions
            )
            self.fields[f"injury_{row}"] = forms.ChoiceField(
                label=_("What"), required=False, choices=translated(INJURIES)
            )
        if case:
            self.initial = {
                **vars(case),
                **case.findings.dump(),
                "key": case.key if case.key_reason else "",
            }
            self.initial["age_years"] = (
                f"{case.findings.age_years:g}" if case.findings.age_years is not None else ""
            )
            for row, (region, kind) in enumerate(case.injuries):
                self.initial |= {f"region_{row}": region, f"injury_{row}": kind}

    def finding_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in FINDING_NAMES]

    def mark_fields(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"region_{row}"], self[f"injury_{row}"]) for row in range(self._mark_rows)]

    def case(self) -> Case:
        """From whatever is valid so far, for the preview beside the form."""
        data = self.cleaned_data
        marks = [(data.get(where.name), data.get(what.name)) for where, what in self.mark_fields()]
        return Case(
            tidy(data.get("reference", "")),
            data.get("description", ""),
            Findings(**{name: data.get(name) for name in ("age_years", *FINDING_NAMES)}),
            data.get("key") or None,
            data.get("key_reason", "") if data.get("key") else "",
            [(region, kind or "wound") for region, kind in marks if region],
            data.get("lesson", ""),
        )


class TitleForm(forms.Form):
    title = forms.CharField(label=_("Title"), max_length=MAX_TITLE_CHARS)


class QuestionnaireForm(TitleForm):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.entries = list(bank.all_cases().values())
        handles = [(entry.handle, "") for entry in self.entries]
        self.fields["cases"] = forms.MultipleChoiceField(required=False, choices=handles)
        for colour, name in translated(COLOURS):
            self.fields[colour] = forms.IntegerField(
                label=name, required=False, min_value=0, max_value=bank.MAX_ITEMS
            )

    def colour_fields(self) -> list[forms.BoundField]:
        return [self[colour] for colour in COLOURS]

    def mix(self) -> dict[str, int]:
        return {colour: self.cleaned_data[colour] or 0 for colour in COLOURS}


class ProcedureForm(TitleForm):
    guideline = forms.CharField(
        label=_("The guideline that it follows"), max_length=MAX_TITLE_CHARS, required=False
    )


class _LinesField(forms.CharField):
    def __init__(self, label: Any, least: int, **options: Any) -> None:
        super().__init__(label=label, required=bool(least), widget=textarea(6), **options)
        self._least = least

    def clean(self, value: Any) -> list[str]:
        written = (_NUMBERING.sub(r"\1", tidy(line)) for line in super().clean(value).splitlines())
        lines = list(filter(None, written))
        if not self._least <= len(lines) <= _MOST_LINES or any(
            len(line) > _LONGEST_LINE for line in lines
        ):
            facts = {"least": self._least, "most": _MOST_LINES, "n": _LONGEST_LINE}
            raise forms.ValidationError(
                _("Write %(least)s to %(most)s lines of up to %(n)s characters.") % facts
            )
        return lines


class _ItemForm(forms.Form):
    prompt = _text(_("Situation or question"), 2)

    def _require_distinct(self, texts: list[str], field: str) -> None:
        if len(set(texts)) < len(texts):
            self.add_error(field, _("Two of the lines are the same."))


class ChecklistForm(_ItemForm):
    steps = _LinesField(
        _("The steps, in order"),
        2,
        help_text=_(
            "One to a line. Begin a critical step with ! and missing it fails the checklist."
        ),
    )
    wrong_steps = _LinesField(
        _("Wrong steps to mix in"),
        0,
        help_text=_("Begin a dangerous one with ! and choosing it fails the checklist."),
    )
    lesson = _text(_("Teaching point"), 2, required=False)

    def __init__(self, item: dict[str, Any], **kwargs: Any) -> None:
        lines = {}
        for name in ("steps", "wrong_steps"):
            steps = item.get(name, [])
            marked = [f"! {text}" if is_critical else text for text, is_critical in steps]
            lines[name] = "\n".join(marked)
        super().__init__(initial={**item, **lines}, **kwargs)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for name in ("steps", "wrong_steps"):
            data[name] = [[line.lstrip("! "), line.startswith("!")] for line in data.get(name, [])]
        self._require_distinct(
            [text for text, _flag in data["steps"] + data["wrong_steps"]], "steps"
        )
        return {**data, "kind": "checklist"}


class QuestionForm(_ItemForm):
    right = forms.CharField(label=_("The right answer"), max_length=_LONGEST_LINE)
    wrong = _LinesField(_("Wrong answers"), 1, help_text=_("One to a line."))
    is_critical = forms.BooleanField(label=_("Getting this wrong is critical"), required=False)
    lesson = _text(_("Teaching point"), 2, required=False)

    def __init__(self, item: dict[str, Any], **kwargs: Any) -> None:
        right, *wrong = item.get("options", [""])
        super().__init__(initial={**item, "right": right, "wrong": "\n".join(wrong)}, **kwargs)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        options = [data.pop("right", ""), *data.pop("wrong", [])]
        self._require_distinct(options, "wrong")
        return {**data, "options": options, "kind": "question"}
