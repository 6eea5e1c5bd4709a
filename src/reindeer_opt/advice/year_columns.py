"""The columns that describe a path year by year, which several questions give."""

from ..runs.view import Column, Table, whole

YEAR = {"year": Column("Years from the start, which is year 0.", "Year", int)}
CALENDAR_YEAR = {
    "calendar_year": Column("The autumn that opens the year.", "From\nautumn", "Int64", format="d"),
}
YEARS_TABLE = Table(
    "One year, from one autumn's slaughter to the next.",
    {
        **YEAR,
        "reindeer": whole(
            "The winter herd that starts the year, with the uncounted animals.", "Winter\nherd"
        ),
        "lichen_kg_ha": whole("The lichen as the year starts.", "Lichen\nkg/ha"),
        "net_revenue_eur": whole("The year's income less its costs.", "Net\nrevenue, €"),
        "feed_kg_per_reindeer": whole("The feed for one animal in that winter.", "Feed\nkg"),
        "slaughtered": Column("The animals slaughtered in the autumn that closes the year."),
        "meat_kg": Column("The weight of their carcasses."),
        "weight_loss_pct": Column("A female's loss of weight in that winter."),
        "mated_share": Column("The share of females mated in the rut before the year."),
        **CALENDAR_YEAR,
        "slaughter_year": Column(
            "The autumn whose slaughter closes the year.", dtype="Int64", format="d"
        ),
        "counted_reindeer": whole("The winter herd as a count would find it.", "As\ncounted"),
        "calves_slaughtered": whole("The calves slaughtered.", "Next\nslaughter:\ncalves"),
        "females_slaughtered": whole("The adult females slaughtered.", "\n\nfemales"),
        "males_slaughtered": whole("The adult males slaughtered.", "\n\nmales"),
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
