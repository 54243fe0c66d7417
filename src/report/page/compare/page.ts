import type { ReportData } from '../../data.js';
import { goalOf, headerPart } from '../header.js';
import { pageOf, type Page } from '../page.js';
import { answersPart } from './answers.js';
import { raceFigure } from './race.js';

/** Studies side by side. `extras` go into the header. */
export function comparisonPage(extras: HTMLElement[]): Page<ReportData[]> {
  return pageOf({
    viewOf: (studies: ReportData[]) => studies,
    header: headerPart(extras, (studies: ReportData[]) => [
      studies.map(({ name }) => name).join(' against '),
      [...new Set(studies.map(goalOf))],
    ]),
    sections: [
      ['answer', 'Answers', 'What did each find?', [answersPart()]],
      [
        'progress',
        'Progress',
        'How soon?',
        [raceFigure('By trials', 'trials'), raceFigure('By time', 'seconds')],
      ],
    ],
  });
}
