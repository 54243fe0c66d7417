import { namesIn } from '../../../../tuners/command/reading/mentions.js';
import { OutputReader } from '../../../../tuners/command/reading/output-reader.js';
import { findersOf } from '../../../../tuners/command/reading/pattern.js';
import { readingOf } from '../../../../tuners/command/reading/reading.js';
import { Transcript } from '../../../../tuners/command/reading/transcript.js';

/** Reads one stream's output. `found` is what it gave for the first of `names`. */
export function read(chunks, names, pattern) {
  const points = [];
  const onPoint = (point) => points.push(point);
  const transcript = new Transcript(findersOf(names, pattern), { onPoint, keepsValues: true });
  const reader = new OutputReader(transcript.screen());
  for (const chunk of chunks) reader.write(Buffer.from(chunk));
  reader.end();
  transcript.end();
  const reading = readingOf(transcript, () => namesIn(reader.excerpt()));
  return {
    values: Object.fromEntries([...reading.metrics].map(([name, { last }]) => [name, last.value])),
    found: reading.metrics.get(names[0]),
    steps: points.map(({ quantity }) => quantity.value),
    points,
    endsInFold: transcript.tallies.get(names[0]).endsInFold(),
    names: reading.names,
  };
}

export const valueOf = (text, name, pattern) => read([text], [name], pattern).values[name];
