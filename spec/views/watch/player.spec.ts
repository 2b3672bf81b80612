import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Resource, Simulation, defineModel, hold, kill, race, schedule, spawn } from 'passivate';
import { writeAnimation } from 'passivate/node';
import { record } from 'passivate/watch';
import trafficLight from '../../../samples/traffic-light';
import { scratch, sized } from '../../support';
import { describeWithBrowser, launchBrowser } from '../../support/programs';

const workshop = jest.requireActual('../../support/workshop-model.js');
const folder = scratch();

describeWithBrowser('the player', () => {
  let browser, complaints;
  let pages = 0;
  beforeAll(async () => (browser = await launchBrowser()));
  beforeEach(() => (complaints = []));
  afterEach(() => expect(complaints).toEqual([]));
  afterAll(() => browser.close());

  async function open(model, options = {}, width = 1100) {
    const path = join(folder, `${++pages}.html`);
    writeAnimation(path, await record(model, options));
    const page = await browser.newPage({ viewport: { width, height: 800 } });
    for (const event of ['pageerror', 'console', 'dialog']) page.on(event, (what) => complaints.push(what));
    page.on('request', (request) => request.url().endsWith(`${pages}.html`) || complaints.push(request.url()));
    await page.goto(pathToFileURL(path).href);
    const scrub = (time) => page.getByRole('slider').fill(String(time));
    const textOf = async (selector) => (await page.innerText(selector)).replace(/\s+/g, ' ');
    return { page, scrub, textOf };
  }

  test.each([
    ['2026-03-02T08:00+10:00', 'Mon 2026-03-02 08:30 UTC+10:00'],
    ['2026-03-01T23:45-03:30', 'Mon 2026-03-02 00:15 UTC-03:30'],
    ['2026-03-02T08:00', 'Mon 2026-03-02 08:30 UTC'],
  ])('keeps the clock of the epoch %s, as the report does', async (epoch, reading) => {
    const { scrub, textOf } = await open({ ...workshop, epoch }, { to: 300 });
    await scrub(30);
    expect(await textOf('#player')).toContain(reading);
  });

  test.each([...sized([], [{}]), { from: 140, to: 450 }])(
    'has the counts that the simulation had, in the window %j',
    async (window) => {
      const { page, scrub, textOf } = await open(workshop, window);
      const sim = new Simulation({ unit: 'minute' });
      const places = sim.enter(workshop.main);
      const seen = new Set();
      const times = [140, 150, 171.5, 200, 222, 250, 300, 333, 360, 391, 420, 450];
      const expected = [];
      for (const time of times) {
        await sim.run({ until: time });
        const { buffer, paint, ...servers } = places;
        const counts = Object.entries(servers).map(([name, { waiting, inUse, capacity, stats }]) => {
          const broken = stats.down.value > 0 ? `, ${stats.down.value} broken` : '';
          return [
            name,
            new RegExp(
              ` ${waiting} waiting .*${inUse} busy, ${Math.max(0, capacity - stats.down.value - inUse)} idle${broken}`,
            ),
          ];
        });
        counts.push(
          ['buffer', new RegExp(`holds ${buffer.size} of 3`)],
          ['paint', new RegExp(`holds ${paint.level} of 100`)],
        );
        expected.unshift({
          time,
          counts,
          next: sim
            .snapshot()
            .pending.slice(0, 12)
            .map(({ label }) => label),
        });
      }
      // Backwards, since a player that only accumulates would pass going forwards.
      for (const { time, counts, next } of expected) {
        await scrub(time);
        for (const [name, pattern] of counts) {
          const text = await textOf(`[data-place=${name}]`);
          expect([time, text].join(' ')).toMatch(pattern);
          for (const [word] of text.matchAll(/broken|closed/g)) seen.add(word);
        }
        expect(await page.locator('[data-list=notices] td + td').allInnerTexts()).toEqual(next);
      }
      expect([...seen].sort()).toEqual(['broken', 'closed']);
      expect(await textOf('.pv > p')).toMatch(
        'from' in window ? /only one run.*from 140 minutes to 450/ : /only one run/,
      );
    },
  );

  test('shows who holds a unit while waiting and who gave up, and tells a story from the keyboard', async () => {
    const { page, scrub, textOf } = await open(
      defineModel({
        main() {
          const [bed, nurse] = ['bed', 'nurse'].map((name) => new Resource({ name }));
          spawn(() => nurse.use(5));
          async function patient() {
            using grant = await bed.acquire({ timeout: 2 });
            if (grant) await nurse.use(3);
          }
          spawn(patient);
          spawn(patient);
        },
      }),
    );
    await scrub(4);
    expect(await page.locator('.pv-tokens .pv-blocked[title="patient#1"]').count()).toBe(2);
    expect(await textOf('[data-gate="gave up"]')).toBe('1 gave up');
    await page.locator('.pv-name', { hasText: 'patient#1' }).press('Enter');
    expect(await textOf('.pv-story tbody')).toBe(
      '0 is created 0 gets bed, then waits for nurse, keeping bed 5 gets nurse 8 gives back bed and nurse, then ends',
    );
    await page.getByRole('button', { name: 'Step' }).press('Enter');
    expect(await textOf('[data-clock]')).toBe('time 5');
    await page.getByRole('slider').press('Home');
    expect(await textOf('[data-clock]')).toBe('time 0');
    await page.selectOption('.pv-controls select', { index: 6 });
    await page.getByRole('button', { name: 'Play' }).press('Space');
    await page.waitForSelector('[data-clock]:text-is("time 8")');
    expect(await textOf('[data-gate=done]')).toBe('2 done');
  });

  test('tells races, a new priority, a hand-over and a kill as they happened', async () => {
    const { page, scrub, textOf } = await open(
      defineModel({
        main() {
          const [left, right] = ['left', 'right'].map((name) => new Resource({ name, capacity: 3 }));
          spawn(() => left.use(5, { units: 3 }));
          spawn(() => right.use(20, { units: 3 }));
          const victim = spawn(async function car() {
            const { value } = await race([() => left.acquire({ units: 2 }), () => right.acquire()]);
            await hold(1);
            value.passTo(spawn(() => hold(2)));
            await hold(50);
          });
          for (const name of ['first', 'second']) spawn(() => right.use(1)).name = name;
          schedule(7, () => (right.line[1].priority = -1));
          schedule(9, () => kill(victim));
        },
      }),
    );
    await scrub(8);
    const [first, second] = await Promise.all(
      ['first', 'second'].map((name) => page.locator(`.pv-token[title=${name}]`).boundingBox()),
    );
    expect(second.x).toBeGreaterThan(first.x);
    await page.locator('.pv-name', { hasText: 'car#1' }).click();
    expect(await textOf('.pv-story tbody')).toMatch(
      /waits for left or right 5 gets 2 units of left 6 hands over left.* 9 is killed, then ends$/,
    );
    await scrub(9);
    expect(await textOf('[data-gate="cut short"]')).toBe('1 cut short');
  });

  test('shows processes and the future event list of a model with no resources', async () => {
    const log = jest.spyOn(console, 'log').mockImplementation(() => {});
    const { scrub, textOf } = await open(trafficLight).finally(() => log.mockRestore());
    await scrub(20);
    expect(await textOf('[data-list=processes]')).toMatch(/light#1 lets time pass vehicle#1 waits in stop line/);
    expect(await textOf('[data-list=notices]')).toBe('30 light#1 57 source#1');
  });

  test('shows a line of 5,000 as a count, and names as text', async () => {
    const name = '</script><img src=x onerror=alert(1)>';
    const { page, scrub, textOf } = await open(
      defineModel({
        name,
        main() {
          const desk = new Resource({ name });
          for (let i = 0; i <= 5010; i++) spawn(() => desk.use(1)).name = name;
        },
        until: 20,
      }),
    );
    await scrub(10);
    expect(await textOf('[data-place]')).toBe(`${name} 5000 waiting 1 busy, 0 idle`);
    expect(await page.locator('.pv-tokens > *').count()).toBeLessThan(12);
    expect([await textOf('h1'), await page.locator('img').count()]).toEqual([name, 0]);
  });

  test('fits a width of 390 px, diagram and all', async () => {
    const { page, scrub } = await open(workshop, {}, 390);
    await scrub(333);
    const spills = await page.$$eval('html, .pv-floor, .pv-card', (all) =>
      all.map((each) => each.scrollWidth - each.clientWidth),
    );
    expect(Math.max(...spills)).toBe(0);
  });
});
