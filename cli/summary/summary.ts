// A study's result for people: what to use, how sure that is, and what to watch out for.
import { count, formatNumber, formatShare, limitText, riskText } from '../../src/report/format.js';
import type { Definition } from '../../src/search/definition.js';
import type { Best, Candidate } from '../../src/search/types.js';
import type { AnyParams } from '../../src/space/types.js';
import type { StudySnapshot } from '../../src/study/snapshot.js';
import { plain } from '../../src/terminal/format.js';
import { endedTrials } from '../../src/terminal/spending.js';
import { style } from '../../src/terminal/style.js';
import { formatInfo } from '../output/info.js';
import { formatTable } from '../output/table.js';
import { wrap } from '../output/wrap.js';
import { formatAdvice } from './advice.js';
import { candidateTable, formatterFor } from './candidates.js';
import type { Findings } from './findings.js';

const BAR = 20;
const MAX_IMPORTANT = 8;
const MAX_FRONT = 30;
const MAX_IDS = 8;

const indent = (lines: string[]) => lines.map((line) => line && `  ${line}`);
const section = (title: string, lines: string[]) =>
  lines.length > 0 ? ['', style.bold(title), ...indent(lines)] : [];

/** `call` holds the words after `stosoo` that ran the study, where they are known. */
export function formatSummary(
  study: StudySnapshot,
  findings: Findings,
  call?: readonly string[],
): string[] {
  const warnings = findings.warnings.flatMap((text) =>
    text.split('\n').flatMap((line) => wrap(plain(line), 2)),
  );
  return [
    ...describeAnswer(study, findings),
    ...section('Advice', formatAdvice(findings.advice, study.name, call)),
    ...section(style.yellow('Warnings'), warnings),
  ];
}

function describeAnswer(study: StudySnapshot, findings: Findings): string[] {
  const { definition } = study;
  const { best, front, rivals } = findings;
  const trials = style.dim(`(${describeTrials(study)})`);
  if (front.length === 0) return [`No trial has a score yet ${trials}.`];

  const title = best ? 'Best setting' : 'Best trade-offs';
  const scope = best ? '' : ` for ${plain(definition.objectives[0].name)}`;
  const info = Object.entries(best?.info ?? {}).map(([name, value]) => [
    plain(name),
    formatInfo(value),
  ]);
  return [
    `${style.bold(front[0].feasible ? title : 'Closest to the limits')} ${trials}`,
    '',
    ...indent(best ? describeBest(definition, best) : describeFront(definition, front)),
    ...section(best?.count === 1 ? 'From its run' : 'From its best run', formatTable(info)),
    ...(rivals ? section(rivals.title, candidateTable(definition, rivals.settings)) : []),
    ...section(`What matters${scope}`, importanceBars(findings)),
  ];
}

function describeTrials({ machine }: StudySnapshot): string {
  const status = machine.status();
  const added = machine.history.trials.length - status.asked;
  const others = [
    [status.stopped, 'stopped early'],
    [status.failed, 'failed'],
    [status.retracted ?? 0, 'retracted'],
  ] as const;
  return [
    count(endedTrials(status), 'trial'),
    ...others.filter(([amount]) => amount > 0).map(([amount, state]) => `${amount} ${state}`),
    ...(status.running > 0 ? [`${status.running} more unfinished`] : []),
    ...(added > 0 ? [`plus ${count(added, 'earlier result')}`] : []),
  ].join(', ');
}

function describeBest({ objectives, limits }: Definition, best: Best): string[] {
  const estimates = Object.entries({ [objectives[0].name]: best, ...best.metrics });
  const rows = estimates.map(([name, known]) => {
    const [estimate, low, high] = [known.estimate, ...known.interval].map(formatterFor(known));
    const remarks = [
      ...(low === high ? [] : [`90% interval ${low} to ${high}`]),
      ...(Object.hasOwn(limits, name) ? [`must be ${limitText(limits[name])}`] : []),
    ];
    return [plain(name), style.bold(style.green(estimate)), remarks.join('; ')];
  });
  return [
    ...formatSetting(best.params),
    '',
    ...formatTable(rows),
    style.dim(describeRuns(best)),
    ...(best.risk ? [style.yellow(riskText(best.risk))] : []),
  ];
}

function describeRuns(best: Best): string {
  const ids = best.trialIds.map((id) => `#${id}`);
  if (ids.length > MAX_IDS) ids.splice(MAX_IDS, Infinity, '...');
  const mean = `${best.count > 1 ? 'Averaged' : 'Scored'} ${formatterFor(best)(best.mean)}`;
  const noise = best.noise > 0 ? ` Runs vary by about ±${formatNumber(best.noise, 2)}.` : '';
  return `${mean} in ${count(best.count, 'run')} (${ids.join(', ')}).${noise}`;
}

/** JSON, which JavaScript and YAML take as it is, with every digit of the values that were run. */
function formatSetting(params: AnyParams): string[] {
  const entries = Object.entries(params).map((entry) =>
    entry.map((it) => JSON.stringify(it)).join(': '),
  );
  return `{\n  ${entries.join(',\n  ')}\n}`.split('\n').map((line) => style.cyan(plain(line)));
}

function describeFront(definition: Definition, front: Candidate[]): string[] {
  const step = Math.max(1, (front.length - 1) / (MAX_FRONT - 1));
  const shown = front.slice(0, MAX_FRONT).map((_, index) => front[Math.round(index * step)]);
  const which =
    shown.length < front.length
      ? `${shown.length} of ${front.length} are shown`
      : 'Values are rounded';
  return [
    ...candidateTable(definition, shown),
    '',
    style.dim(`${which}; --json has them all in full.`),
  ];
}

function importanceBars({ importance }: Findings): string[] {
  if (importance.length < 2 || importance[0].share === 0) return [];
  const rows = importance
    .slice(0, MAX_IMPORTANT)
    .map(({ name, share }) => [
      plain(name),
      formatShare(share),
      style.cyan('█'.repeat(Math.round(BAR * share))),
    ]);
  const rest = importance.length - rows.length;
  return [...formatTable(rows), ...(rest > 0 ? [style.dim(`and ${rest} more`)] : [])];
}
