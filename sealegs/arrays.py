"""Array types shared by every package."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Channels = dict[str, np.ndarray]  # named columns, or arrays with a row for each physics step

# Fixed shapes, for the fields of records (see `sealegs.compiled.jit.record`).
Pair = Annotated[Array, (2,)]  # a planar vector (x, z), or one value for each foot
Vector = Annotated[Array, (3,)]
PerAxis = Annotated[Array, (6,)]  # the deck's x, y, z, roll, pitch and yaw
