"""The ``graysafe`` command: argument parsing and printing, nothing else."""
