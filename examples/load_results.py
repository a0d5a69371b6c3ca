"""Loads a result file into pandas: python3 load_results.py results.h5"""

import sys

import h5py
import pandas as pd


def table(group: h5py.Group) -> pd.DataFrame:
    columns = {name: item for name, item in group.items() if isinstance(item, h5py.Dataset)}
    return pd.DataFrame(
        {name: (c.asstr() if c.dtype.kind == "S" else c)[:] for name, c in columns.items()}
    )


with h5py.File(sys.argv[1]) as file:
    runs = table(file["runs"]).join(table(file["runs/params"]))
    runs = runs.join(table(file["instances"])[["name", "job_count"]], on="instance")

runs["gap"] = 1 - runs["lower_bound"] / runs["objective"]
print(runs.groupby(["problem", "algorithm"])["gap"].agg(["count", "mean", "max"]))
