"""Rewriting a report, and its corrective actions. Callers have authorised an evaluator."""

from collections.abc import Mapping
from datetime import date

from django.db import transaction

from exercises.models import Run
from scoring.models import CorrectiveAction


@transaction.atomic
def rewrite(run: Run, texts: Mapping[str, str]) -> None:
    """An emptied text follows the log again."""
    for key, text in texts.items():
        if text:
            run.report_texts.update_or_create(key=key, defaults={"text": text})
        else:
            run.report_texts.filter(key=key).delete()


def save_action(action: CorrectiveAction) -> None:
    action.save()


def close_action(action: CorrectiveAction, on: date | None) -> None:
    """With no date it is opened again."""
    action.closed_on = on
    action.save(update_fields=["closed_on"])


def delete_action(action: CorrectiveAction) -> None:
    action.delete()
