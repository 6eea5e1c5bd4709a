"""What should this district's board do, in its own words?"""

from ...results.view import View

OUT = "brief.html"
LANGUAGES = ("en", "fi")
YEARS = 10
CARRY_ON, ADVISED, REBUILD = "carry_on", "advised", "rebuild"

VIEW = View(
    headings={
        "calendar_year": "From\nautumn",
        "counted_reindeer": "Winter herd\ncounted",
        "calves_slaughtered": "Slaughter\ncalves",
        "females_slaughtered": "females",
        "males_slaughtered": "males",
        "lichen_kg_ha": "Lichen\nkg/ha",
        "net_revenue_eur": "Net revenue\n€",
    },
    conclusion=lambda result: " ".join(result.summary["answers"]),
)
