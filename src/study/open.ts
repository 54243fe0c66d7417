import { node } from '../platform/node.js';
import * as opening from './opening.js';

export { openStudy } from '../index.js';
export * from './opening.js';
export const openSharedStudy = opening.openSharedStudy.bind(null, node);
export const reopenStudy = opening.reopenStudy.bind(null, node);
