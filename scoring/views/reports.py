"""The after-action report and the roles' activity logs."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from exercises.queries.access import Viewer
from exercises.views.files import download, file_name, workbook_download
from exercises.views.guards import evaluator_page, staff_page
from exercises.views.pages import render_staff, zone_of
from exercises.views.submissions import Data, bound, submit
from scoring.actions.reports import rewrite
from scoring.forms.evaluation import ReportForm
from scoring.reports.activity_log import activity_log, log_sheet
from scoring.reports.after_action import after_action_report
from scoring.reports.document import Report, as_sheets
from scoring.reports.texts import texts_of


def _word_download(report: Report) -> HttpResponse:
    from scoring.reports.word import DOCX_TYPE, write_word

    return download(
        write_word(report), file_name(f"{report.title} {report.kind}", "docx"), DOCX_TYPE
    )


@staff_page
def report(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    run = viewer.run
    planned = set(run.corrective_actions.values_list("issue", flat=True))
    return render_staff(
        request,
        viewer,
        "scoring/report.html",
        report=after_action_report(run, zone_of(request)),
        actions=run.corrective_actions.all(),
        unplanned=[o for o in run.observations.filter(kind="improvement") if o.text not in planned],
        roles=run.design.player_roles(),
    )


@evaluator_page
def edit(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    run, back = viewer.run, reverse("report", args=[viewer.run.pk])
    form = ReportForm(list(texts_of(run, zone_of(request)).values()), **bound(request))

    def save(data: Data) -> str:
        rewrite(run, form.rewritten())
        return back

    return submit(request, form, save) or render_staff(
        request, viewer, "scoring/report_form.html", form=form, back=back
    )


@staff_page
def as_word(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    return _word_download(after_action_report(viewer.run, zone_of(request)))


@staff_page
def as_workbook(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    report = after_action_report(viewer.run, zone_of(request))
    return workbook_download(f"{report.title}: {report.kind}", as_sheets(report))


@staff_page
def log_as_word(request: HttpRequest, viewer: Viewer, logged_id: int) -> HttpResponse:
    role = get_object_or_404(viewer.run.design.roles, pk=logged_id)
    return _word_download(activity_log(viewer, role, zone_of(request)))


@staff_page
def logs_as_workbook(request: HttpRequest, viewer: Viewer) -> HttpResponse:
    design = viewer.run.design
    sheets = [log_sheet(viewer, role, zone_of(request)) for role in design.player_roles()]
    return workbook_download(f"{design.title}: ICS-214", sheets)
