from argparse import ArgumentParser
from pathlib import Path
from statistics import fmean
from typing import Any

from drillhall.commands import ReportCommand, scenario_from, show_progress, whole, within
from simulations.airlift.engine import measures, scenario
from simulations.airlift.engine.reach import World
from simulations.airlift.engine.wuhan import wuhan
from simulations.planning.engine.tables import require_none


class Command(ReportCommand):
    help = "Compare helicopter rescue schemes: those of a workbook, or of the Wuhan flood."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("file", nargs="?", type=Path)
        parser.add_argument("--runs", type=whole(1, 10_000), default=100)
        parser.add_argument("--seed", type=int, default=1)
        parser.add_argument(
            "--weight", type=within(0, 100), default=1, help="of people against goods"
        )

    def report(self, options: dict[str, Any]) -> dict[str, Any]:
        data = scenario_from(options["file"], scenario.TABLES, wuhan())
        require_none(scenario.problems(data))
        world, schemes, runs = World(data), scenario.deployments(data), dict[str, Any]()
        for name, deployment in schemes.items():
            show_progress(len(runs) / len(schemes))
            runs[name] = measures.replicate(
                world, deployment, options["seed"], range(options["runs"])
            )
        show_progress(1)
        standings = measures.standings(world, schemes, runs, options["weight"])
        listed = [
            {
                "name": each.name,
                "people": min(each.values("people")),
                "kg": min(each.values("kg")),
                "index": each.index and each.index.mean,
                "index_margin": each.index and each.index.margin,
                **{key: fmean(each.values(key)) for key in measures.MEASURES},
                "bottleneck": each.bottleneck,
                "unflown": each.unflown,
            }
            for each in standings
        ]
        return {"schemes": listed, "ties": measures.ties(standings)}

    def show(self, report: dict[str, Any]) -> None:
        rows = [
            [
                each["name"],
                each["people"],
                f"{each['kg']:,}",
                *(f"{each[key]:.1f}" for key in measures.MEASURES),
                "-" if each["index"] is None else f"{each['index']:.2f}",
                each["bottleneck"] or "-",
            ]
            for each in report["schemes"]
        ]
        times = [
            "Min/person",
            "Min/100 kg",
            "Seats %",
            "Load %",
            "Std/person",
            "Std/100 kg",
            "Mean arrival h",
            "Last h",
        ]
        self.table("Schemes", ["Scheme", "People", "kg", *times, "Index", "Bottleneck"], rows)
        for each in report["schemes"]:
            for mission in each["unflown"]:
                self.stdout.write(f"No helicopter of {each['name']} can fly “{mission}”.")
        for sentence in measures.tie_sentences(report["ties"]):
            self.stdout.write(sentence)
