/* eslint-disable @typescript-eslint/no-floating-promises, @typescript-eslint/no-misused-promises -- on purpose */
import { readFileSync } from 'node:fs';
import { Resource, hold, now, spawn, stream } from 'passivate';
import { failureOf, sized } from '../../support';

/** Four async helpers around one that forgets an await on its call number `when`. */
function chain(when: number) {
  let calls = 0;
  const sloppy = async () => {
    if (++calls === when) hold(5);
    else await hold(1);
  };
  return [1, 2, 3, 4].reduce((inner) => async () => void (await inner()), sloppy);
}

test('one that comes late, deep in the helpers of a lone process, fails the run at its time', async () => {
  const error = await failureOf(async () => {
    const helper = chain(301);
    await hold(1);
    for (let i = 0; i < 301; i++) await helper();
    await hold(1);
  });
  expect([error.time, error.message]).toEqual([301, expect.stringMatching(/hold was not awaited.*callSites: true/)]);
});

test('among other processes, it is never put down to another', async () => {
  for (let seed = 0; seed < sized(80, 400); seed++) {
    let expected = NaN;
    const main = () => {
      for (let i = 0; i < 2; i++) {
        spawn(async function bystander() {
          for (;;) await hold(stream('others').integer(1, 9));
        });
      }
      spawn(async function culprit() {
        const helper = chain(260 + (seed % 40));
        for (;;) await ((expected = now()), helper());
      });
    };
    const { process, time } = await failureOf(main, { seed });
    expect([process?.name, time]).toEqual(['culprit#1', expected]);
  }
});

test.each([true, false])('a call whose promise is never awaited does not pass (strict: %s)', async (strict) => {
  for (const afterwards of [
    () => new Promise(() => undefined),
    async () => await (async () => await Promise.resolve())(),
  ]) {
    const main = async () => {
      for (let i = 0; i < 300; i++) await hold(1);
      hold(5);
      await afterwards();
    };
    expect(await failureOf(main, { strict })).toMatchObject({
      time: 300,
      message: expect.stringMatching(/hold was not awaited/),
    });
  }
});

describe('with callSites, the message leads with the line', () => {
  const source = readFileSync(__filename, 'utf8').split('\n');
  const customer = async () => void (await hold(2));
  async function late() {
    for (let i = 0; i < 3; i++) await Promise.resolve();
    await hold(2);
  }
  const pause = () => hold(2);

  test.each<[string, () => unknown]>([
    [
      'at the end',
      async () => {
        await hold(1);
        hold(3); // at the end
      },
    ],
    [
      'before another call',
      async () => {
        new Resource().use(3); // before another call
        await hold(1);
      },
    ],
    [
      'in place of spawn',
      async () => {
        customer(); // in place of spawn
        await hold(1);
      },
    ],
    [
      'through a plain function',
      async () => {
        pause(); // through a plain function
        await hold(1);
      },
    ],
    [
      'on a function that blocks only later',
      async () => {
        late(); // on a function that blocks only later
        await hold(1);
      },
    ],
    [
      'in forEach',
      () => {
        [1, 2].forEach(customer); // in forEach
      },
    ],
  ])('%s', async (name, mistake) => {
    const line = source.findIndex((text) => text.endsWith(`; // ${name}`)) + 1;
    const { message, site } = await failureOf(async () => void (await mistake()), { callSites: true });
    expect(site).toMatch(new RegExp(`missing-await.spec.ts:${line}:\\d+$`));
    expect(message.startsWith(`${site}: Process "main" failed`)).toBe(true);
    expect(message).toMatch(/spawn\(customer\) in place of customer\(\)/);
  });
});
