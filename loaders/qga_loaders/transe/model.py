"""What both trainers share: the shapes of their data, and the loss."""

import numpy as np
from numpy.typing import NDArray

Vectors = NDArray[np.float32]
Triples = NDArray[np.int32]

NEGATIVES = 16
SHARPNESS = 9.0
"""What a unit of distance is worth in the softmax."""
