import type { Definition } from '../search/definition.js';
import type { Best, Candidate, Direction, Estimate, SearchStatus } from '../search/types.js';
import type { AxisParameter } from '../space/types.js';
import type { StudyTrial } from '../study/types.js';
import type { ValueRange } from './analysis/range.js';

/** All that the page is given. It is plain JSON, and travels with the page that reads it. */
export interface ReportData {
  name: string | undefined;
  definition: Definition;
  status: SearchStatus;
  /** Their learning curves are thinned. */
  trials: StudyTrial[];
  /** The trials whose curves have enough points left to be drawn. */
  curveIds: number[];
  /** With one objective, once there is a score. */
  best: Best | undefined;
  /** With several objectives. A long front is thinned, and keeps both its ends. */
  front: Candidate[];
  frontSize: number;
  /** The objectives, then the other metrics that have a limit. */
  metrics: MetricSummary[];
  checkpoints: Checkpoint[];
  advice: Advice[];
  rivals: Rivals | undefined;
}

export interface MetricSummary {
  name: string;
  direction: Direction;
  range: ValueRange;
  importance: { name: string; share: number }[];
}

/** What the trials up to `id` made of the setting that they favoured. */
export interface Checkpoint extends Omit<Estimate, 'mean'> {
  id: number;
}

export interface Advice {
  kind: 'limits' | 'failures' | 'stopping' | 'flat' | 'widen' | 'unimportant' | 'continue' | 'stop';
  /** What to do. */
  headline: string;
  /** What in the results says so. */
  evidence: string;
  /** With `'widen'`, where the next value can be told: the whole parameter to search with. */
  wider?: { name: string; parameter: AxisParameter };
}

/** The settings to show beside the recommended one, and what can be said of them. */
export interface Rivals {
  title: string;
  note: string;
  settings: Candidate[];
}

/** A page shows one study, or compares two. */
export type PageData = ReportData | ReportData[];

/** The answer to a live page that asks what has changed. It is empty if nothing has. */
export interface News {
  fresh?: { version: string; data: PageData };
  trouble?: string;
  detail?: string;
}

/** What a report in a frame asks of the page around it. */
export type FrameRequest =
  | { type: 'news'; version: string | undefined }
  | { type: 'height'; pixels: number }
  | { type: 'save'; what: 'report' | 'study' };
