"""The names of the biologies, and of the parameters that a fit sets.

`paper` is the model as reconstructed. `fed` and `foraging` fit it to a district's counts and
surveys, and differ in what they take its unrecorded winter food to be.
"""

PAPER, FED, FORAGING = "paper", "fed", "foraging"
BIOLOGIES = (FORAGING, FED, PAPER)

CALF_LOSS = "herd.calf_summer_mortality"
FOOD = {FED: "herd.unrecorded_feed_kg", FORAGING: "energy.bare_pasture_intake"}
FERTILITY = "herd.fertility_factor"
LOSSES = "herd.default_mortality"
UNRECORDED_LOSSES = "herd.unrecorded_mortality"
GROWTH = "lichen.growth_factor"
GRAZING = "lichen.grazing_factor"
START_LICHEN = "start.lichen_kg_ha"
