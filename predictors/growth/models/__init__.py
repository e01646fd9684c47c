"""The growth models: each is its formula, its parameters and its limits."""
