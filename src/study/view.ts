import { node } from '../platform/node.js';
import * as stored from './stored.js';

export * from './snapshot.js';
export * from './stored.js';
export const viewStudy = stored.viewStudy.bind(null, node);
export const listStudies = stored.listStudies.bind(null, node);
export const deleteStudy = stored.deleteStudy.bind(null, node);
