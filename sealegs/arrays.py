"""Array types shared by every package."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Channels = dict[str, np.ndarray]  # named columns, or arrays with a row for each physics step

DOFS = 7  # a planar floating base and four joints
MOTORS = 4

# Fixed shapes, for the fields of records (see `sealegs.jit.record`).
Pair = Annotated[Array, (2,)]  # a planar vector (x, z), or one value for each foot
PerFoot = Annotated[Array, (2, 2)]  # a planar vector for each foot
PerAxis = Annotated[Array, (3,)]  # the deck's x, z and pitch
PerMotor = Annotated[Array, (MOTORS,)]
PerDof = Annotated[Array, (DOFS,)]
