from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from exercises.models import Design, Event
from exercises.registry import (
    Activity,
    Document,
    Documents,
    Line,
    Log,
    Pages,
    Scoring,
    SiteLink,
    Tab,
    Topic,
    register,
    says,
)
from scoring import evaluation
from scoring.actions.evaluation import dump_objectives, load_objectives
from scoring.actions.weights import dump_weights, load_weights
from scoring.models import ActionMark, Observation
from scoring.regions import REGIONS


def _dump(design: Design) -> Document | None:
    document = {**dump_weights(design), "objectives": dump_objectives(design)}
    return document if any(document.values()) else None


def _load(design: Design, document: Document) -> None:
    load_weights(design, document)
    load_objectives(design, document.get("objectives", []))


def _observed(event: Event) -> Line:
    return Line(str(Observation.Kind(event.payload["kind"]).label), text=event.payload["text"])


def _marked(event: Event) -> Line:
    verdict = dict(ActionMark.Verdict.choices).get(event.payload["verdict"], gettext("Unmarked"))
    return Line(f"{verdict}: {event.payload['title']}")


_TOPICS = [
    Topic(
        "evaluation",
        _("Evaluation"),
        "star",
        {
            "evaluation.observed": _observed,
            "evaluation.withdrawn": says(_("An observation was withdrawn")),
            "evaluation.marked": _marked,
            "evaluation.rated": says(_("“%(title)s” was rated %(rating)s")),
            "evaluation.feedback": says(_("A player gave feedback")),
        },
        is_routine=True,  # which keeps it off the projector
    )
]

register(
    Activity(
        "scoring",
        label=_("Expected actions"),
        pages=Pages(
            site_links=[
                SiteLink(_("Corrective actions"), "check", "actions", lambda u: u.is_staff)
            ],
            design_tabs=[
                Tab(_("Objectives"), "star", "objectives", 45),
                Tab(_("Weights"), "sliders", "weights", 80),
            ],
            staff_tabs=[
                Tab(_("Evaluate"), "star", "evaluate", 30),
                Tab(_("Timeline"), "list", "run_timeline", 70),
                Tab(_("Summary"), "chart", "run_summary", 80),
                Tab(_("Report"), "book", "report", 90),
            ],
            regions=REGIONS,
        ),
        log=Log(topics=_TOPICS),
        documents=Documents(
            dump=_dump,
            load=_load,
        ),
        scores=Scoring(
            is_scored=lambda design: any(
                each.expected_action for each in evaluation.prompts(design)
            ),
            role_scores=evaluation.role_scores,
        ),
    )
)
