"""What the model's authors report in other papers, beside our reference district.

Nothing is tuned to these claims. Each source was read as an abstract only:

- 2014: Tahvonen, Kumpula and Pekkarinen, Ecological Modelling 272: 348–361.
- 2020: "Predation costs and compensations in reindeer husbandry", doi 10.2981/wlb.00684.
- 2022: Pekkarinen, Rasmus, Kumpula and Tahvonen, doi 10.1002/eap.2719.
"""

from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from reindeer_opt import Dataset, Result, dynamics, optimize, read_districts, simulate

CAUTION = "The later papers were read in abstracts only, so our inputs may differ from theirs."

# The 2014 model has no feeding, and the 2022 paper feeds only in hard winters.
UNFED = {"limits.fixed_feed_kg": 0}
INTERESTS = (0.0, 0.01, 0.03, 0.05)

# The abstract gives no rates, so these are assumed.
PREDATORS = {"predators.mortality": 0.05, "predators.calf_mortality": 0.1}
PREDATION_LEVELS = (0, 0.5, 1)
PREDATION_CASES = ((0.0, 1.0), (0.03, 1.0), (0.0, 0.6))
"""The interest and the lichen's relative growth."""
POORER = "where lichen grows at 0.6 of the rate, which in our model mainly scales the herd"
LEAST_CHANGE, HARDLY = 0.01, 0.1

PASTURES_KG_HA = {"thick": 1200, "optimal": None, "thin": 500}
SPARING = {"lichen.winter_response": 1}
"""The 2022 paper finds that hard winters spare lichen. Here that is assumed, and not tested."""
WINTERS: dict[str, tuple[dict[str, float], bool]] = {
    "constant": ({"winter.variation": 0}, False),
    "variable": (SPARING, False),
    "variable, fed when hard": (SPARING, True),
}
"""The parameters of each kind, and whether there is emergency feeding."""
WINTER_YEARS, WINTER_RUNS, SEED = 100, 500, 2022


class Claim(NamedTuple):
    claim: str
    published: float
    ours: float
    calibrated: bool = False
    note: str = ""


def whether(claim: str, holds: bool, note: str, calibrated: bool = False) -> Claim:
    """A claim that an abstract makes without a figure."""
    return Claim(f"{claim} (1 = yes)", 1, int(holds), calibrated, note)


def solved(result: Result) -> Result:
    if not result.ok:
        raise RuntimeError(result.failures[0])
    return result


def optimum(**options: Any) -> dict[str, float]:
    """The leading steady state's size, revenue, animals' worth and males' age at slaughter."""
    result = solved(optimize("reference", biology="paper", **options))
    classes = result.tables["classes"].query("rank == 1")
    males, females = (classes[classes["sex"] == sex] for sex in ("male", "female"))
    male_eur, female_eur = (
        np.average(each["shadow_price_eur_per_animal"], weights=each["reindeer"])
        for each in (males, females)
    )
    adult_males = males[males["age"] > 0]
    return {
        **result.rows.loc[0, ["reindeer", "lichen_kg_ha", "net_revenue_eur"]],
        "male_over_female_value": male_eur / female_eur,
        "calves_among_males": 1 - adult_males["slaughtered"].sum() / males["slaughtered"].sum(),
        # An animal of age 0 is half a year old at the slaughter.
        "male_slaughter_age": 0.5
        + np.average(adult_males["age"], weights=adult_males["slaughtered"]),
    }


def greatest_yield_kg_ha() -> float:
    """The biomass at which ungrazed lichen gains most in a year."""
    start = {"start.reindeer": 1, "start.lichen_kg_ha": 1000}
    model = dynamics("reference", biology="paper", parameters=start)
    levels_kg_ha = np.arange(100.0, 6000.0, 5)
    ungrazed = model.state._replace(herd=0 * model.state.herd, lichen_kg_ha=levels_kg_ha)
    later, _ = model.step(ungrazed, model.slaughter_shares, 0)
    return float(levels_kg_ha[np.argmax(later.lichen_kg_ha - levels_kg_ha)])


def interest_table() -> pd.DataFrame:
    return pd.DataFrame(
        {"wastage": wastage, "interest": interest}
        | optimum(interest=interest, wastage=wastage, parameters=UNFED)
        for wastage, interest in product(("linear", "constant"), INTERESTS)
    )


def claims_of_2014(optima: pd.DataFrame) -> list[Claim]:
    linear, constant = (optima[optima["wastage"] == form] for form in ("linear", "constant"))
    first, last = linear.iloc[0], linear.iloc[-1]
    peak_kg_ha = greatest_yield_kg_ha()
    thick_kg_ha = constant["lichen_kg_ha"].iloc[0]
    return [
        Claim(
            "2014: a male's shadow value over a female's",
            3,
            first["male_over_female_value"],
            note="Each is the mean over the winter herd's animals of that sex, at 0% interest.",
        ),
        whether(
            "2014: higher interest raises the herd",
            (linear["reindeer"].diff().dropna() > 0).all(),
            f"From {first['reindeer']:.0f} animals at 0% to {last['reindeer']:.0f} at 5%.",
        ),
        whether(
            "2014: higher interest lowers the lichen",
            (linear["lichen_kg_ha"].diff().dropna() < 0).all(),
            f"From {first['lichen_kg_ha']:.0f} kg/ha at 0% to {last['lichen_kg_ha']:.0f} at 5%.",
        ),
        whether(
            "2014: at 0%, optimal lichen is under half that of greatest yield",
            first["lichen_kg_ha"] < peak_kg_ha / 2,
            f"It is {first['lichen_kg_ha'] / peak_kg_ha:.0%} of {peak_kg_ha:,.0f} kg/ha, but "
            f"{thick_kg_ha / peak_kg_ha:.0%} with constant wastage. Both optima were calibrated to "
            "the 2017 paper.",
            calibrated=True,
        ),
    ]


def predation_table() -> pd.DataFrame:
    """The optimum at none, half and all of the predators' rates, in each case."""
    (reference,) = read_districts().select("reference")
    rows = []
    for interest, growth in PREDATION_CASES:
        data = Dataset((replace(reference, relative_growth=growth),))
        for predators in PREDATION_LEVELS:
            rates = {name: predators * rate for name, rate in PREDATORS.items()}
            found = optimum(interest=interest, data=data, parameters=UNFED | rates)
            rows.append({"interest": interest, "growth": growth, "predators": predators} | found)
    return pd.DataFrame(rows)


def claims_of_2020(optima: pd.DataFrame) -> list[Claim]:
    spared, halved, hunted = (
        optima[optima["predators"] == each].reset_index(drop=True) for each in PREDATION_LEVELS
    )
    # A poorer pasture keeps fewer animals, so only a cost per animal can be compared.
    cost_eur = (spared["net_revenue_eur"] - hunted["net_revenue_eur"]) / spared["reindeer"]
    at_0, at_3, on_poor_pasture = cost_eur

    def moves(claim: str, column: str, direction: int, form: str) -> Claim:
        before, after = spared[column][0], hunted[column][0]
        holds = direction * (after / before - 1) > LEAST_CHANGE
        note = (
            f"From {before:{form}} to {after:{form}} at the rates that we assume, and to "
            f"{halved[column][0]:{form}} at half of them."
        )
        return whether(f"2020: under predation {claim}", holds, note)

    def hardly_depends(on: str, other_eur: float, case: str) -> Claim:
        note = f"{at_0:.1f} € a year per animal, and {other_eur:.1f} € {case}."
        holds = abs(other_eur / at_0 - 1) < HARDLY
        return whether(f"2020: predation's cost changes under {HARDLY:.0%} with {on}", holds, note)

    return [
        moves("the winter herd grows", "reindeer", 1, ".0f"),
        moves("adult males are slaughtered younger", "male_slaughter_age", -1, ".1f"),
        moves("fewer of the slaughtered males are calves", "calves_among_males", -1, ".0%"),
        hardly_depends("interest", at_3, "at 3% interest"),
        hardly_depends("pasture", on_poor_pasture, POORER),
    ]


def steady_start(limits: dict[str, Any]) -> dict[str, Any]:
    """The parameters that begin a run at the best steady state within `limits`."""
    best = solved(optimize("reference", interest=0, biology="paper", parameters=limits))
    herd = best.tables["classes"].query("rank == 1").groupby("sex")["reindeer"].agg(list)
    start = {f"start.{name}": best.rows[name][0] for name in ("reindeer", "lichen_kg_ha")}
    return start | {"start.females": herd["female"], "start.males": herd["male"]}


def winter_table() -> pd.DataFrame:
    """The optimal herd for each biomass, kept constant for 100 years of each kind of winter."""
    rows = []
    for (pasture, lichen_kg_ha), winters in product(PASTURES_KG_HA.items(), WINTERS):
        changes, feeding = WINTERS[winters]
        limits = UNFED | {"limits.fixed_lichen_kg_ha": lichen_kg_ha}
        result = simulate(
            "reference",
            rule="constant",
            biology="paper",
            interest=0,
            years=WINTER_YEARS,
            runs=1 if winters == "constant" else WINTER_RUNS,
            seed=SEED,
            emergency_feeding=feeding,
            parameters=limits | steady_start(limits) | changes,
        )
        total_eur = solved(result).summary["mean_present_value_eur"]
        rows.append(
            {
                "pasture": pasture,
                "winters": winters,
                "net_revenue_eur": total_eur / WINTER_YEARS,
            }
        )
    return pd.DataFrame(rows)


def claims_of_2022(runs: pd.DataFrame) -> list[Claim]:
    revenue = runs.pivot(index="pasture", columns="winters", values="net_revenue_eur")
    revenue = revenue.loc[list(PASTURES_KG_HA)]
    loss = 1 - revenue["variable"] / revenue["constant"]
    gain = revenue["variable, fed when hard"] / revenue["variable"] - 1

    def by_pasture(shares: pd.Series) -> str:
        return ", ".join(f"{share:.0%} on {pasture} lichen" for pasture, share in shares.items())

    return [
        whether("2022: variable winters lower income", (loss > 0).all(), f"By {by_pasture(loss)}."),
        whether(
            "2022: they lower it most on thin lichen",
            loss.idxmax() == "thin",
            f"Thin lichen is {PASTURES_KG_HA['thin']} kg/ha.",
        ),
        whether(
            "2022: feeding in hard winters pays",
            (gain > 0).all(),
            f"It raises income by {by_pasture(gain)}.",
        ),
    ]


def study() -> dict[str, pd.DataFrame]:
    """The claims, and the optima and simulations behind them."""
    interest, predation, winters = interest_table(), predation_table(), winter_table()
    claims = [*claims_of_2014(interest), *claims_of_2020(predation), *claims_of_2022(winters)]
    return {
        "claims": pd.DataFrame(claims),
        "interest": interest,
        "predation": predation,
        "winters": winters,
    }


if __name__ == "__main__":
    print(study()["claims"].round(2).to_string(index=False))
