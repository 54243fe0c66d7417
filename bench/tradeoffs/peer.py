"""Runs one of Optuna's samplers on a table, and prints the cells that each run recommends."""
import json
import random
import sys
import warnings

import optuna

job = json.load(sys.stdin)
axes, scores, sizes, limit = job["params"], job["scores"], job["sizes"], job.get("limit")
optuna.logging.disable_default_handler()
warnings.simplefilter("ignore")


def recommend(seed):
    noise = random.Random(seed)

    def objective(trial):
        cell = 0
        for axis in axes:
            count = len(axis["values"])
            if axis["kind"] == "ordinal":
                index = trial.suggest_int(axis["name"], 0, count - 1)
            else:
                index = trial.suggest_categorical(axis["name"], list(range(count)))
            cell = cell * count + index
        trial.set_user_attr("cell", cell)
        loss = noise.choice(scores[cell])
        return loss if limit else (loss, sizes[cell])

    def excess(trial):
        return [sizes[trial.user_attrs["cell"]] - limit]

    sampler = getattr(optuna.samplers, job["sampler"])(seed=seed, constraints_func=excess if limit else None)
    study = optuna.create_study(directions=["minimize"] * (1 if limit else 2), sampler=sampler)
    study.optimize(objective, n_trials=job["budget"])
    if limit:
        picks = [min(study.trials, key=lambda trial: (max(0, *excess(trial)), trial.value))]
    else:
        picks = study.best_trials
    return [trial.user_attrs["cell"] for trial in picks]


print(json.dumps([recommend(seed) for seed in job["seeds"]]))
