// A small chart of the validation loss, epoch by epoch. The report below it has the full one.

const SVG = 'http://www.w3.org/2000/svg';
/** The losses at the top and the bottom of the chart. Guessing gives ln 10, or 2.3. */
const [TOP, BOTTOM] = [2.5, 0.06];

/**
 * @param {number[][]} others The losses of each trial in the background.
 * @param {number[]} featured
 * @param {number} epochs
 */
export function drawCurves(others, featured, epochs) {
  const lines = [...others, featured].map((losses) => {
    const points = losses.map((loss, epoch) => [
      epoch / Math.max(1, epochs - 1),
      Math.log(TOP / loss) / Math.log(TOP / BOTTOM),
    ]);
    const line = document.createElementNS(SVG, 'polyline');
    line.setAttribute('points', points.join(' '));
    return line;
  });
  document.getElementById('curves')?.replaceChildren(...lines);
}
