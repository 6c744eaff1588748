from functools import partial

import pytest

from exercises.actions.log import MAX_COMMANDS_PER_WINDOW
from exercises.audience import Audiences
from tests.support.threads import at_once
from tests.support.world import COLLECTOR, FIRE, POLICE, Player


def test_a_repeated_command_acts_once_and_answers_the_same(table):
    fire = table.seat(FIRE)
    letter = fire.letter([POLICE], **{f"count_{fire.stock('Fire Engine').pk}": 2})
    answers = {fire.do(fire.url("send"), letter, key="the-same-key") for _ in range(3)}
    assert len(answers) == 1
    assert len(table.payloads("message.sent")) == 1


@pytest.mark.django_db(transaction=True)
def test_a_double_tap_acts_once(table):
    fire = table.seat(FIRE)
    taps = [Player(table, FIRE) for _ in range(4)]
    for tap in taps:
        tap.get(f"/seat/{fire.person.token}/")
    assert len(set(at_once([partial(tap.send, [POLICE], key="the-same-key") for tap in taps]))) == 1
    assert len(table.payloads("message.sent")) == 1


def test_two_people_may_use_the_same_key(table):
    sent = {table.seat(role).send([POLICE], key="the-same-key") for role in (FIRE, COLLECTOR)}
    assert len(sent) == 2


def test_a_command_without_a_key_is_refused(table):
    response = table.staff.post(table.url("run_clock"), {"move": "pause"})
    assert response.status_code == 400
    assert table.payloads("clock.paused") == []


def test_a_flood_of_commands_is_refused_for_a_while(wall, table):
    fire = table.seat(FIRE)
    for _ in range(MAX_COMMANDS_PER_WINDOW):
        fire.do(fire.url("read"), {"seqs": "1"})
    assert "too many" in fire.refused(fire.url("read"), {"seqs": "1"}, status=429)["__all__"]
    wall.advance(seconds=10)
    fire.send([POLICE])


def test_an_event_records_when_who_what_and_for_whom(wall, table):
    fire = table.seat(FIRE, "Watch manager")
    wall.advance(seconds=90)
    event = table.run.events.get(seq=fire.send([POLICE]))
    assert (event.wall_at, event.exercise_ms) == (wall.now, 90_000)
    assert (event.actor_name, event.actor_role.name) == ("Watch manager", FIRE)
    assert set(event.audience.split()) == {f"r{table.roles[name].pk}" for name in (FIRE, POLICE)}


@pytest.mark.parametrize(
    ("audience", "admitted"), [(" r1 ", True), (" r1 r12 ", True), (" r12 ", False), ("", False)]
)
def test_the_filter_agrees_with_itself_in_memory_and_in_sql(table, audience, admitted):
    table.run.events.update(audience=audience)
    sight = Audiences(frozenset(["r1"]))
    assert sight.admits(audience) is admitted
    assert table.run.events.filter(sight.condition()).exists() is admitted
