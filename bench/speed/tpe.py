"""Times ask plus tell of Optuna's default sampler, on the problem of pairs.js."""
import json
import random
import sys
import time

import optuna

job = json.load(sys.stdin)
optuna.logging.disable_default_handler()
study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=job["seed"]))
space = {f"x{d}": optuna.distributions.FloatDistribution(0, 1) for d in range(5)}

start = time.perf_counter()
for _ in range(job["budget"]):
    trial = study.ask(space)
    study.tell(trial, sum((x - 0.3) ** 2 for x in trial.params.values()) + 0.05 * random.random())
print(1000 * (time.perf_counter() - start))
