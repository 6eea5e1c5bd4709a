"""New biology and another species, estimated and optimized, against equations written by hand."""

import runpy
from dataclasses import dataclass, field, replace

import numpy as np
import pytest
from scipy.optimize import least_squares, minimize

import reindeer_opt as ro
from reindeer_opt.inputs.parameters.reindeer import default_parameters
from reindeer_opt.shipped import shipped_path


@dataclass
class ByHand:
    """The whole model for one district, with nothing of the package but its parameters' values."""

    district: ro.District
    wastage: tuple[float, float]
    changed: dict = field(default_factory=dict)

    def __post_init__(self):
        self.p = default_parameters().as_dict() | self.changed
        self.weights = np.array([*self.p["herd.female_weight_kg"], *self.p["herd.male_weight_kg"]])
        self.females = len(self.p["herd.female_weight_kg"])
        self.ages = np.r_[: self.females, : len(self.weights) - self.females]
        self.standard_mj = 0.84 * self.p["herd.standard_weight_kg"] ** 0.75

    def arboreal_eaten(self, lichen, feed):
        return 1

    def appetite(self, feed, arboreal):
        return 1

    def calf_survival(self, weight_loss):
        return 1 - self.p["herd.calf_summer_mortality"]

    def mortality(self):
        recorded = np.mean([count.traffic_predator_mortality_pct for count in self.district.counts])
        return recorded / 100 + self.p["herd.unrecorded_mortality"]

    def winter(self, lichen, need_mj, feed_kg):
        """The share of the need met without digging, the digging effort, and the appetite."""
        arboreal_kg = self.district.arboreal_pasture_ha * self.district.arboreal_lichen_kg_ha
        feed = 10 * feed_kg / (181 * need_mj)
        arboreal = self.arboreal_eaten(lichen, feed) * 10.8 * arboreal_kg / (181 * need_mj)
        assert feed + arboreal < 1
        return feed + arboreal, np.exp(-0.25 * (feed + arboreal)), self.appetite(feed, arboreal)

    def grazed(self, lichen, dug_mj, adults_mj, calves):
        district, (winter, summer) = self.district, self.wastage
        spring_days, free = (28, 0) if district.pasture_rotation else (31, 1)
        calves_mj = calves * self.standard_mj
        rate = district.relative_growth * (1 - district.heavy_metal_growth_loss_pct / 100)
        rate *= self.p["lichen.growth_factor"]
        seasons = {
            "winter": (181 * dug_mj, winter),
            "spring": (spring_days * 0.57 * adults_mj, summer / 2),
            "summer": (free * 120 * 0.26 * (adults_mj + 0.4 * calves_mj), summer),
            "autumn": (free * 33 * 0.57 * (adults_mj + 0.65 * calves_mj), summer / 2),
        }
        for season, (demand_mj, wasted) in seasons.items():
            growth = rate * lichen * ((1 + lichen / 100.5832) ** -0.0853 - 0.7008)
            eaten = demand_mj * (1 - np.exp(-lichen / 800)) / 10.8 / district.lichen_pasture_ha
            lost = eaten * (1 + wasted + district.infrastructure_pct / 25)
            lichen = lichen * np.exp(-self.p["lichen.grazing_factor"] * lost / lichen)
            lichen += growth if season == "summer" else 0
        return lichen

    def hindcast(self):
        lichen = self.district.surveys[0].lichen_kg_ha
        for count in self.district.counts:
            found = 1 - max(0.1, count.uncounted_pct / 100)
            herd = count.reindeer_after_slaughter / found
            need_mj, feed_kg = herd * self.standard_mj, herd * self.district.feeding_kg_per_reindeer
            _, effort, appetite = self.winter(lichen, need_mj, feed_kg)
            adults_mj = count.adults_before_next_slaughter / found * self.standard_mj
            calves = count.calves_before_next_slaughter / found
            lichen = self.grazed(lichen, effort * appetite * need_mj, adults_mj, calves)
        return lichen

    def steady_year(self, herd, lichen, mated, feed_kg):
        """The slaughter that gives `herd` back, next year's lichen and mating, and the revenue."""
        p, females, needs = self.p, self.females, 0.84 * self.weights**0.75
        easy, effort, appetite = self.winter(lichen, needs @ herd, feed_kg * herd.sum())
        diet = appetite * (1 - np.exp(-lichen / 800))
        intake = easy + effort * (diet + p["energy.bare_pasture_intake"])
        loss = 0.5 * np.exp(-np.exp((intake - 0.72) / 0.22))
        own_loss = loss * np.where(np.arange(len(herd)) < females, 1, 1.1)
        starved = (1 + np.exp((0.36 - own_loss) / 0.011)) ** -0.25
        alive = herd * (1 - starved) * (1 - self.mortality())
        calving = 1.2272 * (1 - (1 + np.exp((0.2715 - loss) / 0.0239)) ** -0.1488)
        born = mated * calving * alive[:females] * p["herd.calves_per_mated_female"]
        calves = p["herd.fertility_factor"] * self.calf_survival(loss) * born.sum()
        autumn = np.where(self.ages == 0, calves / 2, np.roll(alive, 1))

        live_kg = self.weights.astype(float)
        mother_kg = born @ self.weights[:females] / born.sum()
        ratios = np.array([p["herd.female_calf_weight_ratio"], p["herd.male_calf_weight_ratio"]])
        live_kg[self.ages == 0] = (
            ratios * mother_kg * 1.0275 / (1 + np.exp((loss - 0.3146) / 0.0876))
        )
        slaughter = autumn - herd
        revenue = slaughter @ (p["economy.meat_price"] * live_kg / 2 - p["economy.slaughter_cost"])
        revenue -= (p["economy.animal_cost"] + 0.5 * feed_kg) * herd.sum()
        revenue -= 1.14 * self.district.lichen_pasture_ha
        cows, served = autumn[1:females].sum(), autumn[females:] @ p["herd.females_per_male"]
        next_lichen = self.grazed(lichen, effort * appetite * (needs @ herd), needs @ alive, calves)
        return slaughter, next_lichen, 2 * served / (cows + served), revenue

    def optimum(self, animals):
        """The herd, lichen and revenue that earn most, from a young herd of so many `animals`."""

        def year(x):
            return self.steady_year(animals * x[3:], 1000 * x[0], x[1], 100 * x[2])

        is_female = np.arange(len(self.ages)) < self.females
        young = np.where(is_female, 0.8**self.ages, 0.2 * 0.7**self.ages)
        floor = self.p["lichen.floor_kg_ha"] / 1000
        found = minimize(
            lambda x: -year(x)[3] / animals / self.weights[0] / 10,
            [0.8, 0.9, 0.1, *young / young.sum()],
            method="SLSQP",
            bounds=[(floor, 3), (0.1, 1), (0, 2), *[(1e-9, 1)] * len(young)],
            constraints=[
                {"type": "ineq", "fun": lambda x: [*year(x)[0] / animals, year(x)[2] - x[1]]},
                {"type": "eq", "fun": lambda x: year(x)[1] / 1000 - x[0]},
            ],
            options={"ftol": 1e-12, "maxiter": 500},
        )
        assert found.success
        return [animals * found.x[3:].sum(), 1000 * found.x[0], year(found.x)[3]]


class ThreeFoodsByHand(ByHand):
    def arboreal_eaten(self, lichen, feed):
        return np.exp(-lichen / 2000 - feed)

    def appetite(self, feed, arboreal):
        return 1 - 0.5 * feed - 0.3 * arboreal

    def calf_survival(self, weight_loss):
        return 0.95 - 0.8 * weight_loss

    def mortality(self):
        return super().mortality() + 0.0008 * self.ages**2


THREE_FOODS = {
    "arboreal_eaten": lambda lichen_kg_ha, feed_share, exp: exp(-lichen_kg_ha / 2000 - feed_share),
    "lichen_in_diet": lambda usual, feed_share, arboreal_share, put_off=0.5: (
        usual * (1 - put_off * feed_share - 0.3 * arboreal_share)
    ),
    "calf_survival": lambda weight_loss: 0.95 - 0.8 * weight_loss,
    "mortality": lambda usual, age: usual + 0.0008 * age**2,
}


def assert_same_optimum(model, district, wastage, changed, /, **settings):
    """`optimize` against the hand-written `model`, which is given any calibrated values."""
    best = ro.optimize(district.name, interest=0, parameters=changed, **settings)
    calibrated = best.run["fitted"].get(district.name, {})
    assert bool(calibrated) == (settings["biology"] != "paper")
    expected = model(district, wastage, changed | calibrated).optimum(district.counted_reindeer)
    found = best.rows.loc[0, ["reindeer", "lichen_kg_ha", "net_revenue_eur"]]
    assert list(found) == pytest.approx(expected, rel=1e-3)


@pytest.fixture(scope="module")
def three_foods(districts):
    """The data that the hand-written equations give with a known wastage, and their estimate."""
    planted = []
    for district in districts[3:13]:
        last = ro.LichenSurvey(2008, ThreeFoodsByHand(district, (0.6, 7)).hindcast())
        planted.append(replace(district, surveys=(district.surveys[0], last)))
    data = ro.Dataset(tuple(planted))
    fit = ro.estimate(
        data=data,
        wastage="constant",
        processes=THREE_FOODS,
        fit="lichen_in_diet.put_off",
        parameters={"lichen_in_diet.put_off": 0.1},
    )
    return data, fit


def test_the_wastage_and_the_choice_among_three_foods_are_recovered(three_foods):
    data, fit = three_foods
    names = "winter_at_0", "summer_at_0", "lichen_in_diet.put_off"
    assert [fit.summary[name] for name in names] == pytest.approx([0.6, 7, 0.5], rel=1e-5)
    with pytest.warns(UserWarning, match="calf_survival, mortality"):
        rows = ro.hindcast(data=data, wastage=fit, processes=THREE_FOODS)
    assert list(rows["predicted_lichen_kg_ha"]) == pytest.approx(
        rows["observed_lichen_kg_ha"], rel=1e-5
    )


@pytest.mark.parametrize("biology", ["paper", "foraging"])
def test_the_optimum_with_three_foods_and_deaths_by_age_and_condition(three_foods, biology):
    data, fit = three_foods
    settings = {"data": data, "wastage": fit, "processes": THREE_FOODS, "biology": biology}
    assert_same_optimum(ThreeFoodsByHand, data.districts[4], (0.6, 7), {}, **settings)


@pytest.fixture(scope="module")
def deer():
    return runpy.run_path(str(shipped_path("studies/further") / "other_ungulate.py"))


@pytest.fixture(scope="module")
def deer_wastage(deer):
    """The mean of the folds, by hand."""
    ranges = deer["records"]().districts

    def misses(wastage, held_out):
        return [
            ByHand(each, wastage, deer["DEER"]).hindcast() - each.surveys[1].lichen_kg_ha
            for each in ranges
            if each is not held_out
        ]

    folds = [least_squares(misses, [1, 1], bounds=(0, 50), args=(each,)).x for each in ranges]
    return tuple(np.mean(folds, axis=0))


def test_the_study_of_another_ungulate_finds_its_wastage_and_every_optimum(deer, deer_wastage):
    tables = deer["study"]()
    assert list(tables["claims"]["ours"][:2]) == pytest.approx(deer_wastage, rel=1e-4)
    assert (tables["optima"]["net_revenue_eur"] > 0).all()


@pytest.mark.parametrize(("biology", "place"), [("paper", 0), ("foraging", 5)])
def test_the_optimum_of_another_ungulate(deer, deer_wastage, biology, place):
    data = deer["records"]()
    fit = ro.estimate(data=data, parameters=deer["DEER"], wastage="constant")
    settings = {"data": data, "wastage": fit, "biology": biology}
    assert_same_optimum(ByHand, data.districts[place], deer_wastage, deer["DEER"], **settings)
