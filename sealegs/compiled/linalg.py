"""Small dense linear algebra for kernels. NumPy's own routines allocate, which costs more than these sums."""

from sealegs.arrays import Array
from sealegs.compiled.jit import kernel


@kernel
def dot(a: Array, b: Array) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@kernel
def assign(target: Array, source: Array) -> None:
    """Fill `target` with the first entries of `source`."""
    for i in range(len(target)):
        target[i] = source[i]


@kernel
def clip(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@kernel
def solve_in_place(matrix: Array, vector: Array) -> None:
    """Solve by Gaussian elimination with row pivoting. `vector` becomes the solution; `matrix` is spoiled."""
    size = len(vector)
    for k in range(size):
        pivot = k
        for i in range(k + 1, size):
            if abs(matrix[i, k]) > abs(matrix[pivot, k]):
                pivot = i
        for j in range(k, size):
            matrix[k, j], matrix[pivot, j] = matrix[pivot, j], matrix[k, j]
        vector[k], vector[pivot] = vector[pivot], vector[k]
        for i in range(k + 1, size):
            factor = matrix[i, k] / matrix[k, k]
            for j in range(k + 1, size):
                matrix[i, j] -= factor * matrix[k, j]
            vector[i] -= factor * vector[k]
    for k in range(size - 1, -1, -1):
        for j in range(k + 1, size):
            vector[k] -= matrix[k, j] * vector[j]
        vector[k] /= matrix[k, k]


@kernel
def factor_symmetric(factors: Array, matrix: Array, size: int) -> None:
    """Factor matrix = L D Lᵀ, into L below the diagonal and 1 / D on it. A constant `size` unrolls it."""
    for i in range(size):
        pivot = matrix[i, i]
        for j in range(i):
            scaled = matrix[i, j]
            for k in range(j):
                scaled -= factors[k, i] * factors[j, k]
            factors[j, i], factors[i, j] = scaled, scaled * factors[j, j]  # L D goes above, as scratch
            pivot -= scaled * factors[i, j]
        factors[i, i] = 1 / pivot


@kernel
def solve_factored(result: Array, factors: Array, vector: Array, size: int) -> None:
    """Set `result` to matrix⁻¹ vector, after `factor_symmetric`."""
    for i in range(size):
        total = vector[i]
        for k in range(i):
            total -= factors[i, k] * result[k]
        result[i] = total
    for i in range(size - 1, -1, -1):
        total = result[i] * factors[i, i]
        for k in range(size - 1, i, -1):
            total -= factors[k, i] * result[k]
        result[i] = total


@kernel
def eliminate(system: Array) -> None:
    """Turn [A B] into [I A⁻¹B], by Gauss–Jordan elimination with row pivoting."""
    size, width = system.shape
    for k in range(size):
        pivot = k
        for i in range(k + 1, size):
            if abs(system[i, k]) > abs(system[pivot, k]):
                pivot = i
        scale = 1 / system[pivot, k]
        for j in range(k, width):
            value = scale * system[pivot, j]
            system[pivot, j] = system[k, j]
            system[k, j] = value
        for i in range(size):
            factor = system[i, k]
            if i != k and factor != 0:
                for j in range(k, width):
                    system[i, j] -= factor * system[k, j]
