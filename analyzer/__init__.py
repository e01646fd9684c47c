"""Source and history in, facts out. Internal: the public API is `faultcast`."""
