"""Expected fixes: from a project's metrics and history to calibrated predictions."""

from faultcast.prediction.predict import predict_fixes
from faultcast.prediction.results import FixPrediction

__all__ = ["FixPrediction", "predict_fixes"]
