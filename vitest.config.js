import { defineConfig } from 'vitest/config';

const SLOW = 'test/**/*.slow.test.js';
const project = (name, include, exclude) => ({ extends: true, test: { name, include, exclude } });

export default defineConfig({
  test: {
    setupFiles: ['test/seed-properties.js'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: '100%',
    projects: [project('quick', ['test/**/*.test.{js,ts}'], [SLOW]), project('slow', [SLOW])],
  },
});
