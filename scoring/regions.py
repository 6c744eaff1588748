"""The live parts of the timeline, the summary and the evaluators' page."""

from django.utils import timezone

from exercises.live.regions import ANY_EVENT, Context, Query, Region, each_staff_member, staff
from exercises.models import Event, Job
from exercises.queries.access import Viewer
from exercises.queries.timeline import Entry, entries_of, timeline, topics
from exercises.registry import activities
from scoring import evaluation
from scoring.forms.review import TimelineFilter
from scoring.models import ActionMark, Objective
from scoring.queries import deployments, run_score

ENTRIES_PER_PAGE = 100


def paged(entries: list[Entry]) -> Context:
    """Given one more than a page holds, if there are more."""
    has_more = len(entries) > ENTRIES_PER_PAGE
    older_than = entries[ENTRIES_PER_PAGE - 1].event.seq if has_more else None
    return {"entries": entries[:ENTRIES_PER_PAGE], "older_than": older_than}


def _timeline(viewer: Viewer, query: Query) -> Context:
    form = TimelineFilter(viewer.run, query)
    form.is_valid()  # a filter that is not understood is not applied
    chosen = form.cleaned_data
    entries = timeline(
        viewer,
        limit=ENTRIES_PER_PAGE + 1,
        among=[topic for topic in topics() if topic.slug == chosen.get("topic")],
        role=chosen.get("role"),
        words=chosen.get("words", ""),
        before_seq=query.number("before"),
    )
    return paged(entries)


def _is_on_newest_page(event: Event, viewer: Viewer, query: Query) -> bool:
    return not query.number("before")


def _summary(viewer: Viewer, query: Query) -> Context:
    run = viewer.run
    return {
        "sections": [
            section for each in activities() for section in each.pages.summary_sections(run)
        ],
        "score": run_score(run),
        "deployments": deployments(run),
        "people_count": run.people.filter(is_removed=False).count(),
        "exercise_ms": run.clock.read_ms(timezone.now()),
        "has_jobs": run.design.jobs.filter(state__in=Job.ACTIVE).exists(),
    }


def _expected(viewer: Viewer, query: Query) -> Context:
    objectives = list(viewer.run.design.objectives.all())
    expectations = []
    for expectation in reversed(evaluation.expectations(viewer.run)):
        served = [each for each in objectives if expectation.prompt.key in each.prompt_keys]
        expectations.append((expectation, served))
    return {"expectations": expectations, "verdicts": ActionMark.Verdict.choices}


def _ratings(viewer: Viewer, query: Query) -> Context:
    objectives = list(viewer.run.design.objectives.all())
    return {"objectives": objectives, "ratings": Objective.Rating.choices}


def _observations(viewer: Viewer, query: Query) -> Context:
    rows = []
    for observation in evaluation.observations(viewer.run).reverse():
        is_own = viewer.user is not None and observation.author_id == viewer.user.pk
        may_edit = viewer.may_control or (viewer.may_evaluate and is_own)
        rows.append((observation, entries_of(observation.evidence.all()), may_edit))
    return {"observations": rows}


REGIONS = [
    Region(
        "timeline",
        "scoring/timeline_entries.html",
        staff,
        ANY_EVENT,
        _timeline,
        concerns=_is_on_newest_page,
        rest_s=0.3,
    ),
    Region(
        "summary",
        "scoring/summary_parts.html",
        staff,
        ANY_EVENT,
        _summary,
        rest_s=1,
        every_s=2,
        is_moving=lambda context: context["has_jobs"],
    ),
    Region(
        "evaluation.expected",
        "scoring/expected_actions.html",
        staff,
        ["evaluation.marked", "inject.sent"],
        _expected,
    ),
    Region("evaluation.ratings", "scoring/ratings.html", staff, ["evaluation.rated"], _ratings),
    Region(
        "evaluation.observations",
        "scoring/observations.html",
        each_staff_member,
        ["evaluation.observed", "evaluation.withdrawn"],
        _observations,
    ),
]
