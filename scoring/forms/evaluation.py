from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from exercises.engine.limits import MAX_TEXT_CHARS
from exercises.engine.text import shorten
from exercises.forms.fields import ModelForm, offer, textarea
from exercises.models import Run
from scoring.evaluation import STATEMENTS, prompts
from scoring.models import ActionMark, CorrectiveAction, Objective, Observation
from scoring.reports.texts import EditableText

_COMMENT_CHARS = 2000


class ObjectiveForm(ModelForm):
    prompt_keys = forms.MultipleChoiceField(required=False)

    class Meta:
        model = Objective
        fields = ["title", "capability", "tasks", "prompt_keys"]
        widgets = {"tasks": textarea(4)}
        help_texts = {
            "title": _(
                "What the exercise should show, such as: warn the valley within 30 minutes."
            ),
            "capability": _("Such as Operational Coordination, or Public Information and Warning."),
            "tasks": _("One to a line. Evaluators see them as what to look for."),
        }

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        choices = [(each.key, shorten(each.title, 70)) for each in prompts(self.instance.design)]
        self.fields["prompt_keys"] = forms.MultipleChoiceField(
            label=_("Injects that test it"),
            required=False,
            choices=choices,
            widget=forms.CheckboxSelectMultiple if choices else forms.MultipleHiddenInput,
        )

    def objective(self) -> Objective:
        objective: Objective = self.instance
        objective.prompt_keys = self.cleaned_data["prompt_keys"]  # none ticked is a choice too
        return objective


class ObservationForm(ModelForm):
    class Meta:
        model = Observation
        fields = ["text", "kind", "objective", "role", "evidence"]
        widgets = {"text": textarea(4), "kind": forms.RadioSelect}

    def __init__(self, run: Run, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["objective"] = forms.ModelChoiceField(
            run.design.objectives.all(), label=_("Objective"), required=False, empty_label=_("None")
        )
        self.fields["role"] = forms.ModelChoiceField(
            run.design.player_roles(), label=_("Role"), required=False, empty_label=_("No one role")
        )
        offer(self, "evidence", run.events.all())


class MarkForm(forms.Form):
    key = forms.CharField(max_length=80)
    verdict = forms.ChoiceField(choices=ActionMark.Verdict.choices, required=False)


class RatingForm(forms.Form):
    rating = forms.ChoiceField(choices=Objective.Rating.choices, required=False)


class FeedbackForm(forms.Form):
    went_well = forms.CharField(
        label=_("What went well?"), max_length=_COMMENT_CHARS, required=False, widget=textarea(3)
    )
    to_improve = forms.CharField(
        label=_("What should change?"),
        max_length=_COMMENT_CHARS,
        required=False,
        widget=textarea(3),
    )

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        for key, statement in STATEMENTS.items():
            self.fields[key] = forms.TypedChoiceField(
                label=statement,
                coerce=int,
                choices=[(n, str(n)) for n in range(1, 6)],
                widget=forms.RadioSelect,
                error_messages={"required": _("Choose a number from 1 to 5.")},
            )
        self.order_fields(list(STATEMENTS))


class ReportForm(forms.Form):
    """A text counts as rewritten only if it differs from what was shown."""

    def __init__(self, texts: Sequence[EditableText], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        for editable in texts:
            lines = sum(len(line) // 80 + 1 for line in editable.text.splitlines())
            self.fields[editable.key] = _TextField(
                label=editable.label,
                initial=editable.text,
                required=False,
                max_length=10 * MAX_TEXT_CHARS,
                show_hidden_initial=True,
                widget=textarea(min(12, lines + 1)),
            )

    def rewritten(self) -> dict[str, str]:
        return {key: self.cleaned_data[key] for key in self.changed_data if key in self.data}


class _TextField(forms.CharField):
    def to_python(self, value: Any) -> str:
        return "\n".join((super().to_python(value) or "").splitlines())


class CorrectiveActionForm(ModelForm):
    class Meta:
        model = CorrectiveAction
        fields = ["issue", "action", "capability", "organisation", "owner", "starts_on", "due_on"]
        widgets = {
            "issue": textarea(2),
            "action": textarea(3),
            "starts_on": forms.DateInput({"type": "date"}, "%Y-%m-%d"),
            "due_on": forms.DateInput({"type": "date"}, "%Y-%m-%d"),
        }

    def clean(self) -> dict[str, Any] | None:
        starts_on, due_on = map(self.cleaned_data.get, ("starts_on", "due_on"))
        if starts_on and due_on and due_on < starts_on:
            self.add_error("due_on", _("This is before the start date."))
        return super().clean()
