import { median, medianRatio, percentile } from './statistics';

it('finds the median, in numeric order', () => {
  expect(median([7])).toBe(7);
  expect(median([100, 9, 20])).toBe(20);
  expect(median([100, 9, 20, 10])).toBe(15);
});

it('finds a percentile by nearest rank', () => {
  const descending = Array.from({ length: 200 }, (_, n) => 200 - n);
  expect(percentile(descending, 99)).toBe(198);
  expect(percentile([3, 1, 2], 99)).toBe(3);
});

it('compares round with round', () => {
  expect(medianRatio([100, 40, 90], [50, 20, 10])).toBe(2);
});

it('refuses to sum up nothing', () => {
  expect(() => median([])).toThrow('Nothing was measured.');
});
