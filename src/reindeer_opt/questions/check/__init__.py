"""What do the files say, and is anything wrong with them?"""

from typing import TYPE_CHECKING

from ...results.view import View

if TYPE_CHECKING:
    from ...results.result import Result


def _conclusion(result: "Result") -> str:
    districts, counts, surveys = (
        f"{result.summary[name] or 'no'} {name.replace('_', ' ')}".removesuffix(
            "s" * (result.summary[name] == 1)
        )
        for name in ("districts", "herd_counts", "lichen_surveys")
    )
    return f"Read {districts}, {counts} and {surveys}, and found no fault."


VIEW = View(
    headings={
        "district": "District",
        "pasture_rotation": "Rotation",
        "lichen_pasture_ha": "Lichen\nha",
        "first_count_year": "Counts\nfrom",
        "last_count_year": "to",
        "counted_reindeer": "Last herd\ncounted",
        "observed_reindeer": "Last herd\ncorrected",
        "mortality_pct": "Mortality\n%",
        "last_survey_year": "Last\nsurvey",
        "observed_lichen_kg_ha": "Lichen\nkg/ha",
    },
    also_shown=lambda result: (
        {
            "settings": (
                "Settings",
                {"name": "Name", "value": "Value", "unit": "Unit", "from_year": "From"},
            )
        }
        if "settings" in result.tables
        else {}
    ),
    conclusion=_conclusion,
)
