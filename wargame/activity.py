from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from exercises import charts
from exercises.models import Design, Event, Run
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
    Tab,
    Topic,
    register,
    says,
)
from wargame import queries
from wargame.actions import design, play
from wargame.actions.documents import dump_wargame, load_wargame
from wargame.engine.board import REFUGES, Board, SiteKind
from wargame.models import Game, Wargame
from wargame.regions import REGIONS
from wargame.scores import scores_of
from wargame.signals import SIGNALS


def _story_line(event: Event) -> Line:
    payload = event.payload
    story = _("Round %(round)s: %(story)s") % payload
    if payload.get("is_automatic"):
        story = _("%(story)s (automatic)") % {"story": story}
    return Line(story, text=payload.get("order", {}).get("text", ""))


def _round_line(event: Event) -> Line:
    payload = event.payload
    throws = {
        "walk": _("Walking out of water from %(from_m)g m: die %(die)s, needed %(needed)s."),
        "harm": _("Harm in water from %(from_m)g m: die %(die)s, needed %(needed)s."),
    }
    return Line(
        _("Round %(round)s ended: %(sheltered)s in shelters, %(stranded)s stranded, %(lost)s lost")
        % payload,
        text="\n".join(throws[throw["purpose"]] % throw for throw in payload["throws"]),
    )


def _rescored_line(event: Event) -> Line:
    return Line(
        _("The score of “%(label)s” was ruled to be %(score)g") % event.payload,
        text=event.payload["reason"],
    )


def _projected(viewer: Viewer) -> list[Section]:
    if not queries.has_wargame(viewer.run.design):
        return []
    return [
        Section("wargame/projected.html", {"now": queries.situation(viewer)}),
        Section.of_region("flood.log", is_aside=True),
    ]


def _warnings(design: Design) -> list[tuple[str, str]]:
    wargame = Wargame.objects.filter(design=design).first()
    if wargame is None:
        return []
    board = Board.load(wargame.board)
    needs = {
        _("residents"): board.residents.any(),
        _("roads"): board.road.any(),
        _("shelter"): board.sites_of(*REFUGES),
        _("depot"): board.sites_of(SiteKind.DEPOT),
    }
    lacking = [name for name, is_there in needs.items() if not is_there]
    return (
        [(_("The flood board has no %s.") % ", ".join(lacking), "flood_board")] if lacking else []
    )


def _role_scores(run: Run) -> dict[int, float]:
    game = Game.objects.filter(run=run).first()
    return {each.role_id: each.mean for each in scores_of(run, game).departments} if game else {}


def _summary(run: Run) -> list[Section]:
    game = Game.objects.filter(run=run).first()
    return [Section("wargame/summary.html", {"scores": scores_of(run, game)})] if game else []


def _report(run: Run) -> list[ReportPart]:
    last = run.events.filter(type="flood.round").last()
    if last is None:
        return []
    people = {_("Safe"): "safe", _("Stranded"): "stranded", _("Lost"): "lost"}
    figures = [
        (_("Rounds played"), str(last.payload["round"])),
        (_("Deepest water"), f"{last.payload['deepest_m']:.2f} m"),
        (_("Residents in shelters"), f"{last.payload['sheltered']:,}"),
        (_("Residents stranded"), f"{last.payload['stranded']:,}"),
        (_("Residents lost"), f"{last.payload['lost']:,}"),
    ]
    bars = charts.bars([charts.Bar(label, last.payload[name]) for label, name in people.items()])
    return [ReportPart(_("Flood game"), figures, [(_("Residents after the last round"), bars)])]


_TOPICS = [
    Topic(
        "flood",
        gettext_lazy("Flood: rounds and rulings"),
        "waves",
        {
            "flood.round": _round_line,
            "flood.news": _story_line,
            "flood.ruling": _story_line,
            "flood.table": says(gettext_lazy("The adjudication table was changed")),
        },
    ),
    Topic(
        "flood-orders",
        gettext_lazy("Flood: orders"),
        "hex",
        {"flood.order": _story_line},
        is_routine=True,
    ),
    Topic(
        "flood-control",
        gettext_lazy("Flood: control"),
        "sliders",
        {
            "flood.seeded": says(gettext_lazy("The dice were seeded with %(seed)s")),
            "flood.resolving": says(gettext_lazy("Orders closed for round %(round)s")),
            "flood.pace": says(gettext_lazy("The round timer or automatic play was changed")),
            "flood.replaying": says(gettext_lazy("A replay of the log was started")),
            "flood.rescored": _rescored_line,
        },
        is_routine=True,
    ),
]

register(
    Activity(
        "wargame",
        label=gettext_lazy("Flood game"),
        pages=Pages(
            design_tabs=[Tab(gettext_lazy("Flood game"), "waves", "flood_board", 50)],
            staff_tabs=[
                Tab(gettext_lazy("Board"), "hex", "flood_ruling", 12, queries.has_wargame),
                Tab(gettext_lazy("Scores"), "star", "flood_scores", 14, queries.has_wargame),
            ],
            role_tabs=[Tab(gettext_lazy("Board"), "hex", "flood_play", 5, queries.has_wargame)],
            design_warnings=_warnings,
            projector_sections=_projected,
            summary_sections=_summary,
            regions=REGIONS,
        ),
        log=Log(
            topics=_TOPICS,
            signals=SIGNALS,
            begin_run=play.begin,
        ),
        clock=Schedule(
            untimed_events=["flood.order"],
            next_due_ms=play.next_due_ms,
            fire_due=play.fire_due,
        ),
        documents=Documents(
            dump=dump_wargame,
            load=load_wargame,
        ),
        scores=Scoring(
            is_scored=queries.has_wargame,
            role_scores=_role_scores,
            report_parts=_report,
        ),
        tasks={
            "flood.board": design.build_board,
            "flood.roads": design.lay_roads,
            "flood.preview": design.preview,
            "flood.round": play.resolve,
            "flood.replay": play.replay_log,
        },
    )
)
