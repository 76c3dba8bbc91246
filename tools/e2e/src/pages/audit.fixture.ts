import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';

const AXE = readFileSync('node_modules/axe-core/axe.min.js', 'utf8');
const WCAG_AA = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];

/** The width at which WCAG asks for no sideways scroll. */
const PHONE = { width: 320, height: 640 };
const DESKTOP = { width: 1024, height: 768 };

/** What is wrong with the page as it stands. With POSTERN_SCREENSHOTS, that folder gets its pictures. */
export async function faultsOn(page: Page, name: string) {
  await page.evaluate(AXE);
  const faults: string[] = [];
  for (const [colorScheme, size] of [
    ['light', DESKTOP],
    ['light', PHONE],
    ['dark', PHONE],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize(size);
    const found = await page.evaluate(async (runOnly) => {
      const { violations } = await window['axe'].run({ runOnly });
      const { scrollWidth, clientWidth } = document.documentElement;
      return [
        ...violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
        ...(scrollWidth > clientWidth ? ['scrolls sideways'] : []),
      ];
    }, WCAG_AA);
    const view = `${name}, ${colorScheme} ${size.width}`;
    faults.push(...found.map((fault) => `${view}: ${fault}`));
    const folder = process.env.POSTERN_SCREENSHOTS;
    if (folder)
      await page.screenshot({ path: `${folder}/${view.replace(/\W+/g, '-')}.png`, fullPage: true });
  }
  return faults;
}
