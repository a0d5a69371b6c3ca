import re

import harness


def test_the_callers_tutorial_prints_what_it_shows(capsys):
    page = (harness.ROOT / "docs/tutorials/caller.md").read_text()
    [(code, shown)] = re.findall(r"```python\n(.*?)```\s*```text\n(.*?)```", page, re.DOTALL)
    exec(code, {})
    assert capsys.readouterr().out == shown
