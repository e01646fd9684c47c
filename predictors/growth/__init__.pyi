from .analysis import analyze_growth as analyze_growth
from .forecasts.decision import Costs as Costs
from .log import FailureLog as FailureLog
from .models.registry import growth_models as growth_models
from .results import GrowthAnalysis as GrowthAnalysis
