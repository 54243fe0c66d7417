import { checksum } from './checksum.js';
import type { Fit } from './data/training-data.js';

/** These hold layers' names, which tfjs numbers across the whole process. */
const NAMES = ['name', 'inboundNodes', 'inputLayers', 'outputLayers'];

function digest(description: unknown): string {
  const text = JSON.stringify(description, (key, value: unknown) =>
    NAMES.includes(key) ? undefined : value,
  );
  return checksum([new TextEncoder().encode(text)]);
}

/** Short texts that change with the model that one setting gives, and with how it is trained. */
export function fingerprintsOf({ model, fitOptions }: Fit): Record<string, string> {
  const { optimizer, loss } = model;
  const { epochs, batchSize, batchesPerEpoch, classWeight, shuffle } = fitOptions;
  const layers = model.layers.map((layer) => [layer.getClassName(), configOf(layer)]);
  const losses = typeof loss === 'object' ? Object.values(loss) : [loss];
  const fitting = [epochs, batchSize, batchesPerEpoch, classWeight, shuffle ?? true];
  return {
    'the model': `${model.countParams()} weights, checksum ${digest(layers)}`,
    'the optimizer': `${optimizer.getClassName()}, checksum ${digest(configOf(optimizer))}`,
    'the loss': losses.map((one) => (typeof one === 'string' ? one : 'a function')).join(', '),
    'the options of fit': `${epochs} epochs in batches of ${batchSize}, checksum ${digest(fitting)}`,
  };
}

/** A custom layer or optimizer need not be able to describe itself. */
function configOf(part: { getConfig(): unknown }): unknown {
  try {
    return JSON.parse(JSON.stringify(part.getConfig()));
  } catch {
    return null;
  }
}
