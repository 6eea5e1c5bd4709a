"""Does a saved run come out the same again?"""

from ..options import Command, Group

COMMAND = Command(Group.LOOK_UP, "Compute a saved run again from its record alone.")
