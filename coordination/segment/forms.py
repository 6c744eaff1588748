from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from coordination.segment.engine import scenario as engine
from coordination.segment.engine.planner import MAX_PERIODS, OBJECTIVES
from coordination.segment.engine.players import MODES
from coordination.segment.engine.scenario import (
    COLOURS,
    KINDS,
    STAGES,
    Group,
    Scenario,
    SecondStrike,
)
from coordination.segment.models import Segment
from exercises.forms.fields import choices_of, translated

MAX_TEAMS = 10
_MOST_GROUPS = 10
_MOST_STRIKES = 6
_LONGEST_DURATION = 12


def _whole(lowest: int, highest: int, label: Any = "", **options: Any) -> forms.IntegerField:
    return forms.IntegerField(label=label, min_value=lowest, max_value=highest, **options)


def _target_choices(hospital_count: int) -> list[tuple[str, str]]:
    """Each table as a whole, and each kind of unit where it has two."""
    choices = []
    for table in range(engine.FIRST_HOSPITAL + hospital_count):
        name = engine.table_name(table)
        kinds = [[], [], ["ambulance", "mpv"], ["shock", "visiting"]][engine.stage_of(table)]
        choices += [
            (f"{table}:", name),
            *((f"{table}:{k}", f"{name}: {gettext(KINDS[k])}") for k in kinds),
        ]
    return choices


def _strike(period: int, target: str, count: int) -> SecondStrike:
    table, kind = target.split(":")
    return SecondStrike(period, int(table), count, kind)


class PlanForm(forms.Form):
    objective = forms.ChoiceField(
        label=_("The planner aims for"), choices=lambda: translated(OBJECTIVES)
    )
    time_limit_s = _whole(1, 600, _("Its time limit (seconds)"))


class ScenarioForm(PlanForm):
    """Rows that are left empty, or at zero, are dropped; there is always a spare one."""

    team_count = _whole(1, MAX_TEAMS, _("Teams"), help_text=_("Each plays the same deal."))
    period_s = _whole(0, 3600, _("Seconds in a period"), help_text=_("With 0 there is no timer."))
    seed = _whole(0, 10**9, _("Shuffle number"), help_text=_("Each stacks the cards differently."))
    rescue_teams = _whole(0, engine.MAX_UNITS, _("Rescue teams"))
    medical_teams = _whole(0, engine.MAX_UNITS, _("Medical teams"))
    ambulances = _whole(0, engine.MAX_UNITS, _("Ambulances"))
    mpvs = _whole(
        0, engine.MAX_UNITS, _("MPVs"), help_text=_("Multi-purpose vehicles, for greens.")
    )
    mpv_seats = _whole(1, 60, _("Seats in an MPV"))
    greens_walk = forms.BooleanField(label=_("Greens walk to the transport centre"), required=False)

    SETTINGS = ("team_count", "period_s", "objective", "time_limit_s")
    _NUMBERS = ("seed", "rescue_teams", "medical_teams", "ambulances", "mpvs", "mpv_seats")

    def __init__(self, segment: Segment, scenario: Scenario, **kwargs: Any) -> None:
        initial = {name: getattr(segment, name) for name in self.SETTINGS}
        initial |= {name: getattr(scenario, name) for name in self._NUMBERS}
        super().__init__(
            initial={**initial, "greens_walk": bool(scenario.greens_start_at)}, **kwargs
        )
        self._grids: dict[str, list[list[str]]] = {}

        def group() -> dict[Any, forms.Field]:
            return {
                _("Colour"): forms.ChoiceField(choices=translated(COLOURS), required=False),
                _("Patients"): _whole(0, engine.MAX_PATIENTS, required=False),
                _("Deadline"): _whole(1, MAX_PERIODS, required=False),
            }

        def hospital() -> dict[Any, forms.Field]:
            names = (_("Shock rooms"), _("Visiting rooms"))
            return {name: _whole(0, engine.MAX_UNITS, required=False) for name in names}

        def strike() -> dict[Any, forms.Field]:
            targets = _target_choices(engine.MAX_HOSPITALS)
            return {
                _("From period"): _whole(1, MAX_PERIODS, required=False),
                _("Where"): forms.ChoiceField(choices=targets, required=False),
                _("Units lost"): _whole(0, 2 * engine.MAX_UNITS, required=False),
            }

        def durations() -> dict[Any, forms.Field]:
            return {gettext(name): _whole(1, _LONGEST_DURATION) for name in STAGES}

        self._add_grid(
            "group", group, [vars(g).values() for g in reversed(scenario.groups)], _MOST_GROUPS
        )
        self._add_grid("hospital", hospital, scenario.hospitals, engine.MAX_HOSPITALS)
        strikes = [(s.period, f"{s.table}:{s.kind}", s.count) for s in scenario.strikes]
        self._add_grid("strike", strike, strikes, _MOST_STRIKES)
        self._add_grid(
            "duration", durations, [scenario.durations[c] for c in COLOURS], len(COLOURS)
        )

    def _add_grid(self, name: str, make_row: Any, rows: Any, most: int) -> None:
        self._grids[name] = []
        for row in range(most if self.is_bound else min(most, len(rows) + 2)):
            values = list(rows[row]) if row < len(rows) else []
            self._grids[name].append([])
            for column, (label, field) in enumerate(make_row().items()):
                field.label, field.initial = label, values[column] if values else None
                field.widget.attrs["aria-label"] = f"{label} {row + 1}"
                self.fields[f"{name}_{row}_{column}"] = field
                self._grids[name][-1].append(f"{name}_{row}_{column}")

    def grids(self) -> dict[str, list[list[forms.BoundField]]]:
        return {
            name: [[self[key] for key in row] for row in rows] for name, rows in self._grids.items()
        }

    def _filled(self, name: str, deciding: int) -> list[list[Any]]:
        """The rows with something in the deciding column, which must then be complete."""
        rows = [row for row in self._grids[name] if self.cleaned_data.get(row[deciding])]
        for key in (key for row in rows for key in row):
            if not self.cleaned_data.get(key) and not self.has_error(key):
                self.add_error(key, _("This is needed too."))
        return [[self.cleaned_data.get(key) for key in row] for row in rows]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        groups, strikes = self._filled("group", 1), self._filled("strike", 2)
        hospitals = [[data.get(key) or 0 for key in row] for row in self._grids["hospital"]]
        hospitals = [rooms for rooms in hospitals if any(rooms)]
        if not 0 < sum(count for _colour, count, _deadline in groups) <= engine.MAX_PATIENTS:
            self.add_error(
                "group_0_1", _("Deal from 1 to %(n)s patients in all.") % {"n": engine.MAX_PATIENTS}
            )
        if not hospitals:
            self.add_error("hospital_0_0", _("At least one hospital needs a room."))
        if not self.errors:
            urgency = list(COLOURS)
            data["scenario"] = Scenario(
                groups=sorted(
                    (Group(*row) for row in groups),
                    key=lambda g: (urgency.index(g.colour), g.deadline),
                    reverse=True,
                ),
                durations=dict(zip(COLOURS, self._filled("duration", 0), strict=True)),
                hospitals=hospitals,
                greens_start_at=engine.TRANSPORT if data["greens_walk"] else engine.RESCUE,
                strikes=[_strike(*row) for row in strikes],
                **{name: data[name] for name in self._NUMBERS},
            )
        return data


class DealForm(forms.Form):
    team = forms.IntegerField(required=False, min_value=1)  # none: every team that is not playing
    mode = forms.ChoiceField(choices=choices_of(MODES))


class CardForm(forms.Form):
    move = forms.ChoiceField(choices=choices_of(["take", "release"]))
    card = forms.IntegerField(required=False)
    unit = forms.IntegerField(required=False)
    hospital = forms.IntegerField(required=False)


class StanceForm(forms.Form):
    period = forms.IntegerField()
    stance = forms.ChoiceField(choices=choices_of(["ready", "busy", "automatic", "manual"]))


class SteerForm(forms.Form):
    period = forms.IntegerField()
    move = forms.ChoiceField(choices=choices_of(["next", "replan", "finish", "compare"]))


class StrikeForm(forms.Form):
    target = forms.ChoiceField(label=_("Where"))
    count = _whole(1, 2 * engine.MAX_UNITS, _("Units lost"), initial=2)
    period = _whole(
        1, MAX_PERIODS, _("From period"), required=False, help_text=_("Empty means now.")
    )

    def __init__(self, scenario: Scenario, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["target"] = forms.ChoiceField(
            label=_("Where"), choices=_target_choices(len(scenario.hospitals))
        )

    def strike(self) -> SecondStrike:
        data = self.cleaned_data
        return _strike(data["period"] or 1, data["target"], data["count"])
