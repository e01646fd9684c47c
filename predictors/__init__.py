"""Numbers and graphs in, estimates out. Each subpackage lists its public names."""
