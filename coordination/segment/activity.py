from collections.abc import Callable, Iterator

from django.utils.functional import Promise
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.segment import queries
from coordination.segment.actions import design, play
from coordination.segment.engine.indicators import losses
from coordination.segment.models import Game
from coordination.segment.regions import REGIONS
from coordination.segment.reports import Debrief
from exercises.models import Event, Run
from exercises.queries.access import Viewer
from exercises.registry import (
    Activity,
    Documents,
    Line,
    Log,
    Pages,
    ReportPart,
    Schedule,
    Scoring,
    Section,
    Signal,
    Tab,
    Topic,
    register,
)

_STANCES = {
    "ready": gettext_lazy("%(table)s is ready"),
    "busy": gettext_lazy("%(table)s is not ready after all"),
    "automatic": gettext_lazy("%(table)s was handed to the automatic player"),
    "manual": gettext_lazy("%(table)s was taken back by its player"),
}


def _line(event: Event, story: str | Promise) -> Line:
    payload = event.payload
    return Line(_("Team %(team)s, period %(period)s: ") % payload + str(story) % payload)


def _says(story: str | Promise) -> Callable[[Event], Line]:
    return lambda event: _line(event, story)


def _numbers(cards: list[int]) -> str:
    return ", ".join(f"{card:03}" for card in cards) or "–"


def _moved(event: Event) -> Line:
    cards = {name: _numbers(event.payload[name]) for name in ("released", "taken")}
    story = _("%%(table)s released %(released)s and took %(taken)s") % cards
    return _line(event, story + (_(" (automatic)") if event.payload["is_automatic"] else ""))


def _arrived(event: Event) -> Line:
    return _line(
        event, _("%(cards)s arrived at %%(table)s") % {"cards": _numbers(event.payload["cards"])}
    )


def _projected(viewer: Viewer) -> list[Section]:
    if not queries.has_segment(viewer.run.design):
        return []
    return [Section.of_region("segment.projected")]


def _last_games(run: Run) -> list[Game]:
    return list({game.team: game for game in queries.games_of(run).filter(is_over=True)}.values())


def _summary(run: Run) -> list[Section]:
    return [Section("segment/summary.html", {"debrief": Debrief(g)}) for g in _last_games(run)]


def _role_scores(run: Run) -> dict[int, float]:
    """For all of a team's tables: the share of patients who reached a room in time."""
    return {
        station.role_id: 1 - sum(losses(game.scenario, game.state)) / len(game.state.cards)
        for game in _last_games(run)
        for station in game.segment.stations.filter(team=game.team)
    }


def _report(run: Run) -> Iterator[ReportPart]:
    for game in _last_games(run):
        deaths, traumas = losses(game.scenario, game.state)
        figures = [
            (_("Patients"), str(len(game.state.cards))),
            (_("Deaths"), str(deaths)),
            (_("Traumas"), str(traumas)),
        ]
        title = _("SeGMENT, team %(n)s") % {"n": game.team}
        yield ReportPart(title, figures, Debrief(game).loss_charts)


def _has_a_death(event: Event, subject: str) -> bool:
    game = Game.objects.get(pk=event.payload["game"])
    return losses(game.scenario, game.state)[0] > 0


_DEATH = Signal(
    "segment.death",
    gettext_lazy("A patient dies in SeGMENT"),
    ["segment.period", "segment.ended"],
    _has_a_death,
    lambda design, subject: "" if queries.has_segment(design) else _("There is no SeGMENT game."),
)


_TOPICS = [
    Topic(
        "segment",
        gettext_lazy("SeGMENT: games"),
        "cards",
        {
            "segment.dealt": _says(gettext_lazy("the cards were dealt (%(mode)s)")),
            "segment.ended": _says(
                gettext_lazy("%(deaths)s deaths and %(traumas)s traumas (%(mode)s)")
            ),
        },
    ),
    # Routine, which keeps them off the projector: a table may not know another's affairs.
    Topic(
        "segment-moves",
        gettext_lazy("SeGMENT: moves"),
        "forward",
        {
            "segment.moved": _moved,
            "segment.departed": _says(gettext_lazy("%(table)s departed from the plan")),
            "segment.arrived": _arrived,
            "segment.stance": lambda event: _line(event, _STANCES[event.payload["stance"]]),
            "segment.period": _says(gettext_lazy("the period began")),
        },
        is_routine=True,
    ),
    Topic(
        "segment-control",
        gettext_lazy("SeGMENT: strikes and plans"),
        "sliders",
        {
            "segment.strike": _says(gettext_lazy("a strike took %(count)s from %(table)s")),
            "segment.strike_set": _says(gettext_lazy("a strike was set for period %(due)s")),
            "segment.planning": _says(gettext_lazy("planning began")),
            "segment.planned": _says(gettext_lazy("a new plan was issued")),
            "segment.handed_over": _says(gettext_lazy("automatic players finished the game")),
            "segment.comparing": _says(gettext_lazy("the comparison was started again")),
        },
        is_routine=True,
    ),
]

register(
    Activity(
        "segment",
        label="SeGMENT",
        pages=Pages(
            design_tabs=[Tab("SeGMENT", "cards", "segment_design", 52)],
            staff_tabs=[Tab("SeGMENT", "cards", "segment_teams", 16, queries.has_segment)],
            role_tabs=[
                Tab(gettext_lazy("Table"), "cards", "segment_table", 6, queries.has_segment)
            ],
            projector_sections=_projected,
            summary_sections=_summary,
            regions=REGIONS,
        ),
        log=Log(
            topics=_TOPICS,
            signals=[_DEATH],
        ),
        clock=Schedule(
            next_due_ms=play.next_due_ms,
            fire_due=play.fire_due,
        ),
        documents=Documents(
            dump=design.dump_segment,
            load=design.load_segment,
        ),
        scores=Scoring(
            is_scored=queries.has_segment,
            role_scores=_role_scores,
            report_parts=_report,
        ),
        contact_rules=queries.contact_rules,
        tasks={
            "segment.design_plan": design.plan_design,
            "segment.plan": play.plan_game,
            "segment.compare": play.compare_game,
        },
    )
)
