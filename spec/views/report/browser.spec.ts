import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { experiment } from 'passivate/experiment';
import type { Browser, Page } from 'playwright-core';
import emergencyDepartment from '../../../samples/emergency-department';
import { execute, scratch } from '../../support';
import { BIN, describeWithBrowser, launchBrowser } from '../../support/programs';
import { MARKUP, odd, written } from './support';

/** The words that are set on more than one line. A hyphen is a fair place to break. */
function brokenWords(page: Page): Promise<string[]> {
  return page.evaluate(() => {
    const broken: string[] = [];
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    for (let node = walker.nextNode(); node; node = walker.nextNode()) {
      for (const { 0: word, index } of node.textContent!.matchAll(/[\w.%=]+/g)) {
        const range = new Range();
        range.setStart(node, index);
        range.setEnd(node, index + word.length);
        if (new Set(Array.from(range.getClientRects(), ({ top }) => top)).size > 1) broken.push(word);
      }
    }
    return broken;
  });
}

/** The least contrast of any text with the cards, by the formula of WCAG 2, and the luminance of the cards. */
function contrast(page: Page): Promise<{ least: number; ground: number }> {
  return page.evaluate(() => {
    const luminance = (colour: string) =>
      colour
        .match(/\d+/g)!
        .map((part) => Number(part) / 255)
        .map((x) => (x <= 0.04045 ? x / 12.92 : ((x + 0.055) / 1.055) ** 2.4))
        .reduce((sum, x, i) => sum + x * [0.2126, 0.7152, 0.0722][i], 0);
    const ground = luminance(getComputedStyle(document.querySelector('.card')!).backgroundColor);
    const inks = Array.from(document.querySelectorAll('main *'), (each) => luminance(getComputedStyle(each).color));
    const ratios = inks.map((ink) => (Math.max(ink, ground) + 0.05) / (Math.min(ink, ground) + 0.05));
    return { least: Math.min(...ratios), ground };
  });
}

describeWithBrowser('the pages in Chromium, with no network', () => {
  const folder = scratch();
  const paths = { sweep: '', fit: join(folder, 'fit.html') };
  let browser: Browser;

  beforeAll(async () => {
    writeFileSync(
      join(folder, 'log.csv'),
      ['talk', ...Array.from({ length: 60 }, (_, i) => 1 + ((i * 37) % 61) / 7)].join('\n'),
    );
    const fitted = execute(process.execPath, [
      BIN,
      'fit',
      join(folder, 'log.csv'),
      '--column',
      'talk',
      '--html',
      paths.fit,
    ]);
    const sweep = { dayDoctors: [4, 7], eveningDoctors: [3, 6] };
    const result = await experiment(emergencyDepartment, { sweep, replications: 3, until: 3 * 1440 });
    paths.sweep = (await written(result, { model: emergencyDepartment })).path;
    [browser] = await Promise.all([launchBrowser(), fitted]);
  });
  afterAll(() => browser.close());

  async function open(path: string, width = 1100, colorScheme: 'light' | 'dark' = 'light') {
    const page = await browser.newPage({ offline: true, colorScheme, viewport: { width, height: 800 } });
    const trouble: unknown[] = [];
    page.on('console', (message) => trouble.push(message.text()));
    page.on('pageerror', (error) => trouble.push(error));
    page.on('request', (request) => request.isNavigationRequest() || trouble.push(request.url()));
    await page.goto(pathToFileURL(path).href);
    return { page, trouble };
  }

  test.each([
    ['sweep', 1100, 'light'],
    ['sweep', 390, 'dark'],
    ['fit', 390, 'dark'],
  ] as const)('the page of a %s can be read at %p pixels in the %s', async (name, width, scheme) => {
    const { page, trouble } = await open(paths[name], width, scheme);
    await page.$$eval('details', (all) => all.forEach((each) => (each.open = true)));
    const { least, ground } = await contrast(page);
    expect(least).toBeGreaterThan(4.5);
    expect(ground < 0.5).toBe(scheme === 'dark');
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    expect([await brokenWords(page), trouble]).toEqual([[], []]);
  });

  test('lines differ in more than colour, and the keyboard opens what is folded', async () => {
    const { page } = await open(paths.sweep);
    const dashes = await page.$$eval('.legend path', (all) =>
      all.map((each) => getComputedStyle(each).strokeDasharray),
    );
    expect(new Set(dashes).size).toBe(4);
    while (!(await page.evaluate(() => document.activeElement!.matches('summary')))) await page.keyboard.press('Tab');
    expect(await page.isVisible('.compare')).toBe(false);
    await page.keyboard.press('Enter');
    expect(await page.isVisible('.compare')).toBe(true);
  });

  test('markup in a name, a label or a unit is shown as typed', async () => {
    const model = { ...odd, labels: { '=cmd()': { label: MARKUP, unit: MARKUP } } };
    const result = await experiment(model, { scenarios: { [MARKUP]: {}, b: {} }, replications: 3 });
    const { page, trouble } = await open((await written(result, { model })).path);
    expect([await page.title(), await page.locator('img').count(), trouble]).toEqual([MARKUP, 0, []]);
    for (const place of ['h1', '.answer', 'summary', '.compare tbody th', '.legend', '.track'])
      expect(await page.textContent(place)).toContain(MARKUP);
    expect(await page.textContent('.warning li')).toMatch(/Too few replications/);
  });
});
