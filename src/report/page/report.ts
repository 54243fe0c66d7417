import type { ReportData } from '../data.js';
import { advicePart } from './advice.js';
import { answerPart } from './answer.js';
import { candidatesPart } from './candidates.js';
import { contourFigure } from './charts/contour.js';
import { curvesFigure } from './charts/curves.js';
import { effectsFigure } from './charts/effects.js';
import { frontFigure } from './charts/front.js';
import { importanceFigure } from './charts/importance.js';
import { parallelFigure } from './charts/parallel.js';
import { partitionFigure } from './charts/partition.js';
import { progressFigure } from './charts/progress.js';
import { timelineFigure } from './charts/timeline.js';
import { labelled, picker } from './dom.js';
import { factsOf, headerPart, titleOf } from './header.js';
import { pageOf, type Page } from './page.js';
import { TrialTable } from './trials.js';
import { View } from './view.js';

/** The report on one study. `extras` go into its header. */
export function reportPage(data: ReportData, extras: HTMLElement[]): Page<ReportData> {
  const first = new View(data, 0);
  const metric = picker(data.metrics.map(({ name }) => name));
  metric.addEventListener('input', () => void page.redraw());
  let pickedId: number | undefined;
  const pick = (trialId: number) => {
    pickedId = trialId;
    void page.redraw();
  };
  const header = headerPart(extras, (view: View) => [titleOf(view.data), factsOf(view.data)]);
  const [curves, table] = [curvesFigure(), new TrialTable()];
  const outcomes = ({ trials, status }: ReportData) =>
    JSON.stringify([status.ended, trials.map(({ state, score }) => [state, score])]);

  const page: Page<ReportData> = pageOf({
    viewOf: (latest: ReportData) => new View(latest, metric.selectedIndex, pickedId),
    header,
    control: data.metrics.length > 1 && labelled('Charts show', metric),
    sections: [
      [
        'answer',
        'Answer',
        'What should I use?',
        [answerPart(), frontFigure(first, pick), candidatesPart(pick)],
      ],
      ['advice', 'Advice', 'What should I do next?', [advicePart()]],
      ['progress', 'Progress', 'How did it go?', [progressFigure(data), curves, timelineFigure()]],
      [
        'parameters',
        'Parameters',
        'What matters?',
        [importanceFigure(), effectsFigure(), contourFigure(first), parallelFigure()],
      ],
      ['partition', 'Partition', 'Where did it look?', [partitionFigure(first)]],
      ['trials', 'Trials', 'Every trial', [table]],
    ],
    // Most news is of a further step of a running trial.
    changed: (before, after) =>
      outcomes(before) === outcomes(after) ? [header, curves, table] : undefined,
  });
  return page;
}
