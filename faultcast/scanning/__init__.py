"""The scan: metrics and predicted faults for every file and function."""

from faultcast.scanning.building import build_scan, require_source
from faultcast.scanning.results import Scan

__all__ = ["Scan", "build_scan", "require_source"]
