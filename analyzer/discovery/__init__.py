"""Which files belong to a project, and their content."""
