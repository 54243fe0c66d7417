import type { Best, Candidate, Estimate } from '../../search/types.js';
import type { MetricSummary } from '../data.js';
import { count, digitsFor, formatNumber, limitText, riskText } from '../format.js';
import { estimateOf } from './charts/front.js';
import { fill, h, type Child } from './dom.js';
import { settingPart } from './setting.js';
import type { Part, View } from './view.js';

/** The card at the top: the setting to use, and what to expect of it. */
export function answerPart(): Part {
  const setting = settingPart();
  const verdict = h('div', { class: 'verdict' });
  const card = h('div', { class: 'card' }, verdict, setting.element);
  const notice = h('p', { class: 'note' });
  return {
    element: h('div', {}, notice, card),
    draw(view) {
      const text = noticeOf(view);
      fill(notice, text);
      notice.hidden = !text;
      card.hidden = !view.chosen;
      if (!view.chosen) return;
      fill(verdict, ...verdictOf(view, view.chosen));
      setting.draw(view);
    },
  };
}

function noticeOf({ chosen, data }: View): string | undefined {
  const { trials, status, front, frontSize } = data;
  if (chosen?.feasible === false) return 'No setting has met the limits. This one came closest.';
  if (front.length > 1) {
    const sample = front.length < frontSize ? `${front.length} of ` : '';
    return `With several objectives no one setting is best. Pick from ${sample}the ${count(frontSize, 'setting')} on the front, below.`;
  }
  if (chosen) return undefined;
  if (trials.length === 0) return 'No trial has run yet, so there is nothing to recommend.';
  return status.running > 0
    ? 'No trial has a score yet. The first recommendation comes with the first score.'
    : 'No trial ended with a score, so there is nothing to recommend.';
}

/** An estimate and its interval, all to the decimal place that the interval's width warrants. */
export function estimateTexts({ estimate, interval: [low, high], mean }: Estimate) {
  const size = Math.max(Math.abs(low), Math.abs(high));
  const digits = digitsFor(size, high - low);
  const decimals = digits - 1 - Math.floor(Math.log10(size));
  const text = (value: number) =>
    low < high && decimals >= 0 && decimals <= 8
      ? value.toFixed(decimals)
      : formatNumber(value, digits);
  const [from, to] = [text(low), text(high)];
  return {
    value: text(estimate),
    mean: text(mean),
    range: from === to ? undefined : `${from} to ${to}`,
  };
}

function verdictOf(view: View, chosen: Candidate): Child[] {
  const { metrics, definition, best } = view.data;
  // One score says nothing of how far the next would lie from it.
  const isAlone = view.complete.length === 1 && definition.noise !== 'none';
  const block = (metric: MetricSummary, i: number) => {
    const { value, range } = estimateTexts(estimateOf(chosen, metric));
    const limit = definition.limits[metric.name];
    return h(
      'div',
      { class: i === 0 && best ? 'estimate lead' : 'estimate' },
      h('p', {}, `Expected ${metric.name}`),
      h('strong', {}, value),
      range && !isAlone && h('p', {}, `90% interval: ${range}`),
      limit && h('p', {}, `Limit: ${limitText(limit)}`),
    );
  };

  const { mean } = estimateTexts(chosen);
  const runs = chosen.count === 1 ? 'one run scored' : `${count(chosen.count, 'run')} averaged`;
  const observed = `Its ${runs} ${mean}${metrics.length > 1 ? ` in ${metrics[0].name}` : ''}.`;
  const noise = isAlone
    ? 'One score cannot show how noisy runs are.'
    : best && noiseText(best, definition.noise);
  const risk = !!chosen.risk && h('p', { class: 'risk' }, riskText(chosen.risk));
  return [...metrics.map(block), risk, h('p', { class: 'basis' }, observed, ' ', noise)];
}

function noiseText({ noise }: Best, declared: string): string {
  if (declared === 'none') return 'The study declares that runs have no noise.';
  if (noise === 0) return 'Runs show no noise.';
  return `Noise moves a single run by about ±${formatNumber(noise, 2)}.`;
}
