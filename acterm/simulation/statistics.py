"""Confidence intervals for a mean, without scipy."""

from math import ceil, sqrt

from acterm.arrays import Floats

Z95 = 1.959963984540054
_FEW = {1: 12.706205, 2: 4.302653, 3: 3.182446, 4: 2.776445, 5: 2.570582}


def student_t95(degrees: int) -> float:
    """The two-sided 95% point of Student's t, by Fisher's expansion; good to 0.002 from 6 degrees of freedom."""
    terms = (
        (Z95**3 + Z95) / 4,
        (5 * Z95**5 + 16 * Z95**3 + 3 * Z95) / 96,
        (3 * Z95**7 + 19 * Z95**5 + 17 * Z95**3 - 15 * Z95) / 384,
    )
    return _FEW.get(degrees) or Z95 + sum(term / degrees**power for power, term in enumerate(terms, start=1))


def margin95(values: Floats) -> float:
    """Half the width of the 95% confidence interval of the mean."""
    return student_t95(len(values) - 1) * float((values - values[0]).std(ddof=1)) / sqrt(len(values))


def replications_for(values: Floats, precision: float) -> int:
    """How many values like these would give the mean to within this share of itself."""
    return ceil(len(values) * (margin95(values) / (precision * float(values.mean()))) ** 2)
