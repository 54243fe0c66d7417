# yaml-language-server: $schema=../../schema.json
#
#   npx stosoo tune examples/python/stosoo.yaml

# Parameters with no placeholder arrive as flags: --lr=0.01 --optimizer=sgd and so on.
command: python3 train.py --seed {trial.seed}

space:
  lr: float(1e-4, 10, log)
  l2: float(1e-6, 0.1, log)
  optimizer: choice(sgd, adagrad)
  momentum: float(0, 0.9, step=0.1) when optimizer=sgd

minimize: val_loss
budget: 40
earlyStopping: true
