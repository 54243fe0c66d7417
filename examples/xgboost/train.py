"""Tells odd handwritten digits from even ones, with XGBoost.

An ordinary training script: it takes flags and lets XGBoost print its rounds, and knows nothing of the tuner.
"""

import argparse
from pathlib import Path

import numpy as np
import xgboost as xgb

DATA = Path(__file__).resolve().parent.parent / "digits" / "digits.csv"

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--eta", type=float, default=0.3)
parser.add_argument("--max_depth", type=int, default=6)
parser.add_argument("--min_child_weight", type=float, default=1)
parser.add_argument("--subsample", type=float, default=1)
parser.add_argument("--colsample_bynode", type=float, default=1)
parser.add_argument("--seed", type=int, default=0)
parser.add_argument("--rounds", type=int, default=200)
parser.add_argument("--out", type=Path, help="a folder to save the model in")
params = vars(parser.parse_args())
rounds, out = params.pop("rounds"), params.pop("out")

rows = np.random.default_rng(0).permutation(np.loadtxt(DATA, delimiter=","))
train, valid = (xgb.DMatrix(part[:, :-1], part[:, -1] % 2) for part in (rows[600:], rows[:600]))

model = xgb.train(
    {**params, "objective": "binary:logistic", "tree_method": "hist", "nthread": 1},
    train,
    rounds,
    evals=[(train, "train"), (valid, "valid")],
    # Keeps the trees up to the best round, which is why the tuner scores that round.
    callbacks=[xgb.callback.EarlyStopping(rounds=40, save_best=True)],
)
if out:
    model.save_model(out / "model.json")
