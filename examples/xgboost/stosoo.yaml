# yaml-language-server: $schema=../../schema.json
#
#   pip install xgboost    (or Debian's python3-xgboost)
#   npx stosoo tune examples/xgboost/stosoo.yaml

command: python3 train.py --seed {trial.seed} --out {trial.dir}

space:
  eta: float(0.01, 1, log)
  max_depth: int(1, 10)
  min_child_weight: float(0.01, 30, log)
  subsample: float(0.3, 1)
  colsample_bynode: float(0.05, 1, log)

# XGBoost prints "[12]  train-logloss:0.11  valid-logloss:0.17" after each round.
minimize: valid-logloss
scoreStep: best
earlyStopping: true
budget: 2m
