"""What do the files say, and is anything wrong with them?"""

from ...results.view import View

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
)
