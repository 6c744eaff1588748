import re
from typing import Any, cast

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from coordination.messaging.actions.mail import Consignment
from exercises.engine.limits import MAX_HOLDING, MAX_ROLES, MAX_TEXT_CHARS, MAX_TITLE_CHARS
from exercises.engine.text import shorten
from exercises.forms.fields import (
    AttachmentsField,
    textarea,
)
from exercises.models import Role
from exercises.queries.access import Viewer
from exercises.queries.assets import held_by
from exercises.queries.people import roles_among


class ReturnForm(forms.Form):
    stock = forms.IntegerField()
    count = forms.IntegerField(min_value=1, max_value=MAX_HOLDING)


class ReadForm(forms.Form):
    seqs = forms.RegexField(r"^[0-9]{1,18}(,[0-9]{1,18}){0,499}$")

    def clean_seqs(self) -> list[int]:
        return [int(seq) for seq in self.cleaned_data["seqs"].split(",")]


class _RecipientsField(forms.Field):
    """Roles of one design, by their ids. Django's own field is slow for every message to pay."""

    widget = forms.CheckboxSelectMultiple
    design_id = 0

    def to_python(self, value: Any) -> list[Role]:
        texts = {str(each) for each in value or []}
        ids = [int(text) for text in texts if re.fullmatch(r"[0-9]{1,18}", text)][: MAX_ROLES + 1]
        roles = roles_among(self.design_id, ids) if ids else []
        if len(roles) != len(texts):
            raise forms.ValidationError(_("Choose among the roles of this run."))
        return roles


class MessageForm(forms.Form):
    """Any role of the run passes here; the action decides who can be reached."""

    to = _RecipientsField(
        label=_("To"), error_messages={"required": _("Choose at least one recipient.")}
    )
    alias = forms.CharField(
        label=_("Speak as"),
        max_length=MAX_TITLE_CHARS,
        required=False,
        help_text=_("Such as a caller or the weather service."),
    )
    subject = forms.CharField(label=_("Subject"), max_length=MAX_TITLE_CHARS, required=False)
    body = forms.CharField(
        label=_("Message"), max_length=MAX_TEXT_CHARS, required=False, widget=textarea(4)
    )
    attachments = AttachmentsField()
    parent = forms.IntegerField(required=False, min_value=1, widget=forms.HiddenInput)
    is_forward = forms.BooleanField(required=False, widget=forms.HiddenInput)

    def __init__(self, viewer: Viewer, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        cast(_RecipientsField, self.fields["to"]).design_id = viewer.run.design_id
        has_counts = any(name.startswith("count_") and self.data[name] for name in self.data)
        # Emptied lots too: a team-mate may have sent one away while this was being written.
        self._stocks = held_by(viewer.own_role) if has_counts else []
        for stock in self._stocks:
            self.fields[f"count_{stock.pk}"] = forms.IntegerField(
                required=False, min_value=0, max_value=MAX_HOLDING
            )
            roles = viewer.run.design.roles.all()
            self.fields[f"for_{stock.pk}"] = forms.ModelChoiceField(roles, required=False)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        data["consignments"] = self._consignments()
        sent = [stock for stock in self._stocks if data.get(f"count_{stock.pk}")]
        words = data.get("subject") or data.get("body")
        names = [stock.asset_type.name for stock in sent]
        names += [file.name for file in data.get("attachments", [])]
        is_only_subject = data.get("parent") and not data.get("body") and not names
        if not self.errors and not data["is_forward"] and (is_only_subject or not (words or names)):
            self.add_error("body", _("Write a message, or attach a file or an asset."))
        if not data.get("subject"):
            data["subject"] = shorten(words or ", ".join(names) or gettext("(no subject)"), 60)
        return data

    def _consignments(self) -> list[Consignment]:
        recipients = list(self.cleaned_data.get("to", []))
        consignments = []
        for stock in self._stocks:
            field = f"count_{stock.pk}"
            if not recipients or not (count := self.cleaned_data.get(field)):
                continue
            chosen = self.cleaned_data.get(f"for_{stock.pk}")
            if recipient := chosen or (recipients[0] if len(recipients) == 1 else None):
                consignments.append(Consignment(stock.pk, count, recipient, field))
            else:
                self.add_error(field, _("Choose which recipient gets these."))
        return consignments
