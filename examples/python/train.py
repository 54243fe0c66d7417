"""Predicts a penguin's sex from its measurements, by logistic regression in plain Python.

An ordinary training script: it takes flags and prints its losses, and knows nothing of the tuner.
"""

import argparse
import csv
import math
import random
from pathlib import Path

DATA = Path(__file__).resolve().parent.parent / "penguins" / "penguins.csv"
MEASUREMENTS = ["bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g"]
SPECIES = ["Adelie", "Chinstrap", "Gentoo"]


def load():
    """Training and validation pairs of (features, label), scaled by the training rows."""
    with DATA.open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["sex"] in ("male", "female")]
    random.Random(0).shuffle(rows)
    train, validation = rows[100:], rows[:100]

    scales = {}
    for name in MEASUREMENTS:
        values = [float(row[name]) for row in train]
        mean = sum(values) / len(values)
        scales[name] = mean, math.sqrt(sum((value - mean) ** 2 for value in values) / len(values))

    def encode(row):
        features = [(float(row[name]) - mean) / spread for name, (mean, spread) in scales.items()]
        return features + [float(row["species"] == name) for name in SPECIES], row["sex"] == "male"

    return [encode(row) for row in train], [encode(row) for row in validation]


def predict(weights, features):
    logit = sum(weight * value for weight, value in zip(weights, features))
    return 1 / (1 + math.exp(-max(-30, min(30, logit))))


def evaluate(weights, pairs):
    """The cross-entropy and the accuracy."""
    chances = [predict(weights, x) if male else 1 - predict(weights, x) for x, male in pairs]
    loss = -sum(map(math.log, chances)) / len(pairs)
    return loss, sum(chance > 0.5 for chance in chances) / len(pairs)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lr", type=float, default=0.001)
    parser.add_argument("--l2", type=float, default=0)
    parser.add_argument("--optimizer", choices=["sgd", "adagrad"], default="sgd")
    parser.add_argument("--momentum", type=float, default=0, help="for sgd")
    parser.add_argument("--epochs", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()

    train, validation = load()
    shuffler = random.Random(args.seed)
    weights = [0.0] * len(train[0][0])
    memory = [0.0] * len(weights)  # The velocity for sgd, the squared gradients for adagrad.
    for epoch in range(1, args.epochs + 1):
        shuffler.shuffle(train)
        for features, male in train:
            error = predict(weights, features) - male
            for i, value in enumerate(features):
                gradient = error * value + args.l2 * weights[i]
                if args.optimizer == "sgd":
                    memory[i] = args.momentum * memory[i] + gradient
                    weights[i] -= args.lr * memory[i]
                else:
                    memory[i] += gradient**2
                    weights[i] -= args.lr * gradient / (math.sqrt(memory[i]) + 1e-8)
        loss, _ = evaluate(weights, train)
        val_loss, val_acc = evaluate(weights, validation)
        print(f"epoch {epoch} - loss: {loss:.4f} - val_loss: {val_loss:.4f} - val_acc: {val_acc:.0%}")


if __name__ == "__main__":
    main()
