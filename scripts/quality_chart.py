"""Draw docs/quality.svg, the chart of quality against time, from docs/quality.csv."""

import csv
from collections import defaultdict
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

DOCS = Path(__file__).resolve().parent.parent / "docs"
STYLES = {"CutDesk auto": ("#3584e4", "o-"), "PackingSolver": ("#e66100", "s--")}

Row = dict[str, str]


def plot_job(axes: Axes, rows: list[Row]) -> None:
    """A run with no complete plan has no objective, and is marked above the others."""
    objectives = [float(row["objective"]) for row in rows if row["objective"]]
    best = max(objectives) if rows[0]["goal"] == "fill" else min(objectives)
    for solver, (colour, line) in STYLES.items():
        runs = [row for row in rows if row["solver"] == solver]
        done = [row for row in runs if row["objective"]]
        gaps = [100 * abs(float(row["objective"]) - best) / best for row in done]
        axes.plot([float(row["seconds"]) for row in done], gaps, line, color=colour, label=solver)
        for row in runs:
            if not row["objective"]:
                place = float(row["seconds"]), 0.9
                axes.text(
                    *place,
                    "no\nplan",
                    color=colour,
                    ha="center",
                    va="center",
                    size=8,
                    transform=axes.get_xaxis_transform(),
                )
    limits = sorted({float(row["seconds"]) for row in rows})
    axes.set(xscale="log", xlim=(limits[0] / 2, limits[-1] * 2), xlabel="time limit, s")
    axes.set_xticks(limits, [f"{limit:g}" for limit in limits])
    axes.minorticks_off()
    axes.margins(y=0.25)
    axes.set_ylim(bottom=-0.04 * axes.get_ylim()[1])
    axes.set_title(rows[0]["job"], size=10)
    axes.spines[["top", "right"]].set_visible(False)


def main() -> None:
    jobs = defaultdict(list)
    with (DOCS / "quality.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            jobs[row["job"]].append(row)
    figure = Figure((11, 3.2), layout="constrained")
    for axes, rows in zip(figure.subplots(1, len(jobs)), jobs.values(), strict=True):
        plot_job(axes, rows)
    first = figure.axes[0]
    first.set_ylabel("% from the best plan seen")
    figure.legend(
        *first.get_legend_handles_labels(), loc="outside upper center", ncols=2, frameon=False
    )
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "quality"}):
        figure.savefig(DOCS / "quality.svg", metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
