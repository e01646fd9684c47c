"""Maximum likelihood, intervals and checks of fit, written once for all models."""
