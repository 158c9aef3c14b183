"""The sizes of a five-link robot, which let its records be fixed and its loops unrolled."""

from typing import Annotated

from sealegs.arrays import Array

DOFS = 7  # a planar floating base and four joints
MOTORS = 4

PerFoot = Annotated[Array, (2, 2)]  # a planar vector for each foot
PerMotor = Annotated[Array, (MOTORS,)]
PerDof = Annotated[Array, (DOFS,)]
