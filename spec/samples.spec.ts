// Every sample prints the same plain and compiled, and is held to a published answer or to a law.
import { cpSync, mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { experiment } from 'passivate/experiment';
import callCentre from '../samples/call-centre';
import { execute, requireOutside, root, scratch, sized } from './support';
import { resident } from './support/programs';

const ts = requireOutside('typescript') as typeof import('typescript');

/** These take seconds, so only `test:slow` runs them both ways, and the longest not even then. The index has the call centre in it, compiled. */
const ONE_WAY = sized<Record<string, 'plain' | 'compiled'>>(
  { index: 'compiled', 'call-centre': 'plain', 'staffing-from-log': 'compiled' },
  { 'half-hours': 'compiled', shifts: 'compiled' },
);

const TS_NODE = require.resolve('ts-node/dist/bin.js');

const outputs = new Map<string, string>();
// The searches for a rota take longest. Other tests run the same model, or search in the same way.
const names = readdirSync(join(root, 'samples'))
  .flatMap((file) => /^(.*)\.ts$/.exec(file)?.[1] ?? [])
  .filter((name) => sized(!['emergency-department', 'half-hours', 'shifts'].includes(name), true));

const folder = scratch();

// ts-node would take longer to start than most samples take to run, so they are all turned into JavaScript at once.
beforeAll(async () => {
  cpSync(join(root, 'samples/data'), join(folder, 'data'), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/passivate'));
  symlinkSync(join(root, 'node_modules/async-mutex'), join(folder, 'node_modules/async-mutex'));
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS };
  for (const name of names) {
    const source = readFileSync(join(root, `samples/${name}.ts`), 'utf8');
    writeFileSync(join(folder, `${name}.js`), ts.transpileModule(source, { compilerOptions }).outputText);
  }
  const nodes = { plain: resident(), compiled: resident(['-r', 'passivate/register']) };
  const run = (name: string, way: string) =>
    name === 'index' && way === 'compiled'
      ? execute(process.execPath, [TS_NODE, '-T', join(root, 'samples/index.ts')])
      : nodes[way].script([`${name}.js`], { cwd: folder });
  for (const name of names) {
    const ways = name in ONE_WAY ? [ONE_WAY[name]] : Object.keys(nodes);
    const [first, ...others] = await Promise.all(ways.map((way) => run(name, way)));
    expect({ name, ...first }).toMatchObject({ name, code: 0, stderr: '' });
    for (const other of others) expect({ name, ...other }).toEqual({ name, ...first });
    outputs.set(name, first.stdout.replace(/ +/g, ' ').replace(/^ /gm, ''));
  }
}, 600_000);

/** The numbers after `label`, on the first line that starts with it. */
function figures(output: string, label: string) {
  const line = output.split('\n').find((each) => each.startsWith(`${label} `))!;
  return line
    .slice(label.length)
    .match(/\d[\d,.]*/g)!
    .map((text) => Number(text.replaceAll(',', '')));
}

const near = (actual: number, expected: number, share: number) =>
  expect(Math.abs(actual / expected - 1)).toBeLessThan(share);
const hasAtm = (out: string) => expect(out.match(/\d+/g)!.join()).toBe('5,12,13,16,18');

const CHECKS: Record<string, (output: string) => void> = {
  'traffic-light'(out) {
    expect([...out.matchAll(/(\d+): the vehicle that came at (\d+)/g)].map(([, t, came]) => `${came}@${t}`)).toEqual([
      '5@30',
      '10@32',
      '57@90',
    ]);
  },
  airport(out) {
    const rows = [
      '1 F1 arrives 1 0',
      '3 F2 arrives 2 0',
      '4 F1 landed 1 1',
      '7 F2 landed 0 2',
      '8 F1 departs 0 1',
      '11 F2 departs 0 0',
    ];
    expect(out.replace(/ in the air|, on the ground/g, '').match(/^\d.*/gm)).toEqual([...rows, ...rows]);
  },
  checkout(out) {
    expect(out.trim().split('\n').slice(1)).toEqual([
      '0 0 1 C1 0 0 0 0 0 (D,4) (A,8) (E,60)',
      '4 0 0 4 0 4 1 1 (A,8) (E,60)',
      '8 0 1 C2 4 0 4 1 1 (D,9) (A,14) (E,60)',
      '9 0 0 5 0 5 2 1 (A,14) (E,60)',
      '14 0 1 C3 5 0 5 2 1 (A,15) (D,18) (E,60)',
      '15 1 1 C3 C4 6 1 5 2 1 (D,18) (A,23) (E,60)',
      '18 0 1 C4 9 1 9 3 2 (D,21) (A,23) (E,60)',
      '21 0 0 12 1 15 4 3 (A,23) (E,60)',
      'Utilization 12/21, mean response 3.75, F/ND 0.75',
    ]);
  },
  skills(out) {
    // A Markov chain on who is busy: bit 1 is the billing agent, bit 2 the repairs agent and bit 4 the all-rounder.
    let chances = [1, 0, 0, 0, 0, 0, 0, 0];
    for (let i = 0; i < 5000; i++) {
      const next = [...chances];
      const move = (from: number, to: number, rate: number) => (
        (next[from] -= chances[from] * rate),
        (next[to] += chances[from] * rate)
      );
      for (let state = 0; state < 8; state++) {
        for (const [agent, rate] of [
          [1, 12 / 60],
          [2, 6 / 60],
        ])
          move(state, state | (state & agent ? 4 : agent), rate);
        for (const agent of [1, 2, 4]) move(state, state & ~agent, 1 / 5);
      }
      chances = next;
    }
    near(figures(out, 'billing calls lost')[0] / 100, chances[5] + chances[7], 0.03);
    near(figures(out, 'repairs calls lost')[0] / 100, chances[6] + chances[7], 0.04);
  },
  'production-line'(out) {
    // The cutter ends parts at 9 to 13, 15 and 16; the next day at 9 to 11, 13 and 14. The seventh is polished at 8.
    expect(
      out
        .match(/[\d.]+$/gm)!
        .slice(0, 12)
        .map(Number),
    ).toEqual([9.75, 10.75, 11.75, 12.75, 13.75, 15.75, 8.75, 9.75, 10.75, 11.75, 13.75, 14.75]);
    expect(out).toMatch(/worked for 12 hours, and was down for 2/);
  },
  theatre(out) {
    // The transplant needs both surgeons, so the others go ahead of it. The hernia waits for the dressing's nurse.
    expect(out.trim().split('\n')).toEqual([
      'From 0 to 90: hip, with senior, nurses, rooms',
      'From 20 to 35: dressing, with nurses',
      'From 35 to 80: hernia, with junior, nurses, rooms',
      'From 90 to 210: transplant, with senior, junior, nurses, rooms',
    ]);
  },
  atm: hasAtm,
  'atm-from-csv': hasAtm,
  'full-adder'(out) {
    expect(out.trim().replaceAll(' ns', '').split('\n').slice(2)).toEqual([
      ...['5.2 x = 1', '5.2 sum = 1', '6.2 sum pin = 1', '8.6 x AND cin = 1'],
      ...['10.4 sum = 0', '11.4 sum pin = 0', '12 carry = 1', '13 carry pin = 1'],
    ]);
  },
  'law-kelton': (out) => expect(out.match(/[\d.]+/g)).toEqual(['0.430', '0.418', '0.460', '1027.915']),
  port(out) {
    expect(out.match(/\d\.\d+/g)!.join()).toBe('0.17063,0.02854,0.78566,5.498,0.60654,0.111,0.96787,0.862');
    expect(out).toMatch(/^Jetty first\n.*\n.*\nTugs first\n.*\n.*\nDeadlock: boat#\d+.* jetties and tugs\n$/);
  },
  'able-baker': (out) =>
    near(figures(out, 'Able.utilization')[0] / 3.29 + figures(out, 'Baker.utilization')[0] / 4.25, 1 / 2.25, 0.01),
  breakdowns(out) {
    const [, time, parts, availability] = figures(out, 'Until time');
    near(availability, 90 / (90 + 10), 0.015);
    near(parts * 10, availability * time, 0.001);
    const [, hundredth, hundred, share] = figures(out, 'Until the');
    expect(hundred).toBe(100);
    near(hundredth * share, 1000, 0.001);
    const [first, done, always] = figures(out, 'Until the first breakdown:');
    expect([done, always]).toEqual([Math.floor(first / 10), 1]);
  },
  inventory(out) {
    // The position is uniform on s + 1 … S, and net stock is that less the demand of one lead time.
    near(figures(out, 'on hand')[0] - figures(out, 'backlog')[0], (7 + 20) / 2 - 2 * 3, 0.02);
    near(figures(out, 'orders.count')[0], (2 * 20_000) / 14, 0.02);
  },
  bank(out) {
    // Those who do not give up bring 5 minutes of work each.
    const ofTwo = (metric: string) => figures(out.slice(out.indexOf(metric)), 'tellers=2')[0];
    const [utilization, leavers] = [ofTwo('utilization of the tellers') / 100, ofTwo('customers who leave the line')];
    near(utilization * 2 * 420, (420 / 3 - leavers) * 5, 0.05);
  },
  'machine-shop'(out) {
    // Repairs preempt, so they are the M/M/1//5 queue, and routine work has the time that it is idle.
    const idle = 1 / [1, 5, 20, 60, 120, 120].reduce((sum, ways, n) => sum + ways * 0.1 ** n, 0);
    near(figures(out, 'routine jobs.count')[0] * 45, idle * 40_320, 0.12);
    near(figures(out, 'repairs.count')[0] * 30, (1 - idle) * 40_320, 0.12);
  },
  'fuel-station'(out) {
    expect(2000 + figures(out, 'litres delivered.count')[0] - figures(out, 'litres sold.count')[0]).toBe(
      figures(out, 'tank')[0],
    );
  },
  clinic(out) {
    const [patients, wait] = figures(out, 'doctors.wait');
    near(patients, 28 * (2 * 14 + 7 * 6), 0.07);
    near(figures(out, 'doctors.waiting')[0] * 28 * 1440, patients * wait, 0.002);
  },
  retry: (out) => expect(out).toContain(`up at ${4095 + 3 * 3600}`),
  'retry-storm'(out) {
    // In a storm all four tries of 24 calls a second are made, and none is answered in time. Otherwise each takes one.
    const [loose, tight] = out
      .split('At most')
      .slice(1)
      .map((table) => figures(table, '120 s'));
    near(loose[0], 4 * 24, 0.12);
    expect(loose[1]).toBe(0);
    for (const rate of tight) near(rate, 24, 0.12);
  },
  'replay-day'(out) {
    // Kiefer and Wolfowitz's recursion, on the file read by hand.
    const seconds = (clock: string) => clock.split(':').reduce((sum, part) => 60 * sum + Number(part), 0);
    const log = [...readFileSync(join(root, 'samples/data/help-desk.csv'), 'utf8').matchAll(/ ([\d:]+),([\d:]+)/g)];
    for (const servers of [2, 3]) {
      const free = Array<number>(servers).fill(0);
      const waits = log.map(([, at, needs]) => {
        const start = Math.max(free.sort((a, b) => a - b)[0], seconds(at));
        free[0] = start + seconds(needs);
        return (start - seconds(at)) / 60;
      });
      const mean = waits.reduce((a, b) => a + b) / log.length;
      expect(out).toContain(`${servers} servers, ${log.length} tickets: mean wait ${mean.toFixed(2)} minutes`);
    }
  },
  'emergency-department'(out) {
    // The work of those who stay is the doctors' busy time. Those who walk out are nearly all minor cases.
    const doctors = /^Choose dayDoctors=(\d), eveningDoctors=(\d), nightDoctors=(\d)/.exec(out)!.slice(1).map(Number);
    const [unseen, utilization] = ['share of patients who leave unseen', 'utilization of doctors'].map(
      (label) => figures(out, label)[0] / 100,
    );
    const work = 4 * (3 + 3 + 9 + 10 + 9 + 6) * (0.1 * 50 + 0.35 * 30 + (0.55 - unseen) * 18);
    near(utilization * 480 * doctors.reduce((a, b) => a + b), work, 0.025);
    expect(unseen).toBeLessThan(0.035);
  },
  'clinic-rota'(out) {
    // Four weeks of 243 patients and 109 hours on duty, less those of Good Friday and most of Easter Monday's.
    const [patients, hours] = [4 * 243 - 45 - 57 + 9, 4 * 109 - 20 - 25 + 4];
    near(figures(out, 'patients seen')[0], patients, 0.025);
    near(figures(out, 'nurses.utilization')[0], patients / 4 / hours, 0.03);
  },
  offshore(out) {
    const [low, middle, high] = ['1.5', '2', '2.5'].map((waves) => figures(out, `highestWaves=${waves}`)[0]);
    // In a flat calm a trip can start from 07:00 to 11:00, so gaps of 20 hours, and 44 over Sunday, come before its 8.
    const inFlatCalm = 8 + (5 * 20 ** 2 + 44 ** 2) / 2 / 168;
    expect([low > middle, middle > high, high > inFlatCalm, high < 2 * inFlatCalm]).not.toContain(false);
  },
  'call-centre': (out) => expect(out).toMatch(/^Choose agents=(\d+):[^]*needs \1 agents/),
  'half-hours'(out) {
    // Each half-hour needs more agents than its load, and by the square-root rule not many more.
    const loads = [20, 35, 55, 70, 75, 65, 50, 40, 45, 55, 45, 25].map((calls) => (4 * calls) / 60);
    const rota = JSON.parse(/^Choose rota=(\[.*?\])/.exec(out)![1]);
    expect(loads.map((load, i) => rota[i] > load && rota[i] < load + 2 * Math.sqrt(load) + 1)).not.toContain(false);
    expect(out.match(/^\d\d:\d\d to .* (met|unclear)$/gm)).toHaveLength(12);
  },
  shifts(out) {
    const waits = [...out.matchAll(/^\d\d:00 to \d\d:00 \d+ ([\d.]+)/gm)].map(([, wait]) => Number(wait));
    expect(out).toMatch(/^Choose staff\.early=/);
    expect([waits.length, Math.max(...waits) < 2.25]).toEqual([10, true]);
  },
  'staffing-from-log'(out) {
    // Each line has the fitted figures, and then those that the log was made from.
    for (const label of ['Calls a minute', 'Talk', 'Patience']) {
      const all = figures(out.replace(/observations: \d+/g, ''), label);
      all.splice(0, all.length / 2).forEach((fitted, i) => near(fitted, all[i], 0.08));
    }
    expect(out).toMatch(/synthetic[^]*Talk { family: 'lognormal'[^]*Patience { family: 'weibull'/);
    expect(out).toMatch(/need (\d) agents, and the true ones \1\./);
  },
  index(out) {
    for (const name of ['traffic-light', 'airport', 'checkout', 'atm', 'full-adder'])
      expect(out).toContain(outputs.get(name));
    expect(out.endsWith(outputs.get('call-centre')!)).toBe(true);
  },
};

test.each(names)('%s', (name) => CHECKS[name](outputs.get(name)!));

test('ts-node runs a sample compiled, with no flag', async () => {
  // Only compiled code asks for a frame.
  writeFileSync(
    join(folder, 'spy.js'),
    `const runtime = require('passivate/runtime'), { frame } = runtime;
    runtime.frame = (step) => ((runtime.frame = frame), console.error('compiled'), frame(step));`,
  );
  const { stdout, stderr } = await execute(process.execPath, [
    '-r',
    join(folder, 'spy.js'),
    TS_NODE,
    '-T',
    'samples/port.ts',
  ]);
  expect(stderr).toBe('compiled\n');
  CHECKS.port(stdout.replace(/ +/g, ' ').replace(/^ /gm, ''));
});

test('callers hang up at the rate of their impatience, as in Erlang A', async () => {
  const [{ metrics }] = (await experiment(callCentre, { replications: 20 })).scenarios;
  near(metrics['agents.timeouts'].mean, metrics['agents.waiting.area'].mean / 3, 0.07);
  near(metrics['calls.count'].mean, 1460, 0.02);
});
