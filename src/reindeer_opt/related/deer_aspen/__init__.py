"""White-tailed deer and aspen forest (Mello 1983)."""

from pathlib import Path

from ...inputs.parameters.table import Parameters
from ..contract import RelatedModel
from .simulation import simulate

MODEL = RelatedModel(
    parameters=Parameters.from_toml(Path(__file__).with_name("parameters.toml")),
    default_years=20,
    simulate=simulate,
    state_key="stands",
)
