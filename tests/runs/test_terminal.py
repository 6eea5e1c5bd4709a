import math

import pandas as pd
import pytest

from reindeer_opt.runs.terminal import Shown, cell_text, print_tables
from reindeer_opt.runs.view import Column, Table


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (2008, "", "2008"),
        (2008.0, "", "2008"),
        (0.123456, "", "0.1235"),
        (318960.4, ",.0f", "318,960"),
        (0.256, ".0%", "26%"),
        (-0.004, ".2f", "0.00"),
        (-0.004, "+.0%", "+0%"),
        (-0.4, ".2f", "-0.40"),
        (math.nan, ",.0f", ""),
        (True, "", "yes"),
        ("a\x1b[2J", ".0f", "a [2J"),
    ],
)
def test_a_cell_is_printed_in_its_format_or_else_plainly(value, number_format, text):
    assert cell_text(value, number_format) == text


def test_the_declaration_decides_a_format_and_the_name_does_not(capsys):
    table = Table("", {"eur_a_year": Column("", format=",.0f"), "first": Column("", dtype=int)})
    frame = table.frame([{"eur_a_year": 2008.0, "first": 2008}])
    print_tables([Shown(frame, formats=table.formats)])
    assert capsys.readouterr().out.split()[-2:] == ["2,008", "2008"]


def test_an_empty_table_prints_no_headings(capsys):
    print_tables([Shown(pd.DataFrame({"district": []}), title="Faults")], ["All is well."])
    assert capsys.readouterr().out == "All is well.\n"
