import pytest

FEW_AGES = {
    "herd.female_weight_kg": [42, 55, 64, 70, 73, 70],
    "herd.calves_per_mated_female": [0, 0.6, 0.9, 0.9, 0.9, 0.8],
    "herd.male_weight_kg": [45, 61, 76, 90],
    "herd.females_per_male": [0, 4, 10, 16],
}


@pytest.fixture(scope="session")
def small():
    """Call a command for an animal with 10 classes, whose plans take a third of the time."""

    def call(command, district=18, given=None, **options):
        return command(district, biology="paper", parameters=FEW_AGES | (given or {}), **options)

    return call
