import math

import pytest

import reindeer_opt as ro
from reindeer_opt.model.algebra import FLOATS
from reindeer_opt.model.herd import classes_of, spread_over_ages
from reindeer_opt.model.site import conditions_in
from reindeer_opt.model.year import State, until_slaughter
from reindeer_opt.runs.arguments import build_study

ON = {"crowding.enabled": True}


def calves(scale, year=0, **options):
    """Calves per winter animal and a calf's weight, at today's herd times `scale`."""
    study = build_study(**options, biology="paper", over_years=True)
    calibrated = study.one(5)
    district = calibrated.district
    reindeer_ha = scale * district.observed_reindeer(0.1) / district.lichen_pasture_ha
    herd = [
        reindeer_ha * share
        for share in spread_over_ages(0.8, 0.1, 0.1, 0.95, classes_of(calibrated.p))
    ]
    # Fed in full, so that the arboreal lichen's share does not depend on the herd.
    site, p = conditions_in(year, district, calibrated.p)
    autumn = until_slaughter(State(herd, 500, 1), 1000, site, p, FLOATS)
    return autumn.calves_ha / reindeer_ha, autumn.slaughter_weights_kg[0]


def test_crowding_changes_nothing_at_todays_herd_and_has_its_elasticities_there():
    assert calves(1, parameters=ON) == pytest.approx(calves(1), rel=1e-3)
    assert calves(2) == pytest.approx(calves(1))
    low, high = (calves(math.exp(step), parameters=ON) for step in (-0.001, 0.001))
    slopes = [math.log(b / a) / 0.002 for a, b in zip(low, high, strict=True)]
    assert slopes == pytest.approx([-0.33, -0.12], abs=2e-3)


@pytest.mark.parametrize("lost", [0, 0.02, 0.4])
def test_nothing_changes_at_todays_herd_however_few_calves_are_lost(lost):
    usual = {"herd.calf_summer_mortality": lost}
    assert calves(1, parameters=usual | ON) == pytest.approx(calves(1, parameters=usual), rel=1e-9)


def test_a_small_herd_has_no_more_calves_than_were_born():
    born = calves(1, parameters={"herd.calf_summer_mortality": 0})[0]
    assert calves(0.1, parameters=ON)[0] == pytest.approx(born, rel=1e-3)


def test_processes_see_the_herd_per_hectare_of_that_years_pasture():
    def by_density(usual, reindeer_ha):
        return usual * reindeer_ha**-0.2

    own = {"processes": {"calving": by_density, "calf_weight": by_density}}
    ratios = [b / a for a, b in zip(calves(1, **own), calves(2, **own), strict=True)]
    assert ratios == pytest.approx([2**-0.2] * 2)
    halved = [{"from_year": 1, "district_scale.lichen_pasture_ha": 0.5}]
    assert calves(1, year=1, changes=halved, **own) == pytest.approx(calves(2, **own))


def test_the_optimum_is_the_same_by_the_option_and_by_a_users_function():
    today_ha = 10_199 / ro.read_districts().select(11)[0].lichen_pasture_ha

    def weight(usual, reindeer_ha):
        return usual / (1 + 0.12 * (reindeer_ha / today_ha - 1))

    by_option = ro.optimize(
        11, biology="paper", parameters=ON | {"crowding.calving_elasticity": 0}
    ).rows
    by_function = ro.optimize(11, biology="paper", processes={"calf_weight": weight}).rows
    assert by_option["reindeer"][0] == pytest.approx(by_function["reindeer"][0], rel=1e-3)
    assert (
        by_option["net_revenue_eur"][0]
        > 1.05 * ro.optimize(11, biology="paper").rows["net_revenue_eur"][0]
    )


def test_a_district_without_a_count_needs_a_reference_herd():
    with pytest.raises(ro.InputError, match=r"crowding\.reference_herd"):
        ro.optimize("reference", parameters=ON)
