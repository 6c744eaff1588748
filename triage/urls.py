from django.urls import include, path

from triage.views import authoring, drills, practice

_bank = [
    path("cases/", authoring.case_list, name="triage_cases"),
    path("cases/new/", authoring.edit_case, name="triage_case_new"),
    path("cases/import/", authoring.upload_cases, name="triage_import"),
    path("cases/import/preview/", authoring.preview_cases, name="triage_import_preview"),
    path("cases/export.xlsx", authoring.export_cases, name="triage_export"),
    path("cases/media/<uuid:upload_id>/", authoring.media, name="triage_media"),
    path("cases/<int:case_id>/delete/", authoring.delete_case, name="triage_case_delete"),
    path("cases/<slug:handle>/", authoring.edit_case, name="triage_case"),
    path("questionnaires/", authoring.questionnaire_list, name="triage_papers"),
    path("questionnaires/new/", authoring.edit_questionnaire, name="triage_paper_new"),
    path(
        "questionnaires/<int:questionnaire_id>/", authoring.edit_questionnaire, name="triage_paper"
    ),
    path(
        "questionnaires/<int:questionnaire_id>/delete/",
        authoring.delete_questionnaire,
        name="triage_paper_delete",
    ),
    path(
        "questionnaires/<slug:handle>/copy/", authoring.copy_questionnaire, name="triage_paper_copy"
    ),
    path("procedures/new/", authoring.edit_procedure, name="triage_procedure_new"),
    path("procedures/<int:questionnaire_id>/", authoring.edit_procedure, name="triage_procedure"),
    path("procedures/<int:questionnaire_id>/<int:index>/", authoring.edit_item, name="triage_item"),
    path(
        "procedures/<int:questionnaire_id>/<int:index>/delete/",
        authoring.delete_item,
        name="triage_item_delete",
    ),
]
_design = [
    path("", drills.design_list, name="drills"),
    path("new/", drills.edit, name="drill_new"),
    path("<int:drill_id>/", drills.edit, name="drill_edit"),
    path("<int:drill_id>/delete/", drills.delete, name="drill_delete"),
]
_run = [
    path("", drills.run_list, name="run_drills"),
    path("<int:drill_id>/", drills.results, name="drill_results"),
    path("<int:drill_id>/results.xlsx", drills.workbook, name="drill_workbook"),
    path("<int:drill_id>/start/", drills.start, name="drill_start"),
    path("<int:drill_id>/lead/", drills.lead, name="drill_lead"),
]
urlpatterns = [
    path("triage/", include(_bank)),
    path("practice/", practice.home, name="practice"),
    path("practice/<int:attempt_id>/", practice.attempt_page, name="practice_attempt"),
    path("exercises/<int:exercise_id>/drills/", include(_design)),
    path("runs/<int:run_id>/drills/", include(_run)),
    path("play/<int:run_id>/<int:role_id>/drill/", drills.sit, name="drill_sit"),
    path("play/<int:run_id>/<int:role_id>/drill/<int:drill_id>/", drills.act, name="drill_act"),
]
