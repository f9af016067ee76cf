"""The named scales: their generated data, their recipes and their registration."""
