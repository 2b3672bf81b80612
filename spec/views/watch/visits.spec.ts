import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'papaparse';
import {
  Resource,
  Simulation,
  Team,
  acquireAll,
  all,
  defineModel,
  hold,
  interrupt,
  kill,
  race,
  spawn,
} from 'passivate';
import { experiment } from 'passivate/experiment';
import { writeVisits } from 'passivate/node';
import { observeVisits } from 'passivate/watch';
import { scratch } from '../../support';
import { command } from '../../support/programs';

const MODEL = 'spec/support/workshop-model.js';
const workshop = jest.requireActual('../../support/workshop-model.js');
const folder = scratch();
const rowsOf = (path) =>
  parse(readFileSync(path, 'utf8'), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;

function named(name, delay, body) {
  const process = spawn(async () => {
    await hold(delay);
    await body();
  });
  return Object.assign(process, { name });
}

async function visitsOf(main, until?) {
  const sim = new Simulation();
  const lines = [];
  const finish = observeVisits(sim, (visit) =>
    lines.push(
      Object.values(visit)
        .map((x) => x ?? '-')
        .join(' '),
    ),
  );
  sim.enter(main);
  await sim.run({ until });
  finish();
  return lines.sort();
}

test('each way for a visit to end has its outcome', async () => {
  const lines = await visitsOf(() => {
    const desk = new Resource({ name: 'desk' });
    named('a', 0, () => desk.use(10));
    named('b', 1, () => desk.acquire({ timeout: 2 }));
    named('c', 2, () => desk.acquire({ maxWaiting: 1 }));
    named('d', 4, () => desk.use(1, { priority: -1, preempt: true }));
    const e = named('e', 6, () => desk.use(1).catch(() => {}));
    named('x', 7, () => interrupt(e));
    named('f', 8, () => desk.use(50));
    named('g', 9, () => desk.use(1));
    named('h', 9, () => new Resource().use(1));
  }, 20);
  expect(lines).toEqual([
    'a desk desk 0 0 4 preempted',
    'a desk desk 4 5 11 served',
    'b desk - 1 - 3 timeout',
    'c desk - 2 - 2 balked',
    'd desk desk 4 4 5 served',
    'e desk - 6 - 7 interrupted',
    'f desk desk 8 11 - unfinished',
    'g desk - 9 - - unfinished',
  ]);
});

test('a team names the member, acquireAll has a row for each part, and a branch acts for its process', async () => {
  const lines = await visitsOf(() => {
    const [ann, room] = ['Ann', 'room'].map((name) => new Resource({ name }));
    const nurses = new Team({ name: 'nurses', members: [ann] });
    named('a', 0, () => room.use(3));
    named('b', 1, async () => {
      using _both = await acquireAll([nurses, room]);
      await hold(4);
    });
    named('c', 4, () => race([() => room.use(1), () => hold(2)]));
  });
  expect(lines).toEqual([
    'a room room 0 0 3 served',
    'b nurses Ann 1 3 7 served',
    'b room room 1 3 7 served',
    'c room - 4 - 6 interrupted',
  ]);
});

test('the file agrees with the statistics of every replication', async () => {
  const result = await experiment(workshop, { replications: 4 });
  await writeVisits(join(folder, 'all.csv'), workshop, result);
  const rows = rowsOf(join(folder, 'all.csv'));
  expect(new Set(rows.map(({ outcome }) => outcome)).size).toBe(6);
  const sum = (some, read) => some.reduce((total, row) => total + read(row), 0);
  for (let replication = 0; replication < 4; replication++) {
    for (const name of ['saw', 'drill', 'crew', 'booth']) {
      const figure = (metric) => result.scenarios[0].metrics[`${name}.${metric}`]?.values[replication] ?? 0;
      const own = rows.filter((row) => row.replication === replication && row.activity === name);
      const begun = own.filter(({ start }) => start !== null);
      const count = (outcome) => own.filter((row) => row.outcome === outcome).length;
      expect([begun.length, count('timeout'), count('balked')]).toEqual(
        ['wait.count', 'timeouts', 'balks'].map(figure),
      );
      expect(sum(begun, (row) => row.start - row.queued)).toBeCloseTo(figure('wait.sum'), 8);
      expect(sum(begun, (row) => (row.end ?? 600) - row.start)).toBeCloseTo(600 * figure('busy.mean'), 8);
    }
  }
});

test('the file is the same in one thread, on several and from a stored study, and watching changes no result', async () => {
  const run = (...flags) => command(['run', MODEL, '--replications', '3', '--json', '-', ...flags]);
  const [a, b, c, out] = ['a.csv', 'b.csv', 'c.csv', 'out'].map((name) => join(folder, name));
  const plain = await run('--workers', '0', '--out', out);
  const watched = await Promise.all([
    run('--workers', '0', '--visits', a, '--animation', join(folder, 'a.html')),
    run('--workers', '2', '--visits', b),
    run('--workers', '0', '--visits', c, '--out', out),
  ]);
  for (const { code, stdout } of watched) expect({ code, stdout }).toEqual({ code: 0, stdout: plain.stdout });
  const text = readFileSync(a, 'utf8');
  expect(text).toMatch(/^scenario,replication,case,activity,resource,queued,start,end,outcome\n/);
  expect([readFileSync(b, 'utf8'), readFileSync(c, 'utf8')]).toEqual([text, text]);
});

test('an epoch adds dates, and a name is never a formula', async () => {
  const model = defineModel({
    unit: 'hour',
    epoch: '2026-03-01T08:00:00Z',
    main: () => named('=1+1', 1, () => new Resource({ name: 'a "desk", too' }).use(0.5)),
  });
  await writeVisits(join(folder, 'dates.csv'), model, await experiment(model, { replications: 1 }));
  expect(rowsOf(join(folder, 'dates.csv'))).toMatchObject([
    {
      case: "'=1+1",
      activity: 'a "desk", too',
      start_date: new Date('2026-03-01T09:00Z'),
      end_date: new Date('2026-03-01T09:30Z'),
    },
  ]);
});

test('a model that does not repeat itself leaves no file', async () => {
  let runs = 0;
  const model = defineModel({ until: 100, main: () => new Resource({ name: 'desk' }).use(++runs) });
  const path = join(folder, 'never.csv');
  await expect(writeVisits(path, model, await experiment(model, { replications: 2 }))).rejects.toThrow(
    /did not come out the same/,
  );
  expect(existsSync(path)).toBe(false);
});

test.each([kill, interrupt])('what an all has got is interrupted with it (%#)', async (stop) => {
  const lines = await visitsOf(() => {
    const [nurse, room] = [new Resource({ name: 'nurse' }), new Resource({ name: 'room', capacity: 0 })];
    const patient = named('p', 0, () => all([() => nurse.acquire(), () => room.acquire()]).catch(() => {}));
    named('x', 3, () => stop(patient));
  });
  expect(lines).toEqual(['p nurse nurse 0 0 3 interrupted', 'p room - 0 - 3 interrupted']);
});

test('several units of a team are one visit, as they are one wait', async () => {
  let team: Team;
  const lines = await visitsOf(() => {
    team = new Team({ name: 'team', members: ['a', 'b'].map((name) => new Resource({ name })) });
    named('p', 0, () => team.use(6));
    named('q', 0, async () => ((await acquireAll([[team, 2]])).grants[0].release(), await hold(2)));
    named('r', 7, async () => (await acquireAll([team, team]), await hold(99)));
  }, 20);
  expect(lines).toEqual(['p team a 0 0 6 served', 'q team a + b 0 6 8 served', 'r team a + b 7 8 - unfinished']);
  expect([team!.stats.wait.count, team!.stats.wait.sum]).toEqual([3, 0 + 6 + 1]);
});
