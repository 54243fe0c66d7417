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
import { h, labelled, picker } from './dom.js';
import { headerPart } from './header.js';
import { TrialTable } from './trials.js';
import { View, type Part } from './view.js';

type Section = [id: string, link: string, question: string, parts: Part[]];

/** The whole report. It is built once for a study, and drawn again as its data or its room changes. */
export class Page {
  readonly elements: HTMLElement[];
  private readonly parts: Part[];
  private readonly metric: HTMLSelectElement;
  private pickedId: number | undefined;
  private view: View;

  constructor(
    private data: ReportData,
    live?: HTMLElement,
  ) {
    this.view = new View(data, 0);
    this.metric = picker(data.metrics.map(({ name }) => name));
    this.metric.addEventListener('input', () => void this.show());
    const header = headerPart(live);
    const sections = this.sections(this.view);
    this.parts = [header, ...sections.flatMap(([, , , parts]) => parts)];

    const links = sections.map(([id, link]) => h('a', { href: `#${id}` }, link));
    const nav = h(
      'nav',
      { 'aria-label': 'Sections' },
      h('div', {}, ...links),
      data.metrics.length > 1 && labelled('Charts show', this.metric),
    );
    const bodies = sections.map(([id, , question, parts]) =>
      h(
        'section',
        { id },
        h('h2', {}, question),
        ...parts.map(({ element }) => element),
        h('p', { class: 'note empty' }, 'Nothing to show yet.'),
      ),
    );
    this.elements = [header.element, nav, h('main', {}, ...bodies)];
  }

  /** Draws part by part from the top, so that the answer can be read and used before the rest is there. */
  async show(data = this.data): Promise<void> {
    this.data = data;
    const view = (this.view = new View(data, this.metric.selectedIndex, this.pickedId));
    document.body.ariaBusy = 'true';
    for (const part of this.parts) {
      try {
        part.draw(view);
      } catch (error) {
        // One chart that cannot be drawn must not cost the reader the others.
        reportError(error);
      }
      await nextTask();
      if (this.view !== view) return;
    }
    document.body.ariaBusy = 'false';
  }

  private sections(first: View): Section[] {
    const pick = (trialId: number) => {
      this.pickedId = trialId;
      void this.show();
    };
    return [
      [
        'answer',
        'Answer',
        'What should I use?',
        [answerPart(), frontFigure(first, pick), candidatesPart(pick)],
      ],
      ['advice', 'Advice', 'What should I do next?', [advicePart()]],
      [
        'progress',
        'Progress',
        'How did it go?',
        [progressFigure(), curvesFigure(), timelineFigure()],
      ],
      [
        'parameters',
        'Parameters',
        'What matters?',
        [importanceFigure(), effectsFigure(), contourFigure(first), parallelFigure()],
      ],
      ['partition', 'Partition', 'Where did it look?', [partitionFigure(first)]],
      ['trials', 'Trials', 'Every trial', [new TrialTable()]],
    ];
  }
}

/** Unlike a timer, a message is not held back in a tab that is out of sight. */
function nextTask(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(undefined);
  return new Promise((resolve) => (port1.onmessage = resolve));
}
