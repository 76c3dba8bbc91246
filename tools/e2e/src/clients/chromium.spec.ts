import { describeWithProgram, eventually } from '@postern/testing';
import { Chromium } from './chromium';

describeWithProgram('chromium', 'Chromium', (path) => {
  it('notes a CSP violation, once', async () => {
    const chromium = await Chromium.launch(path);
    try {
      const page = await (await chromium.newDevice()).newPage();
      await page.setContent(
        `<meta http-equiv="Content-Security-Policy" content="default-src 'none'"><script>1</script>`,
      );
      await eventually(async () => expect(await page.consoleMessages()).not.toEqual([]));
      expect(await chromium.reset()).toEqual([expect.stringContaining('inline script')]);
      expect(await chromium.reset()).toEqual([]);
    } finally {
      await chromium.close();
    }
  }, 60_000);
});
