import { all, hold, now, simulate } from 'passivate';
import { rateLimiter, retry } from '../../../samples/retry';

const clock = { now, sleep: hold };

test('a retry backs off through an outage of four hours', async () => {
  const calls: number[] = [];
  const service = async () => (calls.push(now()), now() < 4 * 3600 ? Promise.reject(new Error('down')) : 'up');
  const { value } = await simulate(() => retry(clock, rateLimiter(clock, 1), service));
  const doubling = Array.from({ length: 13 }, (_, i) => 2 ** i - 1);
  expect([value, calls]).toEqual(['up', [...doubling, 4095 + 3600, 4095 + 7200, 4095 + 10_800]]);
});

test('the limiter spaces out many callers', async () => {
  const limiter = rateLimiter(clock, 60);
  const { value } = await simulate(() => all([1, 2, 3].map(() => () => retry(clock, limiter, async () => now()))));
  expect(value).toEqual([0, 60, 120]);
});
