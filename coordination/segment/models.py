from dataclasses import replace
from functools import cached_property

from django.db import models
from django.utils.translation import gettext as _

from coordination.segment.engine.game import State
from coordination.segment.engine.plan import Plan
from coordination.segment.engine.players import MODES, Mode
from coordination.segment.engine.scenario import Scenario, SecondStrike
from exercises.models import Design, Job, Role, Run


class Segment(models.Model):
    """A design's SeGMENT game. JSON fields hold the stored forms of the engine's classes."""

    design = models.OneToOneField(Design, models.CASCADE, related_name="segment")
    scenario = models.JSONField()
    team_count = models.PositiveSmallIntegerField(default=1)
    period_s = models.PositiveIntegerField(default=60)  # 0: no timer
    objective = models.CharField(max_length=10, default="outcome")
    time_limit_s = models.PositiveSmallIntegerField(default=30)


class Station(models.Model):
    """The table of one team that a role plays."""

    segment = models.ForeignKey(Segment, models.CASCADE, related_name="stations")
    role = models.OneToOneField(Role, models.CASCADE, related_name="station")
    team = models.PositiveSmallIntegerField()
    table = models.SmallIntegerField()

    class Meta:
        ordering = ["team", "table"]
        constraints = [
            models.UniqueConstraint(fields=["segment", "team", "table"], name="one_station")
        ]


class Game(models.Model):
    """One team's playing of the deal. A team can play it again, in another mode."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="segment_games")
    segment = models.ForeignKey(Segment, models.CASCADE, related_name="games")
    team = models.PositiveSmallIntegerField()
    mode = models.CharField(max_length=12)
    stored_state = models.JSONField()
    stored_plan = models.JSONField(null=True)
    sprung_strikes = models.JSONField(default=list)
    ready_tables = models.JSONField(default=list)
    delegated_tables = models.JSONField(default=list)  # seated, but left to the automatic player
    deadline_ms = models.BigIntegerField(null=True)
    is_over = models.BooleanField(default=False)
    # Plans the game while it lasts, and then works out what to compare it with.
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")

    class Meta:
        ordering = ["team", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["run", "team"], condition=models.Q(is_over=False), name="one_game_a_team"
            )
        ]

    @cached_property
    def scenario(self) -> Scenario:
        designed = Scenario.load(self.segment.scenario)
        sprung = (SecondStrike(**each) for each in self.sprung_strikes)
        return replace(designed, strikes=(*designed.strikes, *sprung))

    @cached_property
    def state(self) -> State:
        return State.load(self.stored_state)

    @cached_property
    def plan(self) -> Plan | None:
        return Plan.load(self.stored_plan) if self.stored_plan else None

    @property
    def is_planning(self) -> bool:
        return not self.is_over and self.job is not None and self.job.is_active

    @property
    def mode_label(self) -> str:
        return _(MODES[Mode(self.mode)])

    @property
    def deadline_s(self) -> int | None:
        return None if self.deadline_ms is None else self.deadline_ms // 1000
