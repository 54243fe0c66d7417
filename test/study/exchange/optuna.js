import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { node } from '../../../src/platform/node.js';
import { formatParameter } from '../../../src/space/short-form.js';
import { listStudies } from '../../../src/study/stored.js';
import { project } from '../../cli/driver.js';

/** Imports the studies of fixtures/optuna-studies.py, from the folder where it has been run. */
export function optunaContract(folder) {
  const theirs = (name) => JSON.parse(readFileSync(join(folder(), 'optuna-studies.json')))[name];

  async function imported(...flags) {
    const place = project();
    copyFileSync(join(folder(), 'optuna.db'), place.path('optuna.db'));
    const { code, ...output } = await place.run('import', 'sqlite:///optuna.db', ...flags);
    expect(code, output.stderr).toBe(0);
    const [study] = await listStudies(node, place.path('stosoo.db'));
    const space = Object.entries(study.definition.space).map(
      ([name, it]) => `${name}=${formatParameter(it)}`,
    );
    return { ...place, ...output, study, space };
  }

  test('one command makes the study, with its space, direction, curves and attributes', async () => {
    const {
      study,
      space,
      stdout,
      stderr,
      json,
      path,
      folder: here,
    } = await imported('--from', 'network');
    expect(study.name).toBe('network');
    expect(study.definition.objectives).toEqual([{ name: 'score', direction: 'maximize' }]);
    expect(space).toEqual([
      'lr=float(0.00001,1,log)',
      'dropout=float(0,0.6,step=0.1)',
      'init=choice(null,he,"007",true)',
      'optimizer=choice(adam,sgd,rmsprop)',
      'momentum=float(0,1) when optimizer=sgd|rmsprop',
      'layers=int(1,3)',
      'units0=int(16,256,step=16)',
      'units1=int(16,256,step=16) when layers=2|3',
      'units2=int(16,256,step=16) when layers=3',
      'nesterov=choice(true,false) when layers=2|3,optimizer=sgd',
    ]);
    for (const parameter of space) expect(stdout).toContain(parameter);
    expect(stderr).toMatch(/Skipped 1 trial with no final result[^]*trial 2, params.\w+ is empty/);

    const expected = theirs('network').filter(({ reports }) => reports.length > 0);
    const trials = study.trials();
    expect(trials).toHaveLength(29);
    expect(trials.slice(1, 3).map(({ reason }) => reason)).toEqual([
      'the score was NaN at step 2',
      'score was Infinity',
    ]);
    expect(new Set(trials.map(({ state }) => state))).toEqual(
      new Set(['complete', 'stopped', 'failed']),
    );
    trials.forEach((trial, i) => {
      const { state, params, values, reports, attrs, seconds } = expected[i];
      expect(trial.params).toEqual({ ...params, dropout: expect.closeTo(params.dropout, 12) });
      expect(trial.score).toBe(state === 'COMPLETE' ? values[0] : undefined);
      expect(trial.metrics?.bytes).toBe(trial.score && attrs.bytes);
      expect(trial.curve).toEqual(reports.map(([step, score]) => ({ step: step + 1, score })));
      expect(trial.info).toEqual({ files: attrs.files });
      expect(trial.seconds).toBeCloseTo(seconds, 2);
    });

    expect(await json('import', 'optuna.db', '--name', 'network', '--json')).toMatchObject({
      created: false,
      imported: 0,
      duplicates: 29,
    });
    expect(readdirSync(here)).toEqual(['optuna.db', 'stosoo.db']);
    expect(readFileSync(path('optuna.db')).equals(readFileSync(join(folder(), 'optuna.db')))).toBe(
      true,
    );
  });

  test('code that was edited gives the space of its latest version, and says what it cost', async () => {
    const { study, space, stderr } = await imported('--from', 'edited', '--name', 'mine');
    expect([study.name, space]).toEqual(['mine', ['x=float(-2,1)', 'added=int(1,1000,log)']]);
    expect(study.trials().map(({ params }) => params)).toEqual(
      theirs('edited')
        .slice(4)
        .map(({ params }) => params),
    );
    expect(stderr).toMatch(/range of x varied[^]*Ignored 'removed'[^]*Skipped 4 trials/);
  });

  test('objectives keep their names and directions, and constraints become limits', async () => {
    const { study } = await imported('--name', 'trade-off');
    expect(study.definition).toMatchObject({
      objectives: [
        { name: 'accuracy', direction: 'maximize' },
        { name: 'size', direction: 'minimize' },
      ],
      limits: { constraint_0: { max: 0 } },
    });
    expect(study.trials().map(({ metrics }) => metrics)).toEqual(
      theirs('trade-off').map(({ values: [accuracy, size], attrs: { excess } }) => ({
        accuracy,
        size,
        excess,
        constraint_0: excess,
      })),
    );
  });
}
