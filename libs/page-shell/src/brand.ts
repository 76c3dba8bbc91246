export interface Brand {
  name: string;
  logo_url?: string;
  color?: string;
  terms_url?: string;
  privacy_url?: string;
}

export const DEFAULT_COLOR = '#4f46e5';

type Rgb = number[];

const WHITE: Rgb = [255, 255, 255];
const BLACK: Rgb = [0, 0, 0];
// The backgrounds in shell.css on which a link is hardest to read.
const LIGHT_BACKGROUND = '#f4f4f6';
const DARK_BACKGROUND = '#232329';
const WCAG_AA = 4.5;

const parse = (hex: string): Rgb => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
const format = (rgb: Rgb): string =>
  `#${rgb.map((part) => part.toString(16).padStart(2, '0')).join('')}`;

function luminance(hex: string): number {
  const [red = 0, green = 0, blue = 0] = parse(hex)
    .map((part) => part / 255)
    .map((part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

export function contrast(one: string, other: string): number {
  const [a, b] = [luminance(one) + 0.05, luminance(other) + 0.05];
  return Math.max(a / b, b / a);
}

export function textColorOn(color: string): string {
  return contrast(color, '#ffffff') >= WCAG_AA ? '#ffffff' : '#000000';
}

/** The nearest shade of `color` that can be read on `background`. */
function readableShade(color: string, background: string, toward: Rgb): string {
  for (let share = 0; share < 1; share += 0.05) {
    const shade = format(
      parse(color).map((part, at) => Math.round(part + ((toward[at] ?? 0) - part) * share)),
    );
    if (contrast(shade, background) >= WCAG_AA) return shade;
  }
  return format(toward);
}

/** Any colour that an app picks gives pages that meet WCAG AA, light and dark. */
export function brandPalette(color: string): {
  fill: string;
  onFill: string;
  light: string;
  dark: string;
} {
  return {
    fill: color,
    onFill: textColorOn(color),
    light: readableShade(color, LIGHT_BACKGROUND, BLACK),
    dark: readableShade(color, DARK_BACKGROUND, WHITE),
  };
}

export function brandStyle(color: string): string {
  const { fill, onFill, light, dark } = brandPalette(color);
  return `:root{--brand:${fill};--on-brand:${onFill};--link:${light}}@media(prefers-color-scheme:dark){:root{--link:${dark}}}`;
}
