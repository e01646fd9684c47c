"""Fits one model to a log, and lists each model in the catalogue."""

import inspect
from collections.abc import Sequence
from dataclasses import replace

from predictors.catalogue import model as catalogued
from predictors.estimate import CONFIDENCE
from predictors.growth.calculators.inputs import FALLING_COUNTS, NTDS, read_log
from predictors.growth.fits.fitting import Fitter, with_whole_faults
from predictors.growth.fits.summary import Question, describe
from predictors.growth.log import FailureLog
from predictors.growth.models.registry import ModelInfo, growth_models, request
from predictors.growth.results import ModelFit

# These names fit as another model, but have a method of their own in the catalogue.
_OWN_ENTRIES = {
    "musa-basic",
    "schneidewind",
    "geometric-poisson",
    "logistic",
    "gompertz",
    "shooman",
}

_ARGUMENTS = """
Give `intervals`, the times between failures, or `counts` per period with the periods' `ends`
(default 1, 2, 3, …) and cumulative `effort`. `end` is when observation stopped. Failures are
forecast over `horizon`, and reliability over `mission`. `whole_faults` keeps a fixed number of
faults whole. To work from known parameters instead, use growth-outlook."""


def fit_model(
    log: FailureLog,
    model: str,
    *,
    horizon: float | None = None,
    mission: float | None = None,
    confidence: float = CONFIDENCE,
    whole_faults: bool = False,
) -> ModelFit:
    """Fit one model, `name` or `name:setting`, by maximum likelihood.

    `whole_faults` keeps the total whole, in a model with a fixed number of faults.
    """
    question = Question.about(log, horizon, mission, confidence)
    candidates = request(model).candidates(log)
    fit = Fitter(log).best(candidates)
    fit = with_whole_faults(fit) if whole_faults else fit
    return describe(model, fit, question, choices=len(candidates))


def _list(info: ModelInfo) -> None:
    def entry(
        *,
        intervals: Sequence[float] | None = None,
        counts: Sequence[int] | None = None,
        ends: Sequence[float] | None = None,
        end: float | None = None,
        effort: Sequence[float] | None = None,
        horizon: float | None = None,
        mission: float | None = None,
        confidence: float = CONFIDENCE,
        whole_faults: bool = False,
        **setting: float | str,
    ) -> ModelFit:
        label = info.name
        if info.setting and setting:
            label += f":{info.setting.checked(setting[info.setting.name])}"
        fit = fit_model(
            read_log(intervals, counts, ends, end, effort),
            label,
            horizon=horizon,
            mission=mission,
            confidence=confidence,
            whole_faults=whole_faults,
        )
        return replace(fit, name=info.name)

    example: dict[str, object] = {"intervals": NTDS}
    if "intervals" not in info.kinds:
        example = {"counts": FALLING_COUNTS}
    if info.name == "testing-effort":
        example["effort"] = [9, 21, 34, 45, 54, 60, 64, 66]
    entry.__doc__ = f"{info.summary}\n\nFits {info.formula}\n{_ARGUMENTS}"
    # The model's setting is a keyword like the others, under its own name.
    *keywords, rest = inspect.signature(entry).parameters.values()
    if info.setting:
        word, default = info.setting.name, info.setting.default
        keywords.append(rest.replace(name=word, kind=rest.KEYWORD_ONLY, default=default))
        entry.__annotations__[word] = rest.annotation
        entry.__doc__ += f"\n`{word}` is {info.setting.allowed}."
        example[word] = default
    vars(entry)["__signature__"] = inspect.Signature(keywords, return_annotation=ModelFit)
    aliases = tuple(alias for alias in info.aliases if alias not in _OWN_ENTRIES)
    catalogued(info.name, group="growth", example=example, aliases=aliases)(entry)


for _info in growth_models():
    _list(_info)
