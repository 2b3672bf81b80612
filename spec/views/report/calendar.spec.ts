import { Resource, arrivals, defineModel, source } from 'passivate';
import { Calendar } from 'passivate/calendar';
import { experiment } from 'passivate/experiment';
import { record } from 'passivate/watch';
import 'passivate/node';
import { clockTime } from '../../../lib/views/player/clock';
import { texts, written } from './support';

const office = (timing: object = {}, timeZone?: string) =>
  defineModel({
    unit: 'hour',
    until: 336,
    ...timing,
    main() {
      const desk = new Resource({ name: 'desk' });
      desk.follow(new Calendar([{ days: 'mon,fri', from: '08:30', to: '16:00' }], { timeZone }));
      source(arrivals({ rate: 0.1 }), () => desk.use(0.2));
    },
  });

describe('"Through the week"', () => {
  const KEPT = "all through the run. They do not follow the calendar's clocks, which are at";
  test.each([
    [{}, undefined, 'Mon 08:30 to Mon 16:00', 'where it was made.'],
    [{ epoch: '2026-03-04T12:00+10:00' }, undefined, 'Fri 08:30 to Fri 16:00', 'Times are in UTC+10:00.'],
    [{ epoch: '2026-07-01T00:00Z' }, 'America/New_York', 'Mon 08:30 to Mon 16:00', 'Times are in UTC-04:00.'],
    [
      { epoch: '2026-03-23T00:00Z' },
      'Europe/London',
      'Mon 08:30 to Mon 16:00',
      `UTC ${KEPT} UTC+01:00 from 2026-03-29`,
    ],
    [
      { epoch: '2026-07-01T00:00Z', slots: { width: 0.5, period: 168 } },
      'Europe/London',
      'Mon 07:30 to Mon 15:00',
      `UTC ${KEPT} UTC+01:00 from 2026-07-01`,
    ],
  ])('with %j in %s', async (timing, zone, shift, sentence) => {
    const model = office(timing, zone);
    const { html } = await written(await experiment(model, { replications: 2 }), { model });
    expect(texts(html, '<h2>Through the week', 'p')[0]).toContain(sentence);
    expect(texts(html, '<table class="shifts">', 'table')[0]).toContain(shift);
  });
});

describe("the animation's clock", () => {
  test('has weekdays with no epoch', async () => {
    expect(clockTime(await record(office()), 168 + 33)).toBe('week 2, Tue 09:00');
  });

  test("follows the calendar's clocks, and a recording without them keeps the epoch's", async () => {
    const recording = await record(office({ epoch: '2026-10-24T00:00+01:00' }, 'Europe/London'));
    expect([25.5, 26].map((time) => clockTime(recording, time))).toEqual([
      'Sun 2026-10-25 01:30 UTC+01:00',
      'Sun 2026-10-25 01:00 UTC',
    ]);
    expect(clockTime({ ...recording, clocks: undefined }, 26)).toBe('Sun 2026-10-25 02:00 UTC+01:00');
  });
});
