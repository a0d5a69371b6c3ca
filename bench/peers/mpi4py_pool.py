"""Sends each line of a file through an mpi4py pool, which does no work on it and stores nothing.

mpirun -n 2 python3 -m mpi4py.futures mpi4py_pool.py FILE CHUNK      prints the seconds a line
"""

import sys
import time
from pathlib import Path

from mpi4py.futures import MPIPoolExecutor

if __name__ == "__main__":
    lines = Path(sys.argv[1]).read_text().splitlines()
    with MPIPoolExecutor() as pool:
        started = time.monotonic()
        list(pool.map(len, lines, chunksize=int(sys.argv[2])))
        print((time.monotonic() - started) / len(lines))
