from django.db import models
from django.utils.translation import gettext_lazy as _

from exercises.engine.limits import MAX_NAME_CHARS, MAX_TEXT_CHARS, MAX_TITLE_CHARS
from exercises.models import Design, Event, Exercise, Person, Role, Run, User


class RoleWeight(models.Model):
    """How much a role counts in the total. Only the proportions between weights matter."""

    role = models.OneToOneField(Role, models.CASCADE, primary_key=True, related_name="weighting")
    weight = models.FloatField(null=True)
    group = models.CharField(max_length=MAX_NAME_CHARS, blank=True)


class Judge(models.Model):
    """One person's pairwise judgements."""

    design = models.ForeignKey(Design, models.CASCADE, related_name="judges")
    name = models.CharField(max_length=MAX_NAME_CHARS)
    # [first, second, how many times more the first matters]; see scoring.weights for the keys.
    ratios = models.JSONField(default=list)

    class Meta:
        ordering = ["pk"]


class ActivityWeight(models.Model):
    design = models.ForeignKey(Design, models.CASCADE, related_name="activity_weights")
    activity = models.CharField(max_length=40)
    weight = models.FloatField()

    class Meta:
        ordering = ["activity"]
        constraints = [models.UniqueConstraint(fields=["design", "activity"], name="one_weight")]


class Objective(models.Model):
    class Rating(models.TextChoices):
        P = "P", _("Performed without challenges")
        S = "S", _("Performed with some challenges")
        M = "M", _("Performed with major challenges")
        U = "U", _("Unable to be performed")

    design = models.ForeignKey(Design, models.CASCADE, related_name="objectives")
    title = models.CharField(_("objective"), max_length=MAX_TITLE_CHARS)
    capability = models.CharField(_("capability"), max_length=MAX_TITLE_CHARS, blank=True)
    tasks = models.TextField(_("critical tasks"), max_length=MAX_TEXT_CHARS, blank=True)
    prompt_keys = models.JSONField(default=list)  # see exercises.registry.Prompt

    # In a run.
    rating = models.CharField(max_length=1, choices=Rating, blank=True)
    rated_by = models.CharField(max_length=MAX_NAME_CHARS, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.title

    @property
    def task_list(self) -> list[str]:
        return list(filter(None, map(str.strip, self.tasks.splitlines())))


class Observation(models.Model):
    class Kind(models.TextChoices):
        STRENGTH = "strength", _("Strength")
        IMPROVEMENT = "improvement", _("Area for improvement")
        NOTE = "note", _("Note")

    run = models.ForeignKey(Run, models.CASCADE, related_name="observations")
    objective = models.ForeignKey(
        Objective, models.SET_NULL, null=True, blank=True, related_name="observations"
    )
    role = models.ForeignKey(Role, models.SET_NULL, null=True, blank=True, related_name="+")
    kind = models.CharField(_("kind"), max_length=12, choices=Kind, default=Kind.NOTE)
    text = models.TextField(_("what you saw"), max_length=MAX_TEXT_CHARS)
    evidence = models.ManyToManyField(Event, blank=True, related_name="+")
    author = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    author_name = models.CharField(max_length=MAX_NAME_CHARS)
    exercise_ms = models.BigIntegerField()

    class Meta:
        ordering = ["pk"]


class ActionMark(models.Model):
    """An evaluator's verdict on one expected action."""

    class Verdict(models.TextChoices):
        MET = "met", _("Met")
        LATE = "late", _("Late")
        MISSED = "missed", _("Missed")

    run = models.ForeignKey(Run, models.CASCADE, related_name="action_marks")
    prompt_key = models.CharField(max_length=MAX_NAME_CHARS)
    verdict = models.CharField(max_length=6, choices=Verdict)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "prompt_key"], name="one_mark")]


class Feedback(models.Model):
    """Shown to staff without the person's name."""

    person = models.OneToOneField(Person, models.CASCADE, related_name="feedback")
    agreement = models.JSONField()  # statement's key to 1 (strongly disagree) ... 5
    went_well = models.TextField(blank=True)
    to_improve = models.TextField(blank=True)


class ReportText(models.Model):
    """A text of a run's report that someone has rewritten. The rest follows the log."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="report_texts")
    key = models.CharField(max_length=40)
    text = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "key"], name="one_text")]


class CorrectiveAction(models.Model):
    """It belongs to the exercise, so that deleting a run does not take it off the list."""

    exercise = models.ForeignKey(Exercise, models.CASCADE, related_name="corrective_actions")
    run = models.ForeignKey(Run, models.SET_NULL, null=True, related_name="corrective_actions")
    capability = models.CharField(_("capability"), max_length=MAX_TITLE_CHARS, blank=True)
    issue = models.TextField(_("issue"), max_length=MAX_TEXT_CHARS)
    action = models.TextField(_("corrective action"), max_length=MAX_TEXT_CHARS)
    organisation = models.CharField(
        _("responsible organisation"), max_length=MAX_TITLE_CHARS, blank=True
    )
    owner = models.CharField(_("owner"), max_length=MAX_TITLE_CHARS)
    starts_on = models.DateField(_("start date"), null=True, blank=True)
    due_on = models.DateField(_("completion date"))
    closed_on = models.DateField(null=True)

    class Meta:
        ordering = ["due_on", "pk"]
