import fc from 'fast-check';
import { RandomStream } from 'passivate';
import { OrderedList } from '../../../lib/core/base/ordered-list';
import { Place, SequencingSet, listOf } from '../../../lib/core/kernel/sequencing-set';
import { addBeside } from '../../../lib/core/kernel/ties';
import { search, sized } from '../../support';

const steps = (kinds: string[]) =>
  fc.array(fc.tuple(fc.constantFrom(...kinds), fc.nat(4), fc.nat(1000)), { maxLength: 400, size: 'max' });

test('the sequencing set behaves as a plain sorted list', () => {
  const kinds = ['add', 'add', 'before', 'after', 'cancel', 'pop', 'churn'];
  const property = fc.property(steps(kinds), (operations) => {
    const set = new SequencingSet<number>();
    const list: { id: number; time: number; place: Place; notice }[] = [];
    operations.forEach(([kind, time, n], id) => {
      const at = n % list.length;
      if (kind === 'add') {
        const place: Place = n % 5;
        const lastFirst = place === Place.Front || place === Place.Prior;
        const ahead = list.filter((e) => e.time < time || (e.time === time && e.place < place + (lastFirst ? 0 : 1)));
        list.splice(ahead.length, 0, { id, time, place, notice: set.add(id, time, place) });
      } else if (kind === 'churn') {
        for (let i = 0; i < 40; i++) set.cancel(set.add(-1, time, Place.Last));
      } else if (list.length === 0) {
        expect(set.first()).toBeUndefined();
      } else if (kind === 'before' || kind === 'after') {
        list.splice(at + (kind === 'after' ? 1 : 0), 0, {
          ...list[at],
          id,
          notice: addBeside(set, id, list[at].notice, kind),
        });
      } else if (kind === 'cancel') {
        set.cancel(list.splice(at, 1)[0].notice);
      } else {
        expect(set.first()?.target).toBe(list.shift()!.id);
        set.removeFirst(set.first()!);
      }
    });
    expect(set.size).toBe(list.length);
    expect(listOf(set).map((notice) => notice.target)).toEqual(list.map((each) => each.id));
  });
  fc.assert(property, search(sized(100, 200)));
});

test.each<[string, (random: RandomStream) => number]>([
  ['even', (random) => random.exponential({ mean: 1 })],
  ['tied', (random) => random.integer(0, 3)],
  ['heavy-tailed', (random) => random.pareto({ shape: 0.1, scale: 1e-9 })],
  ['in two clusters', (random) => random.pick([1e-3, 1e6]) * random.next()],
])('a large set that grows and shrinks keeps its order, with %s delays', (_, delay) => {
  const random = new RandomStream(1);
  const set = new SequencingSet<number>();
  const pending = new Map<number, { time: number; notice }>();
  let now = 0;
  for (let id = 0; id < 12_000; id++) {
    if (pending.size === 0 || random.bernoulli(id % 4000 < 1500 ? 0.8 : 0.4)) {
      const time = now + delay(random);
      pending.set(id, { time, notice: set.add(id, time, Place.Last) });
      continue;
    }
    const [first, { time, notice }] = [...pending].reduce((a, b) => (b[1].time < a[1].time ? b : a));
    const victim = random.bernoulli(0.3) ? random.pick([...pending.keys()]) : first;
    if (set.first() !== notice) throw new Error(`Notice ${set.first()?.target} came before ${first}.`);
    if (victim === first) (set.removeFirst(notice), (now = time));
    else set.cancel(pending.get(victim)!.notice);
    pending.delete(victim);
  }
  expect(set.size).toBe(pending.size);
});

test('a set so large that it is taken in batches gives its notices as a stable sort would', () => {
  const random = new RandomStream(2);
  const set = new SequencingSet<number>();
  const added: { id: number; time: number; notice }[] = [];
  const add = (time: number) => added.push({ id: added.length, time, notice: set.add(added.length, time, Place.Last) });
  for (let i = 0; i < 30_000; i++) add(random.integer(1, 20_000));
  const cancelled = new Set(added.filter(() => random.bernoulli(0.2)));
  for (const { notice } of cancelled) set.cancel(notice);
  const order: number[] = [];
  for (let notice; (notice = set.first());) {
    const { time, target } = notice;
    order.push(target);
    set.removeFirst(notice);
    if (added.length < 60_000) add(time + random.integer(0, 10) ** 4);
  }
  const expected = added.filter((each) => !cancelled.has(each)).sort((a, b) => a.time - b.time);
  expect(order.join()).toBe(expected.map(({ id }) => id).join());
});

test('200,000 insertions at one place keep their order', () => {
  const set = new SequencingSet<number>();
  let inner = set.add(0, 1, Place.Last);
  for (let i = 1; i <= 200_000; i++) inner = addBeside(set, i, inner, i % 2 ? 'after' : 'before');
  const order = listOf(set).map((notice) => notice.target);
  expect([...order.slice(0, 3), ...order.slice(-3)]).toEqual([0, 2, 4, 5, 3, 1]);
});

test('an ordered list behaves as a stable sort', () => {
  const property = fc.property(steps(['add', 'add', 'remove']), (operations) => {
    const list = new OrderedList<{ key: number; id: number }>((a, b) => a.key - b.key);
    const entries: ReturnType<typeof list.add>[] = [];
    operations.forEach(([kind, key, n], id) => {
      if (kind === 'add') entries.push(list.add({ key, id }));
      else if (entries.length > 0) list.remove(entries.splice(n % entries.length, 1)[0]);
    });
    expect(list.values()).toEqual(entries.map((entry) => entry.value).sort((a, b) => a.key - b.key));
  });
  fc.assert(property, search(sized(100, 200)));
});

test('an ordered list compares a logarithmic number of times', () => {
  let comparisons = 0;
  const list = new OrderedList<number>((a, b) => (comparisons++, a - b));
  for (let i = 0; i < 50_000; i++) list.add((i * 7919) % 101);
  expect(comparisons / 50_000).toBeLessThan(2.5 * Math.log2(50_000));
});
