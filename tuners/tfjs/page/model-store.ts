import type { LayersModel } from '@tensorflow/tfjs';
import { InputError, messageOf, show } from '../../../src/input/errors.js';
import { tf } from '../host.js';
import { checkModel, MODEL_FILE } from '../model-format.js';

/** Refuses a place that tfjs cannot save at from here. */
function saverAt(name: string, place: unknown) {
  const url = place instanceof URL ? place.href : place;
  const [handler] =
    typeof url === 'string' && /^\w+:\/\/./.test(url) ? tf.io.getSaveHandlers(url) : [];
  const downloads = handler && String(url).startsWith('downloads://');
  if (!handler || (downloads && typeof document === 'undefined')) {
    const example = "'indexeddb://NAME' or, outside a Web Worker, 'downloads://NAME'";
    throw new InputError(`${name} cannot be ${show(url)} in a browser. Use ${example}.`);
  }
  return async (model: LayersModel) => void (await model.save(handler));
}

export const prepareSave = (place: unknown) => Promise.resolve(saverAt('saveTo', place));

export async function saveModel(model: LayersModel, place: string | URL): Promise<void> {
  checkModel(model);
  await saverAt('saveModel: the place', place)(model);
}

/** Takes the address of a `model.json` or of its folder, or a place such as 'indexeddb://NAME'. */
export async function loadModel(place: string | URL): Promise<LayersModel> {
  const url = String(place);
  const isFolder = !/^(?!http)\w+:\/\/|\.json($|[?#])/.test(url);
  const source = isFolder ? `${url.replace(/\/$/, '')}/${MODEL_FILE}` : url;
  try {
    return await tf.loadLayersModel(source);
  } catch (cause) {
    throw new InputError(`Cannot load a model from ${source}: ${messageOf(cause)}`, { cause });
  }
}
