function sorted(values: readonly number[]): Float64Array {
  if (values.length === 0) throw new Error('Nothing was measured.');
  return Float64Array.from(values).sort();
}

export const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

export function median(values: readonly number[]): number {
  const middle = sorted(values).subarray((values.length - 1) >> 1, (values.length >> 1) + 1);
  return sum([...middle]) / middle.length;
}

/** By nearest rank, so always a value that was seen. */
export function percentile(values: readonly number[], percent: number): number {
  return sorted(values)[Math.ceil((values.length * percent) / 100) - 1] ?? NaN;
}

/** Pairs each round with its neighbour in time, so that a slow spell of the machine cancels out. */
export function medianRatio(ours: readonly number[], theirs: readonly number[]): number {
  return median(ours.map((value, round) => value / (theirs[round] ?? NaN)));
}
