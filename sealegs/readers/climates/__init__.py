"""Read wave climates: hindcasts, buoys' records and scatter diagrams."""
