"""Which values does the model use, and where does each come from?"""

from ...runs.options import Command, Group
from ...runs.storage.listing import PARAMETER_VIEW

COMMAND = Command(
    Group.LOOK_UP, "List every parameter with its value, unit, range, status and meaning."
)
VIEW = PARAMETER_VIEW
