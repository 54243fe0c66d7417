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
  // Two rows at a time share their loads of the rows above.
  for (; i + 1 < to; i += 2) {
    const a = rowStart(i);
    const b = rowStart(i + 1);
    for (let j = 0, row = 0; j < i; row += ++j) {
      let sumA = L[a + j];
      let sumB = L[b + j];
      for (let k = 0; k < j; k++) {
        const entry = L[row + k];
        sumA -= entry * L[a + k];
        sumB -= entry * L[b + k];
      }
      L[a + j] = sumA / L[row + j];
      L[b + j] = sumB / L[row + j];
    }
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
  let first = 0;
  // Four at a time share their loads of L, and keep four additions in flight.
  for (; first + 4 <= count; first += 4) {
    const a = first * n;
    const b = a + n;
    const c = b + n;
    const d = c + n;
    for (let i = 0, row = 0; i < n; row += ++i) {
      let sumA = x[a + i];
      let sumB = x[b + i];
      let sumC = x[c + i];
      let sumD = x[d + i];
      for (let k = 0; k < i; k++) {
        const entry = L[row + k];
        sumA -= entry * x[a + k];
        sumB -= entry * x[b + k];
        sumC -= entry * x[c + k];
        sumD -= entry * x[d + k];
      }
      const inverse = 1 / L[row + i];
      x[a + i] = sumA * inverse;
      x[b + i] = sumB * inverse;
      x[c + i] = sumC * inverse;
      x[d + i] = sumD * inverse;
    }
  }
  for (; first < count; first += 2) {
    const a = first * n;
    const b = Math.min(first + 1, count - 1) * n;
    for (let i = 0, row = 0; i < n; row += ++i) {
      let sumA = x[a + i];
      let sumB = x[b + i];
      for (let k = 0; k < i; k++) {
        const entry = L[row + k];
        sumA -= entry * x[a + k];
        sumB -= entry * x[b + k];
      }
      const inverse = 1 / L[row + i];
      x[a + i] = sumA * inverse;
      x[b + i] = sumB * inverse;
    }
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

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
