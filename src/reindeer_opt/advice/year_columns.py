"""The columns that describe a path year by year, which several questions give."""

from ..runs.view import Column, Table

YEAR = {"year": Column("Years from the start, which is year 0.", "Year", int)}
CALENDAR_YEAR = {
    "calendar_year": Column("The autumn that opens the year.", "From\nautumn", "Int64", format="d"),
}
YEARS_TABLE = Table(
    "One year, from one autumn's slaughter to the next.",
    {
        **YEAR,
        "reindeer": Column(
            "The winter herd that starts the year, with the uncounted animals.",
            "Winter\nherd",
            format=",.0f",
        ),
        "lichen_kg_ha": Column("The lichen as the year starts.", "Lichen\nkg/ha", format=",.0f"),
        "net_revenue_eur": Column(
            "The year's income less its costs.", "Net\nrevenue, €", format=",.0f"
        ),
        "feed_kg_per_reindeer": Column(
            "The feed for one animal in that winter.", "Feed\nkg", format=",.0f"
        ),
        "slaughtered": Column("The animals slaughtered in the autumn that closes the year."),
        "meat_kg": Column("The weight of their carcasses."),
        "weight_loss_pct": Column("A female's loss of weight in that winter."),
        "mated_share": Column("The share of females mated in the rut before the year."),
        **CALENDAR_YEAR,
        "slaughter_year": Column(
            "The autumn whose slaughter closes the year.", dtype="Int64", format="d"
        ),
        "counted_reindeer": Column(
            "The winter herd as a count would find it.", "As\ncounted", format=",.0f"
        ),
        "calves_slaughtered": Column(
            "The calves slaughtered.", "Next\nslaughter:\ncalves", format=",.0f"
        ),
        "females_slaughtered": Column(
            "The adult females slaughtered.", "\n\nfemales", format=",.0f"
        ),
        "males_slaughtered": Column("The adult males slaughtered.", "\n\nmales", format=",.0f"),
    },
)
YEAR_CLASSES_TABLE = Table(
    "Each year's herd and slaughter by age and sex.",
    {
        "year": Column(YEAR["year"].meaning, dtype=int),
        "sex": Column("`female` or `male`.", dtype=str),
        "age": Column("The age in years. Calves are aged 0.", dtype=int),
        "reindeer": Column("The animals of that age in the winter herd."),
        "slaughtered": Column("The animals slaughtered at that age as the year closes."),
        "slaughter_share": Column("Their share of the animals of that age."),
    },
)
