"""Takes orders as text, prices them, reserves stock and writes invoices."""
