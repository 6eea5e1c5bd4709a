"""The columns that describe a steady state, which several commands give."""

from ..runs.view import Column, Table, whole

DISTRICT = {"district": Column("The district's name.", "District", str)}
COUNTED_HERDS = {
    "counted_reindeer": whole("The last winter herd in the data, as counted.", "Counted\nherd"),
    "observed_reindeer": whole(
        "The last winter herd in the data, corrected for uncounted animals.", "Corrected\nherd"
    ),
}
STEADY_STATES = Table(
    "Each district's steady state of highest revenue. A failed solve has no numbers.",
    {
        **DISTRICT,
        "rank": Column("Its place by revenue in its district, from 1.", "", int, optional=True),
        "reindeer": whole("The optimal winter herd, after the slaughter.", "Optimal\nherd"),
        **COUNTED_HERDS,
        "lichen_kg_ha": whole("The optimal lichen in autumn.", "Optimal\nlichen\nkg/ha"),
        "observed_lichen_kg_ha": whole(
            "Today's lichen: the calibration's estimate, or under `paper` the last survey.",
            "Lichen\ntoday\nkg/ha",
        ),
        "net_revenue_eur": whole(
            "Meat, subsidy and compensation, less the four costs.", "Net\nrevenue\n€/year"
        ),
        "feed_kg_per_reindeer": whole("Feed per animal and winter.", "Feed\nkg"),
        "predation_cost_eur": whole(
            "With predators: the net revenue of the optimum without them, less that with them.",
            "Cost of\npredation\n€/year",
            optional=True,
        ),
        "predation_cost_before_compensation_eur": whole(
            "That cost if no compensation were paid for them.", optional=True
        ),
        "regime": Column(
            "`natural pasture`, `supplementary feeding`, `intensive feeding` (fed, with the lichen "
            "at its floor) or `no herd`.",
            "Regime",
            str,
        ),
        "status": Column("`optimal`, `infeasible` or `failed`.", "Status", str),
        "overstocked": Column(
            "Whether `observed_reindeer` is above the optimal herd, by more than a millionth.",
            dtype="boolean",
        ),
        "floor_binds": Column("Whether the lichen is at `lichen.floor_kg_ha`.", dtype="boolean"),
        "steady_states": Column("How many steady states were found.", dtype=int),
        "slaughtered": whole("The animals slaughtered."),
        "meat_kg": whole("The weight of their carcasses."),
        "meat_revenue_eur": whole("The income from meat."),
        "subsidy_eur": whole("The subsidy for the winter herd."),
        "compensation_eur": whole("The compensation for lost animals."),
        "slaughter_cost_eur": whole("The cost of the slaughter."),
        "herding_cost_eur": whole("The cost of keeping the animals, without their feed."),
        "feed_cost_eur": whole("The cost of feed."),
        "pasture_cost_eur": whole("The cost that goes by the pasture's area."),
        "weight_loss_pct": Column("A female's loss of weight in winter.", format=".1f"),
        "calves_per_female": Column(
            "Calves alive in autumn, per female aged 1 or more in the winter herd.", format=".2f"
        ),
        "mated_share": Column("The share of females mated.", format=".2f"),
        "lichen_shadow_price_eur_per_kg": Column(
            "The present value of one more kg of standing lichen.", format=".3f"
        ),
        "message": Column("Why there is no optimum, or what puts it in doubt.", dtype=str),
    },
)
CLASSES_TABLE = Table(
    "The herd of each steady state by age and sex.",
    {
        **DISTRICT,
        "rank": Column("The steady state's place by revenue in its district, from 1.", dtype=int),
        "sex": Column("`female` or `male`.", dtype=str),
        "age": Column("The age in years. Calves are aged 0.", dtype=int),
        "reindeer": whole("The animals kept over the winter."),
        "before_slaughter": whole("The animals in autumn."),
        "slaughtered": whole("The animals slaughtered."),
        "shadow_price_eur_per_animal": whole(
            "The present value of one more animal, just after the slaughter."
        ),
    },
)
CONSTRAINTS = Table(
    "From a Pyomo model of your own: each constraint that you added.",
    {
        "constraint": Column("Its name.", dtype=str),
        "value": Column("The value of its expression."),
        "lower": Column("Its lower bound."),
        "upper": Column("Its upper bound."),
        "binds": Column("Whether the value is at a bound.", dtype=bool),
        "shadow_price": Column(
            "The gain from loosening it by one unit. In a plan it is discounted to today. It is "
            "empty where no finite price exists."
        ),
        "unit": Column("The unit of that price.", dtype=str),
    },
    title="Your constraints",
)
