import { openMemory } from '../../../src/study/storage/memory.js';
import { storageContract } from './contract.js';

storageContract(() => {
  const shared = { logs: new Map(), alive: new Set() };
  return () => openMemory(shared);
});
