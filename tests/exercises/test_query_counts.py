"""The commands and pages that a full room repeats. A query more in one of them is a decision."""

from datetime import timedelta

import pytest
from django.utils import timezone

from exercises.models import Event, Role
from exercises.queries.prepared import prepared
from tests.support.queries import queries_of
from tests.support.world import FIRE, POLICE, scenario_table


def count(act):
    return len(queries_of(act))


def test_mail(table):
    fire, police = table.seat(FIRE), table.seat(POLICE)
    seq = [fire.send([POLICE]) for _ in range(5)][-1]
    in_page = {"Drillhall-Folder": "inbox"}
    assert {
        "send": count(lambda: fire.send([POLICE])),
        "inbox": count(lambda: police.page(police.url("inbox"))),
        "open": count(lambda: police.get(police.url("thread", seq), headers=in_page)),
        "read": count(lambda: police.do(police.url("read"), {"seqs": seq})),
    } == {"send": 13, "inbox": 9, "open": 8, "read": 10}


def test_an_order_and_the_board(owner):
    police = scenario_table(owner, "first-flood").clock("start").seat("Police")
    order = {"round": 1, "verb": "warn", "cell": 288}
    assert {
        "order": count(lambda: police.do(police.url("flood_order"), order)),
        "page": count(lambda: police.page(police.url("flood_play"))),
    } == {"order": 11, "page": 13}


@pytest.mark.parametrize("class_size", [2, 20])
def test_a_drill_page_reads_only_the_answers_that_are_new(owner, class_size):
    table = scenario_table(owner, "triage-classroom").clock("start")
    trainees = [table.seat("Team A") for _ in range(class_size)]
    drill = table.run.design.drills.first()
    table.staff.do(table.url("drill_start", drill.pk))
    for trainee in trainees:
        action = trainee.url("drill_act", drill.pk)
        trainee.do(action, {"seen": 0})
        answer = drill.attempts.get(person=trainee.person).answers.get()
        answering = count(
            lambda t=trainee, a=answer, u=action: t.do(u, {"answer": a.pk, "tag": "red"})
        )
        page = queries_of(lambda t=trainee: t.page(t.url("drill_sit")))
    assert (answering, len(page)) == (12, 14)
    readings = [sql for sql in page if 'FROM "triage_answer"' in sql]
    assert ['"attempt_id" = ' in sql or '"id" IN' in sql for sql in readings] == [True, True]


def test_a_prepared_query_answers_as_the_queryset_does(table):
    def build(run_id, seqs, until):
        events = Event.objects.filter(run=run_id, seq__in=seqs, wall_at__lte=until)
        return events.select_related("actor_role", "run")

    def described(events):
        return [(e.pk, e.payload, e.wall_at, e.actor_role, e.run.anchor_at) for e in events]

    table.seat(FIRE).send([POLICE], "Grüße, 100% '; --")
    now = timezone.now()
    for seqs in ([], [1], [1, 2, 5], list(range(300))):
        for until in (now, now - timedelta(days=1)):
            arguments = (table.run.pk, seqs, until)
            assert described(prepared(build)(*arguments)) == described(build(*arguments))
    names = prepared(lambda pk: Role.objects.filter(pk=pk).values_list("name", flat=True))
    assert [names(pk) for pk in (table.roles[FIRE].pk, 10**30, None)] == [[FIRE], [], []]
