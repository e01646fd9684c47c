"""What the classic metrics need from a syntax tree. Worked out only on request."""
