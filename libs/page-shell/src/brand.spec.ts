import fc from 'fast-check';
import { brandPalette, contrast } from './brand';

it.each([
  ['#000000', '#ffffff', 21],
  ['#767676', '#ffffff', 4.54],
  ['#ffffff', '#ff0000', 4],
])('rates %s against %s at %d', (one, other, ratio) => {
  expect(contrast(one, other)).toBeCloseTo(ratio, 2);
});

it('makes any colour readable on buttons and as a link, light and dark', () => {
  const colors = fc.nat(0xffffff).map((value) => `#${value.toString(16).padStart(6, '0')}`);
  fc.assert(
    fc.property(colors, (color) => {
      const { fill, onFill, light, dark } = brandPalette(color);
      const ratios = [
        contrast(fill, onFill),
        ...['#ffffff', '#f4f4f6'].map((background) => contrast(light, background)),
        ...['#0d0d10', '#18181c', '#232329'].map((background) => contrast(dark, background)),
      ];
      expect(Math.min(...ratios)).toBeGreaterThanOrEqual(4.5);
    }),
    { seed: 1, numRuns: 1000, examples: [['#ffffff'], ['#000000'], ['#ffff00'], ['#777777']] },
  );
});

it('leaves a colour that is already readable as it is', () => {
  expect(brandPalette('#4f46e5')).toMatchObject({
    fill: '#4f46e5',
    onFill: '#ffffff',
    light: '#4f46e5',
  });
});
