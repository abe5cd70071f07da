"""What an MPI launcher or Slurm told this process about its rank."""

import os

# In order of trust: mpirun inside a Slurm step inherits the step's count too.
_SIZE_AND_RANK = {
    "OMPI_COMM_WORLD_SIZE": "OMPI_COMM_WORLD_RANK",
    "PMI_SIZE": "PMI_RANK",
    "SLURM_STEP_NUM_TASKS": "SLURM_PROCID",
}


def launched_as() -> tuple[int, int]:
    """This process's rank and the number of ranks, as its launcher announced them."""
    for size, rank in _SIZE_AND_RANK.items():
        if os.environ.get(size, "").isdecimal():
            return int(os.environ.get(rank, 0)), int(os.environ[size])
    return 0, 1
