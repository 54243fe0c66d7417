// A study's result for people: what to use, how sure that is, and what to watch out for.
import type { Best, Candidate, Estimate, Limit } from '../../src/search/types.js';
import type { AnyParams } from '../../src/space/types.js';
import type { StudySnapshot } from '../../src/study/view.js';
import { count, formatNumber, formatValue, plain } from '../output/format.js';
import { style } from '../output/style.js';
import { formatTable } from '../output/table.js';
import type { Findings } from './findings.js';
import { endedTrials } from './overview.js';

const BAR = 20;
const MAX_IMPORTANT = 8;
const MAX_FRONT = 30;

const indent = (lines: string[]) => lines.map((line) => line && `  ${line}`);
const section = (title: string, lines: string[]) =>
  lines.length > 0 ? ['', style.bold(title), ...indent(lines)] : [];

export function formatSummary(study: StudySnapshot, findings: Findings): string[] {
  const { best, front } = findings;
  const trials = describeTrials(study);
  if (front.length === 0) return [`No trial has a score yet ${style.dim(`(${trials})`)}.`];
  const title = best ? 'Best setting' : 'Best trade-offs';
  const heading = front[0].feasible ? title : 'Closest to the limits';
  return [
    `${style.bold(heading)} ${style.dim(`(${trials})`)}`,
    '',
    ...indent(best ? describeBest(study, best) : describeFront(study, front)),
    ...section('As good, within the noise', candidateTable(study, best?.runnersUp ?? [])),
    ...section(`What matters${best ? '' : ` for ${scoreName(study)}`}`, importanceBars(findings)),
    ...warnings(study, findings).flatMap((text, index) => [
      ...(index === 0 ? [''] : []),
      `${style.yellow('Warning:')} ${text}`,
    ]),
  ];
}

const scoreName = ({ definition }: StudySnapshot) => plain(definition.objectives[0].name);

function describeTrials({ machine }: StudySnapshot): string {
  const status = machine.status();
  const added = machine.history.trials.length - status.asked;
  const others = [
    [status.stopped, 'stopped early'],
    [status.failed, 'failed'],
  ] as const;
  return [
    count(endedTrials(status), 'trial'),
    ...others.filter(([amount]) => amount > 0).map(([amount, state]) => `${amount} ${state}`),
    ...(status.running > 0 ? [`${status.running} more unfinished`] : []),
    ...(added > 0 ? [`plus ${count(added, 'earlier result')}`] : []),
  ].join(', ');
}

function describeBest(study: StudySnapshot, best: Best): string[] {
  const { objectives, limits } = study.definition;
  const rows = Object.entries({ [objectives[0].name]: best, ...best.metrics }).map(
    ([name, known]) => {
      const [estimate, low, high] = formatEstimate(known);
      const interval = low === high ? [] : [`90% interval ${low} to ${high}`];
      const limit = Object.hasOwn(limits, name) ? [`required ${describeLimit(limits[name])}`] : [];
      return [plain(name), style.bold(style.green(estimate)), [...interval, ...limit].join('; ')];
    },
  );
  const runs = `${count(best.count, 'run')} (${best.trialIds
    .slice(0, 8)
    .map((id) => `#${id}`)
    .join(', ')}${best.count > 8 ? ', ...' : ''})`;
  const seen = `${best.count > 1 ? 'Averaged' : 'Scored'} ${formatEstimate(best)[3]} in ${runs}.`;
  const noise = best.noise > 0 ? ` Runs vary by about ±${formatNumber(best.noise, 2)}.` : '';
  return [...formatSetting(best.params), '', ...formatTable(rows), style.dim(seen + noise)];
}

/** JSON, which JavaScript and YAML take as it is, with every digit of the values that were run. */
function formatSetting(params: AnyParams): string[] {
  return JSON.stringify(params, null, 2)
    .split('\n')
    .map((line) => style.cyan(plain(line)));
}

function describeFront(study: StudySnapshot, front: Candidate[]): string[] {
  const step = Math.max(1, (front.length - 1) / (MAX_FRONT - 1));
  const shown = front.slice(0, MAX_FRONT).map((_, index) => front[Math.round(index * step)]);
  const which =
    shown.length < front.length
      ? `${shown.length} of ${front.length} are shown`
      : 'Values are rounded';
  return [...candidateTable(study, shown), '', style.dim(`${which}; --json has them all in full.`)];
}

function candidateTable({ definition }: StudySnapshot, candidates: Candidate[]): string[] {
  if (candidates.length === 0) return [];
  const [score, ...metrics] = new Set([
    definition.objectives[0].name,
    ...Object.keys(candidates[0].metrics),
  ]);
  const names = Object.keys(definition.space);
  const isSure = candidates.every(({ interval: [low, high] }) => low === high);
  const rows = candidates.map((candidate) => {
    const [estimate, low, high] = formatEstimate(candidate);
    return [
      estimate,
      ...(isSure ? [] : [`${low} to ${high}`]),
      ...metrics.map((name) => formatEstimate(candidate.metrics[name])[0]),
      String(candidate.count),
      ...names.map((name) => formatValue(candidate.params[name])),
    ];
  });
  const header = [score, ...(isSure ? [] : ['90% interval']), ...metrics, 'runs', ...names];
  return formatTable(rows, header.map(plain));
}

/** The estimate, the interval's ends and the mean, with the digits that the interval resolves. */
function formatEstimate({ estimate, interval: [low, high], mean }: Estimate): string[] {
  const needed = Math.ceil(Math.log10(Math.abs(estimate) / (high - low))) + 1;
  const digits = Number.isFinite(needed) ? Math.min(12, Math.max(4, needed)) : 6;
  return [estimate, low, high, mean].map((value) => formatNumber(value, digits));
}

function importanceBars({ importance }: Findings): string[] {
  if (importance.length < 2 || importance[0].share === 0) return [];
  const rows = importance
    .slice(0, MAX_IMPORTANT)
    .map(({ name, share }) => [
      plain(name),
      `${Math.round(100 * share)}%`,
      style.cyan('█'.repeat(Math.round(BAR * share))),
    ]);
  const rest = importance.length - rows.length;
  return [...formatTable(rows), ...(rest > 0 ? [style.dim(`and ${rest} more`)] : [])];
}

function warnings({ definition }: StudySnapshot, { best, front: [first] }: Findings): string[] {
  const unmet = Object.entries(definition.limits).flatMap(([name, limit]) => {
    const { estimate } = first.metrics[name] ?? first;
    const isMet = estimate >= (limit.min ?? -Infinity) && estimate <= (limit.max ?? Infinity);
    return isMet
      ? []
      : `${plain(name)} is ${formatNumber(estimate, 6)}, and must be ${describeLimit(limit)}`;
  });
  const missed = unmet.length > 0 ? ` At the closest, ${unmet.join('; ')}.` : '';
  const edges = (best?.atEdge ?? []).map(({ name, end }) => {
    const parameter = definition.space[name];
    const ends =
      'values' in parameter
        ? [parameter.values[0], parameter.values.at(-1)]
        : [parameter.low, parameter.high];
    return `${plain(name)} is at the ${end} edge of its range (${ends.map(formatValue).join(' to ')}). A wider range may do better.`;
  });
  return [...(first.feasible ? [] : [`No setting has met the limits.${missed}`]), ...edges];
}

function describeLimit({ min, max }: Limit): string {
  if (min !== undefined && max !== undefined) return `from ${min} to ${max}`;
  return min === undefined ? `at most ${max}` : `at least ${min}`;
}
