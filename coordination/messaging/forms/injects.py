from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from coordination.messaging.actions import injects
from coordination.messaging.engine.conditions import ON_ANSWERS, TRIGGERS
from coordination.messaging.engine.delivery import is_marker
from coordination.messaging.engine.schedule import MAX_OFFSET_S
from coordination.messaging.engine.spellings import read_elapsed_s
from coordination.messaging.models import Inject
from exercises.engine.clock import format_offset
from exercises.engine.limits import MAX_NAME_CHARS, MAX_TITLE_CHARS
from exercises.engine.text import shorten
from exercises.forms.fields import (
    AttachmentsField,
    ModelForm,
    RolesField,
    choices_of,
    offer,
    textarea,
    translated,
)
from exercises.models import Design, Role, Upload, User
from exercises.registry import activities, signals


class OffsetField(forms.CharField):
    """An exercise time, as seconds from the start."""

    def prepare_value(self, value: Any) -> Any:
        return format_offset(value) if isinstance(value, int) else value

    def clean(self, value: Any) -> int | None:
        text = super().clean(value)
        if not text:
            return None
        try:
            offset_s = read_elapsed_s(text[:80])
        except (ValueError, OverflowError):
            raise forms.ValidationError(
                _("Write the time since the start as 15 min, 1h30 or 01:30 (hours and minutes).")
            ) from None
        if abs(offset_s) > MAX_OFFSET_S:
            raise forms.ValidationError(_("That is more than a year from the start."))
        return offset_s


def _trigger_choices() -> list[tuple[str, Any]]:
    events = [(name, signal.label) for name, signal in signals().items()]
    return [("", _("At a set time, or by hand")), *translated(TRIGGERS), *events]


class InjectForm(ModelForm):
    offset_s = OffsetField(
        label=_("Exercise time"),
        required=False,
        help_text=_("Since the start: 15 min, 1h30 or 01:30. Leave it empty to send by hand."),
    )
    to = RolesField(label=_("To"), required=False)
    is_skipped = forms.BooleanField(label=_("Keep it on the list, but skip it"), required=False)
    trigger = forms.ChoiceField(label=_("Send it"), required=False, choices=_trigger_choices)
    trigger_role = forms.ModelChoiceField(
        Role.objects.none(), label=_("Answered by"), required=False, empty_label=_("Any recipient")
    )
    trigger_subject = forms.CharField(
        label=_("Which one"),
        required=False,
        max_length=MAX_NAME_CHARS,
        help_text=_("A hex such as 12.07, or a round's number, if the event needs one."),
    )
    wait_minutes = forms.FloatField(
        label=_("Minutes"),
        required=False,
        min_value=0,
        max_value=MAX_OFFSET_S // 60,
        help_text=_("The time allowed for an answer, or else the delay after the trigger."),
    )
    attachments = AttachmentsField()
    dropped_files = forms.ModelMultipleChoiceField(
        Upload.objects.none(),
        label=_("Remove attached files"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    class Meta:
        model = Inject
        fields = [
            "title", "offset_s", "sender", "to_everyone", "body", "expected_action", "method",
            "number", "channel",
        ]  # fmt: skip
        widgets = {"body": textarea(5), "expected_action": textarea(2)}
        help_texts = {
            "sender": _("Who it seems to come from, such as a caller or the weather service."),
            "expected_action": _("What a good response looks like. Players never see this."),
            "method": _("Such as radio or phone. Shown to players as a label."),
        }

    def __init__(self, design: Design, author: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._attachables = {
            each.key: each for one in activities() for each in one.documents.attachables(author)
        }
        if self._attachables:
            listed = [
                (key, f"{each.name} · {each.source}") for key, each in self._attachables.items()
            ]
            self.fields["exhibit"] = forms.ChoiceField(
                label=_("Attach a map or building"),
                required=False,
                choices=[("", _("None")), *listed],
                help_text=_("From your simulations. The inject keeps a copy of it as it is now."),
            )
        offer(self, "to", design.player_roles())
        self.fields["channel"].required = False
        self._offer_conditions(design)
        if self.instance.pk:
            self.initial["to"] = list(self.instance.recipients.all())
            self.initial["is_skipped"] = self.instance.state == Inject.State.SKIPPED
        if self.instance.pk and self.instance.files.exists():
            offer(self, "dropped_files", self.instance.files.all())
        else:
            del self.fields["dropped_files"]

    def _offer_conditions(self, design: Design) -> None:
        inject = self.instance
        others = design.injects.exclude(pk=inject.pk).values_list("key", "number", "title")
        choices = [(key, shorten(f"{number} {title}", 70)) for key, number, title in others]
        self.fields["trigger_inject"] = forms.ChoiceField(
            label=_("That inject"), required=False, choices=[("", _("Choose")), *choices]
        )
        offer(self, "trigger_role", design.player_roles())
        subject = "trigger_inject" if inject.trigger in TRIGGERS else "trigger_subject"
        self.initial = {
            **self.initial,
            "trigger": inject.trigger,
            subject: inject.trigger_subject,
            "trigger_role": inject.trigger_role_id,
            "wait_minutes": f"{inject.wait_s / 60:g}" if inject.wait_s else None,
        }

    def _take_condition(self) -> None:
        data, inject = self.cleaned_data, self.instance
        inject.trigger = trigger = data.get("trigger", "")
        subject = "trigger_inject" if trigger in TRIGGERS else "trigger_subject"
        inject.trigger_subject = data.get(subject, "") if trigger else ""
        inject.trigger_role = data.get("trigger_role") if trigger in ON_ANSWERS else None
        inject.wait_s = round(60 * (data.get("wait_minutes") or 0)) if trigger else 0
        if trigger:
            data["offset_s"] = inject.offset_s = None
        if trigger in TRIGGERS and not inject.trigger_subject:
            self.add_error(subject, _("Choose the inject that this one waits for."))
        if trigger == "unanswered" and not inject.wait_s:
            self.add_error("wait_minutes", _("Say how long they have to answer."))

    def clean(self) -> dict[str, Any] | None:
        data = self.cleaned_data
        data["channel"] = data.get("channel") or Inject.Channel.MAIL
        is_aimed = data.get("to") or data.get("to_everyone") or data["channel"] == "news"
        if not is_aimed and not is_marker(data.get("title", "")):
            self.add_error("to", _("Choose at least one recipient, or send it to every role."))
        self._take_condition()
        if data.get("exhibit") and "attachments" in data:
            data["attachments"].append(self._attachables[data["exhibit"]].as_file())
        return super().clean()


class ImproviseForm(InjectForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["offset_s"].help_text = _(
            "Leave it empty to send now, or give the time that the clock will show, such as 00:45."
        )
        for name in list(self.fields):
            if name.startswith(("number", "is_skipped", "trigger", "wait")):
                del self.fields[name]


class InjectMoveForm(forms.Form):
    move = forms.ChoiceField(choices=choices_of(injects.MOVES))


class ShiftForm(forms.Form):
    by_s = OffsetField(label=_("Shift by"), max_length=40)


class ScriptForm(forms.Form):
    """The event list's table. A cell counts as edited only if it differs from what was shown."""

    move = forms.ChoiceField(
        choices=choices_of(["save", "shift", "up", "down", "skip", "restore", "delete"])
    )
    is_for_all = forms.BooleanField(required=False)
    by_s = OffsetField(required=False)

    def __init__(self, injects: Sequence[Inject], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.injects = injects
        self.fields["chosen"] = forms.TypedMultipleChoiceField(
            coerce=int, required=False, choices=choices_of(inject.pk for inject in injects)
        )
        for inject in injects:
            shown = {
                "title": forms.CharField(max_length=MAX_TITLE_CHARS, initial=inject.title),
                "offset_s": OffsetField(
                    required=False,
                    initial="" if inject.offset_s is None else format_offset(inject.offset_s),
                ),
            }
            labels = {"title": _("Subject"), "offset_s": _("Time")}
            for name, field in shown.items():
                field.show_hidden_initial = True
                field.widget.attrs["aria-label"] = f"{labels[name]}: {inject.title}"
                key = f"{name}-{inject.pk}"
                is_offered = not (name == "offset_s" and inject.trigger)
                if is_offered and (not self.is_bound or key in self.data):
                    self.fields[key] = field
            shown["offset_s"].widget.attrs["placeholder"] = _("By hand")

    def rows(self) -> list[tuple[Inject, forms.BoundField | None, forms.BoundField]]:
        return [
            (each, None if each.trigger else self[f"offset_s-{each.pk}"], self[f"title-{each.pk}"])
            for each in self.injects
        ]

    def edits(self) -> dict[int, dict[str, Any]]:
        edits: dict[int, dict[str, Any]] = {}
        for key in self.changed_data:
            name, _dash, inject_id = key.partition("-")
            if inject_id:
                edits.setdefault(int(inject_id), {})[name] = self.cleaned_data[key]
        return edits

    def clean(self) -> dict[str, Any] | None:
        data = self.cleaned_data
        if data.get("move") != "save" and not (data.get("chosen") or data.get("is_for_all")):
            self.add_error(None, _("Tick some injects first."))
        elif data.get("move") == "shift" and not data.get("by_s") and not self.has_error("by_s"):
            self.add_error("by_s", _("Say how far, such as 15 min or -1h."))
        return data
