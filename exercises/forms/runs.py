from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from exercises.actions.runs import CLOCK_MOVES
from exercises.forms.fields import NameField, choices_of, offer
from exercises.models import Role, Run, User
from exercises.queries.people import pickable_roles


class JoinCodeForm(forms.Form):
    code = forms.CharField(
        label=_("Join code"),
        max_length=20,
        widget=forms.TextInput(
            {
                "class": "code-input",
                "autocomplete": "off",
                "autocapitalize": "characters",
                "spellcheck": "false",
            }
        ),
    )

    def clean_code(self) -> str:
        return "".join(filter(str.isalnum, self.cleaned_data["code"])).upper()


class JoinForm(forms.Form):
    name = NameField(label=_("Your name"), widget=forms.TextInput({"autocomplete": "name"}))
    role = forms.ModelChoiceField(
        Role.objects.none(),
        label=_("Your role"),
        required=False,
        blank=True,
        empty_label=_("Let the facilitator choose"),
        widget=forms.RadioSelect,
    )

    def __init__(self, run: Run, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        roles = run.design.player_roles()
        if self.is_bound:  # the action says whether the role is still free
            offer(self, "role", roles)
        elif pickable := pickable_roles(run):
            offer(self, "role", roles.filter(pk__in=[role.pk for role in pickable]))
        else:
            del self.fields["role"]


class ClockForm(forms.Form):
    move = forms.ChoiceField(choices=choices_of(CLOCK_MOVES))


class SpeedForm(forms.Form):
    speed = forms.FloatField()


class JoiningForm(forms.Form):
    joining = forms.ChoiceField(choices=Run.Joining.choices)


class _RunForm(forms.Form):
    """A form whose role fields offer the roles of one run."""

    def __init__(self, run: Run, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            if isinstance(field, _RoleField):
                offer(self, name, run.design.roles.all())


class _RoleField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(Role.objects.none(), **{"empty_label": _("Choose a role"), **kwargs})


class SeatForm(_RunForm):
    role = _RoleField(error_messages={"required": _("Choose a role first.")})


class AddPersonForm(_RunForm):
    name = NameField(label=_("A guest's name"), required=False)
    user = forms.ModelChoiceField(
        User.objects.filter(is_active=True),
        label=_("Or an account"),
        required=False,
        empty_label=_("No account"),
    )
    role = _RoleField(label=_("Role"), required=False, empty_label=_("No role yet"))

    def clean(self) -> dict[str, Any] | None:
        if (
            not self.cleaned_data.get("name")
            and not self.cleaned_data.get("user")
            and not self.errors
        ):
            self.add_error("name", _("Give a name, or choose an account."))
        return super().clean()


class LinkForm(_RunForm):
    first = _RoleField(label=_("Between"))
    second = _RoleField(label=_("And"))
    move = forms.ChoiceField(choices=choices_of(["cut", "restore", "open"]))


class AddressForm(forms.Form):
    address = forms.ChoiceField(choices=lambda: choices_of(settings.LAN_ADDRESSES))
