import { InputError } from '../../src/input/errors.js';
import { node } from '../../src/platform/node.js';
import type { AnySpace } from '../../src/space/types.js';
import { viewStudy } from '../../src/study/stored.js';
import { asStored } from '../setup/param.js';

/** The typed parameters as the study has them, if it is one that stored their lists as text. */
export async function asInStudy<S extends AnySpace>(typed: S, storage: string, name = 'default') {
  const hasLists = Object.values(typed).some(
    (parameter) => 'values' in parameter && parameter.values.some((it) => Object(it) === it),
  );
  if (!hasLists) return typed;
  try {
    const study = await viewStudy(node, storage, name);
    await study.close();
    return asStored(typed, study.definition.space);
  } catch (error) {
    // There is no such study yet.
    if (error instanceof InputError) return typed;
    throw error;
  }
}
