"""A table whose headings are in an unknown language is never misread in silence.

`TABLES=20000 pytest -s --timeout=0 tests/io/test_any_language.py` tries more, and prints the tally.
"""

import os
from collections import Counter

import pytest
import rotlinks as rl
from support import named_flows
from tables import TableGenerator


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_tables_in_an_unknown_language_are_read_exactly_or_refused(write):
    tried, refused, misread = Counter(), Counter(), {}
    for seed in range(int(os.environ.get("TABLES", 600))):
        content, expected, form = TableGenerator(seed).file()
        tried[form] += 1
        try:
            flows = rl.read_flows(write(content))
        except rl.InputError:
            refused[form] += 1
            continue
        names = {end for pair in expected for end in pair.split(">")}
        if (named_flows(flows), set(flows.names)) != (expected, names):
            misread[seed] = any(note.startswith("Warning") for note in flows.notes)
    print(f"refused {refused.total() / tried.total():.1%}: {dict(refused)} of {dict(tried)}")
    print(f"misread, and whether with a warning: {misread}")
    assert all(misread.values())
    assert len(misread) < 0.001 * tried.total()
    # Routings with a row for each operation, or with unnumbered steps, need their headings.
    assert refused.pop("routings") < 0.55 * tried.pop("routings")
    assert refused.total() < 0.1 * tried.total()
