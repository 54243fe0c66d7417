// 'stosoo' in a page or a Web Worker. See index.ts for the types.
import { page } from './platform/page.js';
import { importanceOn } from './report/importance.js';
import type { Source } from './report/source.js';
import { openStudyOn, type OpenOptions } from './study/opening.js';
import { runTuning, type TuningOptions } from './study/run/tuning.js';

export * from './core.js';
export const isWorker = false;
export const tune = (options: TuningOptions) => runTuning(page, options);
export const openStudy = (options: OpenOptions) => openStudyOn(page, options);
export const importance = (source: Source, options?: { metric?: string }) =>
  importanceOn(page, source, options);
