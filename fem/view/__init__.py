"""Pictures: PyVista fields, matplotlib charts and the report."""
