// A pad to draw on, which turns the drawing into an image like those of the data set.

/** The data set's digits were fitted into 32 × 32 dots, which were then counted in blocks of 4 × 4. */
const DOTS = 32;
const BLOCK = 4;
/** In dots: how thick their lines are, and how wide a digit gets. */
const PEN = 5.5;
const WIDEST = 22;

/** @typedef {[x: number, y: number][][]} Strokes */

/**
 * @param {HTMLCanvasElement} canvas
 * @param {(pixels: number[]) => void} onDraw
 * @returns A function that clears the pad.
 */
export function startPad(canvas, onDraw) {
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  /** @type {Strokes} */
  const strokes = [];

  /** @param {PointerEvent} event */
  function extend({ offsetX, offsetY }) {
    const scale = canvas.width / canvas.clientWidth;
    strokes.at(-1)?.push([offsetX * scale, offsetY * scale]);
    trace(pen, strokes, canvas.width / 14);
    onDraw(pixelsOf(strokes));
  }

  canvas.addEventListener('pointerdown', (event) => {
    canvas.setPointerCapture(event.pointerId);
    strokes.push([]);
    extend(event);
  });
  canvas.addEventListener('pointermove', (event) => {
    if (canvas.hasPointerCapture(event.pointerId)) extend(event);
  });
  return () => {
    strokes.length = 0;
    pen.reset();
  };
}

/**
 * @param {CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D} pen
 * @param {Strokes} strokes
 * @param {number} lineWidth
 */
function trace(pen, strokes, lineWidth) {
  pen.clearRect(0, 0, pen.canvas.width, pen.canvas.height);
  pen.beginPath();
  for (const stroke of strokes) {
    pen.moveTo(...stroke[0]);
    for (const point of stroke) pen.lineTo(...point);
  }
  Object.assign(pen, { lineWidth, lineCap: 'round', lineJoin: 'round' }).stroke();
}

/**
 * The 64 pixels of a drawing, wherever it lies on the pad and however large it is.
 * @param {Strokes} strokes
 */
function pixelsOf(strokes) {
  const [across, down] = [0, 1].map((axis) => {
    const places = strokes.flat().map((point) => point[axis]);
    const [low, high] = [Math.min(...places), Math.max(...places)];
    return { middle: (low + high) / 2, size: Math.max(1, high - low) };
  });
  const scaleY = (DOTS - PEN) / Math.max(down.size, across.size / 2);
  const scaleX = Math.min(scaleY, (WIDEST - PEN) / across.size);
  /** @type {Strokes} */
  const fitted = strokes.map((stroke) =>
    stroke.map(([x, y]) => [
      DOTS / 2 + (x - across.middle) * scaleX,
      DOTS / 2 + (y - down.middle) * scaleY,
    ]),
  );
  const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (
    new OffscreenCanvas(DOTS, DOTS).getContext('2d', { willReadFrequently: true })
  );
  trace(pen, fitted, PEN);
  const { data } = pen.getImageData(0, 0, DOTS, DOTS);
  const side = DOTS / BLOCK;
  const pixels = Array(side * side).fill(0);
  for (let dot = 0; dot < DOTS * DOTS; dot++) {
    const [column, row] = [dot % DOTS, dot / DOTS].map((place) => Math.floor(place / BLOCK));
    pixels[row * side + column] += data[4 * dot + 3] / 255 / BLOCK ** 2;
  }
  return pixels;
}
