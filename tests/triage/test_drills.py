import re
from io import BytesIO

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from openpyxl import load_workbook

from exercises.live.ticker import tick
from exercises.models import Person
from scoring.queries import run_score
from tests.support.threads import at_once
from tests.support.world import FIRE, POLICE, Browser, Player, Table, make_user, picture
from tests.triage.classroom import SHOCKED, STEADY, WALKING, Classroom, write_questionnaire
from triage.models import Answer, Attempt, Case
from triage.results import Results

RIGHT = {"Cut hand": "green", "Pale": "red", "Broken leg": "yellow"}


@pytest.fixture
def classroom(facilitator, exercise, wall):
    def make(*cases, **terms):
        source = write_questionnaire(facilitator, *(cases or (WALKING, SHOCKED, STEADY)))
        return Classroom(facilitator, exercise, source, **terms)

    return make


def started(room, *roles):
    players = [room.seat(role, f"Trainee {n}") for n, role in enumerate(roles)]
    room.start()
    return players


def test_the_report_and_the_runs_score(classroom):
    room = classroom()
    fire, police = started(room, FIRE, POLICE)
    room.sit(fire, RIGHT)
    room.sit(police, {"Cut hand": "red", "Pale": "black", "Broken leg": "red"})
    results = Results(room.drill)
    assert [(team.name, team.score_percent) for team in results.teams] == [(FIRE, 100), (POLICE, 0)]
    assert results.triage_percent == pytest.approx({"over": 100 * 2 / 6, "under": 100 / 6})
    assert run_score(room.run).total == pytest.approx(50)

    book = load_workbook(BytesIO(room.staff.get(room.url("drill_workbook", room.drill.pk)).content))
    assert list(book["Confusion matrix"].values)[-4:] == [
        ("Red", 1, 0, 0, 1), ("Yellow", 1, 1, 0, 0), ("Green", 1, 0, 1, 0), ("Black", 0, 0, 0, 0),
    ]  # fmt: skip
    assert ("Are they breathing?", 1) in book["Most missed"].values
    assert "50.0 out of 100" in room.staff.page(room.url("run_summary"))


def test_the_server_times_an_answer_and_a_pause_does_not_count(classroom, wall):
    room = classroom()
    (player,) = started(room, FIRE)
    room.go_on(player)
    wall.advance(seconds=4)
    room.clock("pause")
    wall.advance(minutes=5)
    room.clock("resume")
    wall.advance(seconds=3)
    room.answer(player, tag="red", took_ms=1)
    assert room.answers_of(player).get().took_ms == 7000


def test_a_repeated_submission_counts_once(classroom):
    room = classroom(SHOCKED, STEADY)
    (player,) = started(room, FIRE)
    room.act(player, seen=0)
    room.act(player, seen=0)
    room.answer(player, tag="green")
    room.answer(player, tag="red")
    assert [each.response for each in room.answers_of(player)] == ["green"]
    assert len(room.payloads("triage.answered")) == 1


@pytest.mark.django_db(transaction=True)
def test_a_team_that_answers_at_once_has_one_answer(classroom):
    room = classroom(SHOCKED, is_for_teams="on")
    team = started(room, FIRE, FIRE, FIRE)
    asked = room.go_on(team[0])
    at_once([lambda each=each: room.act(each, answer=asked.pk, tag="red") for each in team])
    assert (Answer.objects.get().score, len(room.payloads("triage.answered"))) == (1, 1)


def test_a_question_looks_the_same_whatever_its_key(classroom):
    room = classroom({**SHOCKED, "lesson": "Shock kills"}, hides_findings="on")
    (player,) = started(room, FIRE)
    room.go_on(player)

    def screens():
        pages = room.screen(player) + room.staff.page(room.url("run_projector"))
        return re.sub(r'(csrf\w*" (value|content)=|data-csrf=)"\w+"', "", pages)

    before = screens()
    assert "Shock kills" not in before and "No radial pulse" not in before
    room.drill.items[0] |= {"key": "green", "findings": {"can_walk": True}}
    room.drill.save(update_fields=["items"])
    assert screens() == before


def test_checks_reveal_one_finding_each_and_their_order_is_kept(classroom):
    room = classroom(SHOCKED, hides_findings="on")
    (player,) = started(room, FIRE)
    room.go_on(player)
    for check in ("has_pulse", "can_walk", "has_pulse"):
        room.answer(player, check=check)
    assert "No radial pulse" in room.screen(player) and "20 breaths" not in room.screen(player)
    room.answer(player, tag="yellow")
    assert "Feel for a radial pulse → Ask them to walk" in room.screen(player)
    assert re.search(r'astray"><span>No radial pulse, or refill', room.screen(player))


def test_feedback_can_wait_for_the_end_of_the_run(classroom):
    room = classroom(feedback_at_end="on")
    (player,) = started(room, FIRE)
    room.go_on(player)
    room.answer(player, tag="black")
    assert "START gives" not in room.screen(player) and "2 of 3" in room.screen(player)
    room.clock("end")
    assert "Under-triaged." in room.screen(player)


def test_a_led_drill_keeps_the_key_and_the_score_until_the_reveal(classroom):
    room = classroom(SHOCKED, {**SHOCKED, "description": "Grey"}, is_led="on")
    quick, slow = started(room, FIRE, POLICE)
    room.answer(quick, tag="red")
    projector = room.staff.page(room.url("run_projector"))
    assert "1 of 2 have answered" in projector and 'data-figure="accuracy">100' not in projector
    assert "START gives" not in room.screen(quick) + projector
    room.lead("reveal")
    assert "Correct." in room.screen(quick) and "No answer in time." in room.screen(slow)
    latecomer = room.seat(FIRE, "Latecomer")
    room.lead("next")
    room.answer(latecomer, tag="red")
    room.lead("next")
    assert "Finished: 1 of 1 correct." in room.screen(latecomer)


def test_time_limits(classroom, wall):
    room = classroom(item_limit_s=10, drill_limit_minutes=1)
    (player,) = started(room, FIRE)
    late = {"answer": room.go_on(player).pk, "tag": "red"}
    wall.advance(seconds=10)
    assert "run out" in player.refused(player.url("drill_act", room.drill.pk), late)["__all__"]
    tick()
    assert "No answer in time." in room.screen(player)
    wall.advance(seconds=50)
    tick()
    assert "Finished: 0 of 1 correct." in room.screen(player)


def test_a_drill_is_only_for_those_it_is_assigned_to(classroom):
    room = classroom()
    chosen, other = room.seat(FIRE, "Chosen"), room.seat(FIRE, "Other")
    room.start(people=[chosen.person.pk])
    theirs = {"answer": room.go_on(chosen).pk, "tag": "red"}
    assert "not assigned" in other.refused(other.url("drill_act", room.drill.pk), theirs)["__all__"]
    assert "No drill for you yet" in room.screen(other)


def test_results_take_as_many_queries_for_200_trainees_as_for_5(classroom):
    room = classroom()
    started(room)
    roles = list(room.run.design.player_roles())

    def queries_with(count):
        for n in range(Attempt.objects.count(), count):
            person = Person.objects.create(run=room.run, name=f"Trainee {n}")
            person.seats.create(role=roles[n % 4])
            attempt = room.drill.attempts.create(role=roles[n % 4], person=person)
            attempt.answers.create(item=n % 3, shown_ms=0, is_closed=True, response="red")
        with CaptureQueriesContext(connection) as queries:
            assert f"Trainee {count - 1}" in room.staff.page(
                room.url("drill_results", room.drill.pk)
            )
            room.staff.get(room.url("drill_workbook", room.drill.pk))
        return len(queries)

    assert queries_with(5) == queries_with(200)


def test_editing_or_deleting_a_case_changes_no_past_result(classroom, facilitator):
    room = classroom({**SHOCKED, "picture": picture("red.png")})
    (player,) = started(room, FIRE)
    room.sit(player, {"Pale": "red"})
    before, row = Results(room.drill).sheets(), Case.objects.get()
    facilitator.do(reverse("triage_case", args=[f"own-{row.pk}"]), WALKING)
    assert Table(room.exercise).run.design.drills.get().items[0]["key"] == "green"
    facilitator.do(reverse("triage_case_delete", args=[row.pk]))
    room.drill.refresh_from_db()
    assert Results(room.drill).sheets() == before
    shown = player.get(re.search(r'<img src="([^"]+)" alt="The casualty', room.screen(player))[1])
    assert shown.status_code == 200 and "red" not in shown["Content-Disposition"]


def test_a_drill_joins_the_history_of_someone_signed_in(classroom, owner):
    room = classroom()
    player = Player(room, FIRE, user := make_user("trainee", "player"))
    player.do(reverse("join", args=[room.run.join_token]), {"name": "T", "role": player.role.pk})
    player.person = room.run.people.get(user=user)
    room.start()
    room.sit(player, RIGHT | {"Pale": "yellow"})
    room.lead("close")
    assert "<strong>67%</strong>" in player.page(reverse("practice"))
    review = reverse("practice_attempt", args=[room.drill.attempts.get().pk])
    assert "Under-triaged." in player.page(review)
    assert Browser(owner).get(review).status_code == 404


def test_closing_a_led_drill_early_keeps_the_cases_never_asked(classroom):
    room = classroom(is_led="on")
    started(room, FIRE)
    room.lead("close")
    projector = room.staff.page(room.url("run_projector"))
    assert [item["description"] in projector for item in room.drill.items] == [True, False, False]
