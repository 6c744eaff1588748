from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from exercises.forms.fields import ModelForm, RolesField, choices_of, offer
from exercises.models import Person, Run
from triage import bank
from triage.actions.design import TERMS
from triage.models import Drill


class DrillForm(ModelForm):
    item_limit_s = forms.IntegerField(
        label=_("Seconds for each item"), required=False, min_value=3, max_value=3600
    )
    drill_limit_minutes = forms.IntegerField(
        label=_("Minutes for the whole drill"), required=False, min_value=1, max_value=1440
    )
    teams = RolesField(
        label=_("For these roles"), required=False, help_text=_("With none ticked, it is for all.")
    )

    class Meta:
        model = Drill
        fields = ["source", *TERMS]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        drill = self.instance
        choices = {
            handle: questionnaire.title
            for handle, questionnaire in bank.all_questionnaires().items()
        }
        if drill.pk:
            choices.setdefault(drill.source or "kept", drill.title)  # its questionnaire is gone
            self.initial["teams"] = list(drill.roles.all())
        self.fields["source"] = forms.ChoiceField(
            label=_("Questionnaire"), choices=list(choices.items())
        )
        offer(self, "teams", drill.design.player_roles())


class StartForm(forms.Form):
    people = forms.ModelMultipleChoiceField(Person.objects.none(), required=False)

    def __init__(self, run: Run, *args: Any) -> None:
        super().__init__(*args)
        offer(self, "people", run.people.filter(is_removed=False))


class LeadForm(forms.Form):
    position = forms.IntegerField()
    move = forms.ChoiceField(choices=choices_of(["reveal", "next", "close"]))


class SittingForm(forms.Form):
    """One of three things: go on after `seen` items; make a `check`; or answer."""

    seen = forms.IntegerField(required=False, min_value=0)
    answer = forms.IntegerField(required=False)
    check = forms.CharField(required=False, max_length=30)
    tag = forms.CharField(required=False, max_length=10)
    places = forms.RegexField(r"^[0-9]{1,2}(,[0-9]{1,2}){0,60}$", required=False)

    def clean_places(self) -> list[int]:
        return [int(place) for place in self.cleaned_data["places"].split(",") if place]


class PracticeForm(forms.Form):
    what = forms.ChoiceField(
        choices=lambda: choices_of(["shown", "hidden", *bank.shipped_questionnaires()])
    )
