"""Drills set up and sat through the routes."""

from django.urls import reverse

from tests.support.world import Table
from triage.models import Answer, Case, Drill, Questionnaire

WALKING = {"description": "Cut hand", "can_walk": "True"}
SHOCKED = {"description": "Pale", "can_walk": "False", "rate": "20", "has_pulse": "False"}
STEADY = {**SHOCKED, "description": "Broken leg", "has_pulse": "True", "obeys": "True"}


def write_case(author, fields):
    author.do(reverse("triage_case_new"), fields)
    return f"own-{Case.objects.last().pk}"


def write_questionnaire(author, *cases):
    handles = [write_case(author, fields) for fields in cases]
    author.do(reverse("triage_paper_new"), {"title": "Own cases", "cases": handles})
    return f"own-{Questionnaire.objects.last().pk}"


class Classroom(Table):
    def __init__(self, author, exercise, source, **terms):
        author.do(reverse("drill_new", args=[exercise.pk]), {"source": source, **terms})
        super().__init__(exercise)
        self.drill = Drill.objects.get(design=self.run.design)
        self.staff.do(self.url("run_joining"), {"joining": "any"})
        self.clock("start")

    def start(self, **fields):
        self.staff.do(self.url("drill_start", self.drill.pk), fields)

    def lead(self, move):
        self.drill.refresh_from_db()
        fields = {"move": move, "position": self.drill.position}
        self.staff.do(self.url("drill_lead", self.drill.pk), fields)

    def answers_of(self, player):
        whose = {"role": player.role} if self.drill.is_for_teams else {"person": player.person}
        return Answer.objects.filter(attempt__in=self.drill.attempts.filter(**whose))

    def act(self, player, **fields):
        player.do(player.url("drill_act", self.drill.pk), fields)

    def go_on(self, player):
        self.act(player, seen=self.answers_of(player).count())
        return self.answers_of(player).last()

    def answer(self, player, **fields):
        self.act(player, answer=self.answers_of(player).last().pk, **fields)

    def sit(self, player, tags):
        """`tags` gives the answer to each case, by its description."""
        for _ in tags:
            item = self.drill.items[self.go_on(player).item]
            self.answer(player, tag=tags[item["description"]])

    def screen(self, player):
        return player.page(player.url("drill_sit"))
