from .log import FailureLog as FailureLog
from .results import GrowthAnalysis as GrowthAnalysis
