"""Do the growth fits reach the best known maxima, in any time unit?

Usage: python benchmarks/growth_fits.py FOLDER   (failure logs and their reference.json)
"""

import sys
from collections import Counter
from dataclasses import replace
from math import log
from pathlib import Path

from failure_logs import read_logs

from predictors.growth.fits.fitting import Fitter
from predictors.growth.models.registry import request

NAMES = {
    "hpp": "constant-rate",
    "exp": "goel-okumoto",
    "dss": "delayed-s",
    "mo": "musa-okumoto",
    "power": "duane",
    "gamma": "gamma",
    "pareto": "littlewood-nhpp",
    "tnorm": "truncated-normal",
    "lnorm": "log-normal",
    "tlogis": "inflection-s",
    "llogis": "log-logistic",
    "txvmax": "truncated-gumbel",
    "lxvmax": "frechet",
    "txvmin": "truncated-gompertz",
    "lxvmin": "generalized-goel",
    "jm": "jelinski-moranda",
}
TOLERANCE = 0.01


def main(folder: Path) -> int:
    faults = 0
    for unit in (1, 1e-6, 1e6):
        tally, worst = Counter(), 0.0
        for real in read_logs(folder):
            fitter = Fitter(replace(real.log, times=real.log.times * unit, end=real.log.end * unit))
            shift = real.log.failures * log(unit) if real.log.kind == "intervals" else 0
            for key, known in real.reference["fits"].items():
                fit = fitter.best([request(NAMES[key]).model()])
                gap = fit.log_likelihood + shift - known["best"]["loglik"]
                limit = known["best"]["limit"] is not None
                agrees = abs(gap) <= TOLERANCE and limit == (fit.status == "no-finite-estimate")
                if not agrees:
                    print(f"  {real.name} {NAMES[key]}: {fit.status}, off by {gap:.2g}")
                worst = max(worst, abs(gap))
                tally.update(fits=1, limits=limit, agree=agrees)
                if "Rsrat" in known:
                    peer = known["Rsrat"]
                    short = peer["loglik"] < known["best"]["loglik"] - TOLERANCE
                    tally.update(peer_fits=1, peer_short=short, peer_limits=limit)
                    tally.update(peer_misled=limit and peer["converged"])
        faults += tally["fits"] - tally["agree"]
        print(
            f"times × {unit:g}: {tally['agree']} of {tally['fits']} fits agree in likelihood and "
            f"status ({tally['limits']} have no finite maximum); largest difference {worst:.1g}"
        )
    print(
        f"Rsrat, as recorded: {tally['peer_short']} of {tally['peer_fits']} fits fall short; "
        f"{tally['peer_misled']} of {tally['peer_limits']} without a maximum are called converged"
    )
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
