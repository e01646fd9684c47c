"""The tolerance of published figures, which have six digits."""

import pytest


def near(expected, tolerance=1e-5):
    return pytest.approx(expected, rel=tolerance)
