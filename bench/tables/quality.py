"""How near `best` gets on one core, and what it proves."""

from argparse import Namespace
from pathlib import Path
from statistics import mean

from harness import ROOT
from instances import SETS, Case, atlas_cases, public_cases
from measuring import Outcome, best_on, exceeds
from pages import Blocks, listed, markdown, paragraph, percent

Results = list[tuple[Case, Outcome]]

# A plot's axis is logarithmic, so it has places of their own for smaller gaps and for none.
SMALLEST_GAP = 1e-4
PLACE_OF_OPTIMAL = 2e-5
SHORT_SHARE = 1 / 20


def proved(results: Results) -> str:
    return f"{sum(outcome.is_optimal for _, outcome in results)} of {len(results)}"


def mean_gap(results: Results) -> str:
    return percent(mean(outcome.gap for _, outcome in results))


def worst(results: Results) -> tuple[str, str]:
    """The largest gap, and its shape or set."""
    case, outcome = max(results, key=lambda result: result[1].gap)
    return percent(outcome.gap), case.group if outcome.gap else ""


def plot(path: Path, by_size: dict[int, Results], shapes: list[str]) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 1.2 + 0.27 * len(shapes)), layout="constrained")
    axes = figure.subplots()
    for k, (size, results) in enumerate(by_size.items()):
        gaps = [max(one.gap for case, one in results if case.group == shape) for shape in shapes]
        places = [
            max(gap, SMALLEST_GAP) if gap else PLACE_OF_OPTIMAL * 1.25**k / 1.4 for gap in gaps
        ]
        axes.plot(places, range(len(shapes)), "osD^v"[k % 5], label=f"{size} jobs", alpha=0.8)
    axes.set_xscale("log")
    ticks = [PLACE_OF_OPTIMAL, SMALLEST_GAP, 1e-3, 1e-2, 0.1, 1]
    axes.set_xticks(ticks, ["optimal", "≤ 0.01%", "0.1%", "1%", "10%", "100%"])
    axes.set_yticks(range(len(shapes)), shapes)
    axes.set(xlim=(1e-5, 1.2), ylim=(len(shapes) - 0.5, -0.5), xlabel="proved gap, worst seed")
    axes.minorticks_off()
    axes.grid(color="0.9")
    figure.legend(loc="outside upper center", ncols=len(by_size), frameon=False)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "atlas"}):
        figure.savefig(path, metadata={"Date": None})


def atlas(options: Namespace) -> Blocks:
    cases = atlas_cases(options)
    outcomes = best_on(options, [(case, options.seconds) for case in cases])
    results = list(zip(cases, outcomes, strict=True))
    by_size = {n: [result for result in results if result[0].size == n] for n in options.sizes}
    name, count = options.table, len(options.shapes)
    plot(
        (options.results if options.print else ROOT / "docs/benchmarks") / f"{name}.svg",
        by_size,
        options.shapes,
    )
    seeds = f"the seed{'s' * (len(options.seeds) > 1)} {listed(options.seeds)}"
    rows = [[n, proved(own), mean_gap(own), *worst(own)] for n, own in by_size.items()]
    parts = [
        f"These are {count} shapes with {seeds}, for {options.seconds:g} s each.",
        markdown(["jobs", "proved optimal", "mean gap", "worst gap", "its shape"], rows, 0),
        f"![The proved gap of each shape and size]({name}.svg)",
    ]
    least, most = min(by_size), max(by_size)
    gap, shape = worst(results)
    headline = (
        f"- Over {count} shapes of {'shop' if name == 'shops' else 'the atlas'}, "
        f"in {options.seconds:g} s, `best` proves {proved(by_size[least])} instances of {least} "
        f"jobs optimal. At {most} jobs the mean proved gap is {mean_gap(by_size[most])}. "
        f"The worst at any size is {gap}" + (f", on `{shape}`." if shape else ".")
    )
    return {name: "\n\n".join(parts), f"{name} headline": paragraph(headline)}


def more_time(options: Namespace) -> Blocks:
    cases, brief = atlas_cases(options), SHORT_SHARE * options.seconds
    short = best_on(options, [(case, brief) for case in cases])
    left = [(case, one) for case, one in zip(cases, short, strict=True) if not one.is_optimal]
    long = best_on(options, [(case, options.seconds) for case, _ in left])
    rows = [
        [case.group, case.size, case.seed, before.gap_text(), after.gap_text()]
        for (case, before), after in zip(left, long, strict=True)
    ]
    titles = ["shape", "jobs", "seed", f"gap after {brief:g} s", f"after {options.seconds:g} s"]
    note = f"Of {len(cases)} instances, these are still open after {brief:g} s."
    return {"time": f"{note}\n\n{markdown(titles, rows)}"}


def excesses(results: Results) -> list[float]:
    """The share by which each objective is above the best known value, where there is one."""
    return [
        (one.objective - known) / max(known, 1)
        if exceeds(one.objective, known) or exceeds(known, one.objective)
        else 0
        for case, one in results
        if (known := case.best_known) is not None
    ]


def public(options: Namespace) -> Blocks:
    cases, sizes = public_cases(options)
    limits = {name: options.seconds or SETS[name][1] for name in sizes}
    outcomes = best_on(options, [(case, limits[case.group]) for case in cases])
    results = list(zip(cases, outcomes, strict=True))
    rows = []
    for name, size in sizes.items():
        own = [result for result in results if result[0].group == name]
        known: list[object] = ["", "", ""]
        if above := excesses(own):
            known = [sum(one <= 0 for one in above), percent(mean(above)), percent(max(above))]
        optimal = sum(one.is_optimal for _, one in own)
        solved = [name, f"{limits[name]:g}", f"{len(own)} of {size}"]
        rows.append([*solved, *known, optimal, mean_gap(own), worst(own)[0]])
    titles = [
        "set",
        "limit, s",
        "instances",
        "at the best known or below",
        "above it: mean",
        "most",
    ]
    titles += ["proved optimal", "mean gap", "worst gap"]
    above = excesses(results)
    gap, name = worst(results)
    headline = (
        f"- On {'samples of ' * (len(cases) < sum(sizes.values()))}{len(sizes)} public sets it "
        f"reaches the best known value on {sum(one <= 0 for one in above)} of the {len(above)} "
        f"instances that have one, and is at most {percent(max(above, default=0))} above it. "
        f"It proves {proved(results)} optimal, and the worst gap is {gap}"
        + (f", on {name}." if name else ".")
    )
    return {"public": markdown(titles, rows), "public headline": paragraph(headline)}
