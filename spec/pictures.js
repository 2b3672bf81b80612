// npm run pictures: remakes the pictures of the manual from the samples. It needs Chromium on PATH.
const { execFileSync } = require('node:child_process');
const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { launchBrowser } = require('./support/browser');

const root = join(__dirname, '..');
const PICTURES = [
  { name: 'animation', height: 690, flags: 'samples/emergency-department.ts --animation', time: 3600 },
  { name: 'report', height: 900, flags: 'samples/call-centre.ts --sweep agents=11..16 --replications 30 --html' },
];

async function main() {
  const folder = mkdtempSync(join(tmpdir(), 'passivate-'));
  const browser = await launchBrowser();
  for (const { name, height, flags, time } of PICTURES) {
    const file = join(folder, `${name}.html`);
    execFileSync(process.execPath, ['dist/cli/bin.js', 'run', ...flags.split(' '), file], { cwd: root });
    const page = await browser.newPage({ viewport: { width: 1000, height } });
    await page.goto(pathToFileURL(file).href);
    if (time !== undefined) {
      await page.getByRole('slider').fill(String(time));
      await page.locator('.pv-tokens > *').first().click();
    }
    await page.screenshot({ path: join(root, 'docs', `${name}.png`) });
  }
  await browser.close();
  rmSync(folder, { recursive: true });
}

void main();
