"""The parts of a run's summary that no single activity owns."""

from collections import Counter
from dataclasses import dataclass

from exercises import charts
from exercises.engine.ledger import Movement
from exercises.models import Event, Role, Run
from exercises.registry import activities
from scoring.engine.commands import shares, weighted_total
from scoring.weights import activity_weights_of, weights_of


@dataclass(frozen=True)
class Deployments:
    events: list[Event]
    count: int  # hand-overs that were not returns
    units_by_type: charts.Bars


def deployments(run: Run) -> Deployments:
    events = list(run.events.filter(type="assets.moved"))
    outward = [event.payload for event in events if event.payload["movement"] != Movement.RETURNED]
    units: Counter[str] = Counter()
    for payload in outward:
        units[payload["asset"]] += payload["count"]
    by_type = [charts.Bar(name, count) for name, count in units.most_common()]
    return Deployments(events, len(outward), charts.bars(by_type))


@dataclass(frozen=True)
class RunScore:
    total: float
    activities: list[tuple[str, float, float]]  # label, total out of 100, and percent of the whole
    roles: list[tuple[str, list[float | None]]]  # name, and its score in each activity


def run_score(run: Run) -> RunScore | None:
    """In each activity the roles are weighted, and then the activities are."""
    weights = weights_of(run.design)
    labels = {each.name: str(each.label) for each in activities()}
    scored = {
        each.name: scores for each in activities() if (scores := each.scores.role_scores(run))
    }
    if not scored:
        return None
    parts = shares(activity_weights_of(run.design), scored)
    totals = [
        (labels[name], weighted_total(scores, weights) or 0, 100 * parts[name])
        for name, scores in scored.items()
    ]
    roles = []
    for role in run.design.player_roles():
        own = [scores.get(role.pk) for scores in scored.values()]
        if any(score is not None for score in own):
            roles.append((role.name, [None if score is None else 100 * score for score in own]))
    return RunScore(sum(total * percent / 100 for _label, total, percent in totals), totals, roles)


def assets_at(run: Run, role: Role, until_ms: int) -> list[tuple[str, int]]:
    held = Counter(dict(role.holdings.values_list("asset_type__name", "count")))
    moves = run.events.filter(type="assets.moved", exercise_ms__lte=until_ms)
    for moved in moves.values_list("payload", flat=True):
        held[moved["asset"]] += moved["count"] * (
            (moved["to"] == role.name) - (moved["from"] == role.name)
        )
    return list((+held).items())
