"""The combined forecast, the prior on the total, and the decisions that follow."""
