// Lower-triangular and symmetric matrices are packed by rows, so that a row can be appended.

/** Where row i starts, and so the length of a packed matrix of i rows. */
export const rowStart = (i: number) => (i * (i + 1)) >> 1;

/** A pivot is kept above this share of its diagonal entry, which is like adding a little noise there. */
const LEAST_PIVOT = 1e-10;

/**
 * Turns rows `from` to `to` of a symmetric matrix into those of its Cholesky factor L, in place,
 * given that the rows above have been. A singular matrix still gives a finite factor.
 */
export function factorRows(L: Float64Array, from: number, to: number): void {
  let i = from;
  for (; i + 1 < to; i += 2) {
    solvePair(L, i, L, rowStart(i), rowStart(i + 1));
    finishRow(L, i, i);
    finishRow(L, i + 1, i);
  }
  if (i < to) finishRow(L, i, 0);
}

function finishRow(L: Float64Array, i: number, column: number): void {
  const own = rowStart(i);
  for (let j = column; j <= i; j++) {
    const row = rowStart(j);
    let sum = L[own + j];
    for (let k = 0; k < j; k++) sum -= L[row + k] * L[own + k];
    L[own + j] = j < i ? sum / L[row + j] : Math.sqrt(Math.max(sum, LEAST_PIVOT * L[own + i]));
  }
}

/** Solves L x = b in place, for `count` right-hand sides of length n that lie end to end. */
export function solveLower(L: Float64Array, n: number, x: Float64Array, count = 1): void {
  for (let c = 0; c < count; c += 2) solvePair(L, n, x, c * n, Math.min(c + 1, count - 1) * n);
}

/**
 * Solves for the right-hand sides that start at a and at b, which may be the same. Taking two rows
 * and two sides at a time halves the loads, and keeps four additions in flight.
 */
function solvePair(L: Float64Array, n: number, x: Float64Array, a: number, b: number): void {
  for (let i = 0; i < n; i += 2) {
    const j = i + 1 < n ? i + 1 : i;
    const upper = rowStart(i);
    const lower = rowStart(j);
    let ai = x[a + i];
    let bi = x[b + i];
    let aj = x[a + j];
    let bj = x[b + j];
    for (let k = 0; k < i; k++) {
      const xa = x[a + k];
      const xb = x[b + k];
      const above = L[upper + k];
      const below = L[lower + k];
      ai -= above * xa;
      bi -= above * xb;
      aj -= below * xa;
      bj -= below * xb;
    }
    ai /= L[upper + i];
    bi /= L[upper + i];
    x[a + j] = (aj - L[lower + i] * ai) / L[lower + j];
    x[b + j] = (bj - L[lower + i] * bi) / L[lower + j];
    // Last, since an odd n leaves a row that is its own partner.
    x[a + i] = ai;
    x[b + i] = bi;
  }
}

/** Solves Lᵀ x = b in place. */
export function solveUpper(L: Float64Array, n: number, x: Float64Array): void {
  for (let i = n - 1; i >= 0; i--) {
    const row = rowStart(i);
    const value = (x[i] /= L[row + i]);
    for (let k = 0; k < i; k++) x[k] -= value * L[row + k];
  }
}

/** Writes (L Lᵀ)⁻¹ into `inverse`. `work` needs n² entries. */
export function invert(
  L: Float64Array,
  n: number,
  inverse: Float64Array,
  work: Float64Array,
): void {
  // Row j of `work` becomes column j of L⁻¹, which is zero above j.
  for (let j = 0; j < n; j += 2) {
    const a = j * n;
    const b = Math.min(j + 1, n - 1) * n;
    for (let i = j; i < n; i++) {
      const row = rowStart(i);
      let sumA = i === j ? 1 : 0;
      let sumB = i === j + 1 ? 1 : 0;
      for (let k = j; k < i; k++) {
        const entry = L[row + k];
        sumA -= entry * work[a + k];
        sumB -= entry * work[b + k];
      }
      work[b + i] = sumB / L[row + i];
      work[a + i] = sumA / L[row + i];
    }
  }
  for (let i = 0; i < n; i++) {
    const own = i * n;
    const row = rowStart(i);
    for (let j = 0; j <= i; j += 2) {
      const a = j * n;
      const next = Math.min(j + 1, i);
      const b = next * n;
      let sumA = 0;
      let sumB = 0;
      for (let k = i; k < n; k++) {
        const entry = work[own + k];
        sumA += entry * work[a + k];
        sumB += entry * work[b + k];
      }
      inverse[row + j] = sumA;
      inverse[row + next] = sumB;
    }
  }
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
