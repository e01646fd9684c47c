"""What the predictors raise."""


class ModelError(ValueError):
    """An input that a model cannot take. `field` names the argument at fault."""

    def __init__(self, field: str, problem: str) -> None:
        super().__init__(field, problem)
        self.field = field
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.field}: {self.problem}"
