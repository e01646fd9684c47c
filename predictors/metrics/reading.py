"""How hard code and its documentation are to read."""

from dataclasses import dataclass

from predictors.catalogue import model
from predictors.errors import ModelError
from predictors.validation import count, non_negative, positive, require


@dataclass(frozen=True, slots=True)
class Readability:
    """A higher `code` reads more easily; a higher `fog`, in years of schooling, less so."""

    code: float | None
    fog: float | None


@model(
    "readability",
    group="metrics",
    example={
        "mean_name_length": 6,
        "statement_lines": 20,
        "cyclomatic": 4,
        "words": 120,
        "sentences": 8,
        "hard_words": 18,
    },
)
def readability(
    *,
    mean_name_length: float | None = None,
    statement_lines: int | None = None,
    cyclomatic: int | None = None,
    words: int | None = None,
    sentences: int | None = None,
    hard_words: int | None = None,
) -> Readability:
    """How readable are a unit's code and its documentation?

    Code scores 0.295 `mean_name_length` (of its variables) − 0.499 `statement_lines` +
    0.13 `cyclomatic`. Prose has the fog index 0.4 (words / sentences + 100 hard_words / words),
    where a hard word has three syllables or more. Give the three inputs of either, or of both.
    """
    of_code = {
        "mean_name_length": mean_name_length,
        "statement_lines": statement_lines,
        "cyclomatic": cyclomatic,
    }
    of_prose = {"words": words, "sentences": sentences, "hard_words": hard_words}
    for inputs in (of_code, of_prose):
        missing = [name for name, value in inputs.items() if value is None]
        if 0 < len(missing) < len(inputs):
            raise ModelError(missing[0], f"missing; give all of {', '.join(inputs)}")
    non_negative(mean_name_length=mean_name_length)
    count(statement_lines=statement_lines, cyclomatic=cyclomatic, **of_prose)
    positive(cyclomatic=cyclomatic, words=words, sentences=sentences)
    require(cyclomatic or words, "statement_lines", "missing; give the inputs for code or prose")
    code = fog = None
    if mean_name_length is not None and statement_lines is not None and cyclomatic:
        code = 0.295 * mean_name_length - 0.499 * statement_lines + 0.13 * cyclomatic
    if words and sentences and hard_words is not None:
        require(hard_words <= words, "hard_words", f"cannot be more than the {words} words")
        fog = 0.4 * (words / sentences + 100 * hard_words / words)
    return Readability(code, fog)
