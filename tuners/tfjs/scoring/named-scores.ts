// The scores that can be asked for by name, without compiling the model with them.
import type { LayersModel } from '@tensorflow/tfjs';
import {
  auc,
  balancedAccuracy,
  classVerdicts,
  f1,
  labelVerdicts,
  likeliest,
  overClasses,
  precision,
  recall,
  type Verdicts,
} from '../class-scores.js';
import { joinRows, type Numbers } from '../data/rows.js';
import { tf } from '../host.js';
import { logKeys, lossOf, measuresOf, wholeSetKind } from './compiled.js';

export const SCORE_KINDS = ['f1', 'auc', 'precision', 'recall', 'balanced_acc', 'r2Score'];
const KIND = new RegExp(`^(${SCORE_KINDS.join('|')}|recall_\\d+)$`);

/** The most outputs and targets that a loss or metric gets at once. */
export const MAX_NUMBERS = 2 ** 22;

export interface NamedScore {
  name: string;
  output: number;
  kind: string;
}

/** Those that stand in for a compiled metric of tfjs's, as `fit` names them on the training rows. */
export function compiledScores(model: LayersModel): NamedScore[] {
  return measuresOf(model).flatMap((measure) => {
    const kind = wholeSetKind(model, measure);
    return kind ? [{ name: measure.name, output: measure.output, kind }] : [];
  });
}

/** For the validation rows: the compiled ones, and those of `wanted`. */
export function namedScores(model: LayersModel, wanted: readonly string[]): NamedScore[] {
  const logged = compiledScores(model).map((score) => ({ ...score, name: `val_${score.name}` }));
  const asked = wanted
    .filter((name) => !logKeys(model).includes(name))
    .flatMap((name) =>
      prefixesOf(model).map((prefix, output) => {
        return { name, output, kind: name.startsWith(prefix) ? name.slice(prefix.length) : '' };
      }),
    );
  return [...logged, ...asked].filter(({ kind }) => KIND.test(kind));
}

/** How the validation scores of each output begin. */
export function prefixesOf({ outputNames }: LayersModel): string[] {
  return outputNames.map((name) => (outputNames.length > 1 ? `val_${name}_` : 'val_'));
}

/** All that one output gave for some rows, in rows of `width` numbers, and its targets. */
interface Predictions {
  outputs: Float32Array;
  targets: Float32Array;
  width: number;
}

/** Each part holds some rows' targets and outputs. NaN when the targets do not define the score. */
export function scoreOf(
  model: LayersModel,
  { kind, output }: NamedScore,
  parts: Numbers[][],
): number {
  const [targets, outputs] = [0, 1].map((side) => joinRows(parts.map((part) => part[side])).values);
  const rows = { targets, outputs, width: parts[0][1].shape.slice(1).at(-1) ?? 1 };
  if (kind === 'r2Score') return explainedShare(rows);
  const { classes, exclusive } = verdictsOf(rows, lossOf(model, output));
  if (kind === 'balanced_acc') return balancedAccuracy(classes);
  const [name, one] = kind.split('_');
  const score = { f1, auc, precision, recall }[name]!;
  // Of two classes, the second is the one that is looked for.
  const only = one === undefined ? (exclusive && classes.length === 2 ? 1 : undefined) : +one;
  return overClasses(only === undefined ? classes : classes.slice(only, only + 1), score);
}

/** Each column varies about its own mean: knowing that one lies above another explains nothing. */
function explainedShare({ outputs, targets, width }: Predictions): number {
  const sums = new Float64Array(width);
  targets.forEach((target, at) => (sums[at % width] += target));
  const means = sums.map((sum) => sum / (targets.length / width));
  const total = targets.reduce((sum, target, at) => sum + (target - means[at % width]) ** 2, 0);
  const left = targets.reduce((sum, target, at) => sum + (target - outputs[at]) ** 2, 0);
  return total > 0 && outputs.length === targets.length ? 1 - left / total : NaN;
}

function verdictsOf(rows: Predictions, loss: unknown): { classes: Verdicts[]; exclusive: boolean } {
  const { outputs, targets, width } = rows;
  if (targets.length < outputs.length)
    return { classes: amongClasses(rows, targets), exclusive: true };
  // Hinge losses mark an absent label with -1.
  if (targets.some((target) => target > 1 || (target < 0 && target !== -1))) {
    return { classes: [], exclusive: false };
  }
  const onLogits = ['hinge', 'squaredHinge', tf.losses.sigmoidCrossEntropy, tf.losses.hingeLoss];
  const cut = onLogits.includes(loss as string) ? 0 : 0.5;
  const labels = labelVerdicts(outputs, targets, width, cut);
  if (width === 1) return { classes: [opposite(labels[0]), labels[0]], exclusive: true };
  const countAt = (row: number) => labels.reduce((sum, { actual }) => sum + actual[row], 0);
  const independent =
    loss === 'binaryCrossentropy' ||
    loss === tf.losses.sigmoidCrossEntropy ||
    (loss !== 'categoricalCrossentropy' && labels[0].actual.some((_, row) => countAt(row) !== 1));
  if (independent) return { classes: labels, exclusive: false };
  return { classes: amongClasses(rows, likeliest(targets, width)), exclusive: true };
}

function opposite({ actual, chosen, confidence }: Verdicts): Verdicts {
  const flip = (marks: Uint8Array) => marks.map((mark) => 1 - mark);
  return { actual: flip(actual), chosen: flip(chosen), confidence: confidence.map((at) => -at) };
}

/** Leaves out padding, whose label is -1, and makes logits comparable from row to row. */
function amongClasses({ outputs, width }: Predictions, labels: Float32Array | Int32Array) {
  const areLogits = outputs.some((output) => output < 0 || output > 1);
  const kept = labels.filter((label) => label >= 0);
  const scores = new Float32Array(kept.length * width);
  for (let row = 0, filled = 0; row < labels.length; row++) {
    if (labels[row] < 0) continue;
    const cells = outputs.subarray(row * width, (row + 1) * width);
    scores.set(areLogits ? logSoftmax(cells) : cells, width * filled++);
  }
  return classVerdicts(scores, kept);
}

function logSoftmax(logits: Float32Array): Float32Array {
  const top = logits.reduce((a, b) => Math.max(a, b));
  const shift = top + Math.log(logits.reduce((sum, logit) => sum + Math.exp(logit - top), 0));
  return logits.map((logit) => logit - shift);
}
