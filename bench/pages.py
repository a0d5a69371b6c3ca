"""Markdown for the manual, and the places between markers that take it."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from harness import ROOT

# Texts by the names of their markers.
Blocks = dict[str, str]


def markdown(titles: Sequence[str], rows: Iterable[Sequence[object]], texts: int = 1) -> str:
    """The first `texts` columns are set to the left, and the others to the right."""

    def line(cells: Sequence[object]) -> str:
        return "| " + " | ".join(str(c) for c, _ in zip_longest(cells, titles, fillvalue="")) + " |"

    rule = "|" + "---|" * texts + "--:|" * (len(titles) - texts)
    return "\n".join([line(titles), rule, *map(line, rows)])


def paragraph(text: str) -> str:
    indent = "  " if text.startswith("- ") else ""
    return textwrap.fill(text, 105, subsequent_indent=indent, break_on_hyphens=False)


def percent(share: float) -> str:
    """A share that is not 0 never looks like it."""
    if 0 < share < 0.00005:
        return "<0.01%"
    return f"{share:.{2 if abs(share) < 0.1 else 1}%}" if share else "0"


def listed(items: Iterable[object]) -> str:
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last


def section(command: str, text: str, faults: list[str]) -> str:
    """The command goes before the text's first sentence, or else above its table."""
    first = f"From `{command}`." + ("\n\n" if text.startswith("|") else "\n")
    return first + text + "".join(f"\n\n**Flagged:** {fault}" for fault in faults)


def write(name: str, text: str) -> None:
    place = re.compile(rf"(?<=<!-- bench {name} -->\n).*?(?=<!-- end -->)", re.DOTALL)
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]:
        whole = page.read_text()
        if found := place.search(whole):
            page.write_text(f"{whole[: found.start()]}{text}\n{whole[found.end() :]}")
            return
    raise SystemExit(f"no page has the marker <!-- bench {name} -->")
