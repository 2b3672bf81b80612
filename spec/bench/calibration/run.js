// How often intervals, verdicts and choices are right:  npm run calibrate -- [studies] [intervals, logs, validate, warnings, optimize, or part of a case's name]
require('passivate/register');
const { defineModel } = require('passivate');
const { experiment, interval, optimize, steadyState, validate } = require('passivate/experiment');
const cases = require('./cases');
const choices = require('./choices');
const logs = require('./logs');
const shapes = require('./shapes');

const [studies = 400, only = ''] = process.argv.slice(2);
const percent = (count) => `${((100 * count) / studies).toFixed(1)}%`;

const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const header = (...cells) => console.log(`\n| ${cells.join(' | ')} |\n${'|---'.repeat(cells.length)}|`);

async function withEachSeed(study, seeds = studies) {
  const results = [];
  for (let seed = 1; seed <= seeds; seed++) results.push(await study(seed));
  return results;
}

const median = (values) => [...values].sort((a, b) => a - b)[values.length >> 1];

let misses = 0;

/** Marks and counts a figure that is not within its limit. */
function checked(text, isWithin) {
  if (!isWithin) misses++;
  return isWithin ? text : `**${text}**`;
}

async function study({ model, options, truths, side = 'atMost', margin = 0.01, isSteady }, replications, seed) {
  const [[metric, value]] = Object.entries(truths);
  if (isSteady) return steadyState(defineModel(model), { ...options, seed });
  const goal = { metric, [side]: value * (side === 'atMost' ? 1 - margin : 1 + margin) };
  const all = { ...options, replications, seed, repeatCheck: false };
  const { scenarios, differences, warnings } = await experiment(defineModel({ ...model, goal }), all);
  const [{ name, metrics, goal: verdict }] = scenarios;
  const own = warnings.filter(({ scenario = name }) => scenario === name);
  return { metrics, differences: differences[0]?.metrics, verdict, warnings: own };
}

/** How often the intervals cover `value`, how often they cover or warn, and their mean width over the ideal. */
function coverage(results, intervalOf, value, mostWidth) {
  const intervals = results.map(intervalOf);
  const covers = intervals.map(({ low, high }) => low <= value && value <= high);
  const honest = covers.filter((isCovered, i) => isCovered || results[i].warnings.length > 0).length;
  const ideal = 3.92 * interval(intervals.map(({ mean }) => mean)).sd;
  const width = interval(intervals.map(({ low, high }) => high - low)).mean / ideal;
  return [
    percent(covers.filter(Boolean).length),
    checked(percent(honest), honest >= 0.92 * studies),
    checked(width.toFixed(2), !(width > mostWidth)),
  ];
}

async function intervals() {
  const figures = (runs) => [`Covers, ${runs}`, 'Or warns', 'Width'];
  header('Study', 'Metric', ...figures('10 runs'), ...figures('30 runs'), 'Wrong "met"');
  for (const each of cases.filter(({ name }) => `intervals ${name}`.includes(only))) {
    const { name: title, truths, others = {}, isSteady, options } = each;
    const { counts = isSteady || options?.precision ? [undefined] : [10, 30] } = each;
    const [all, missesBefore] = [[], misses];
    for (const count of counts) all[Number(count === 30)] = await withEachSeed((seed) => study(each, count, seed));
    const cells = (intervalOf, value, mostWidth = Infinity) =>
      [0, 1].flatMap((i) => (all[i] ? coverage(all[i], intervalOf, value, i ? mostWidth : Infinity) : ['', '', '']));
    const wrong = Math.max(...all.flatMap((results) => results.filter(({ verdict }) => verdict === 'met').length));
    Object.entries(truths).forEach(([name, value], i) => {
      const mostWidth = /pooled.(mean|p90)$/.test(name) && !each.hasRareDays ? 1.5 : Infinity;
      const last = i > 0 || isSteady ? '' : checked(percent(wrong), wrong < 0.05 * studies);
      row(i > 0 ? '' : title, `\`${name}\``, ...cells(({ metrics }) => metrics[name], value, mostWidth), last);
      if (name in others)
        row('', 'its difference', ...cells(({ differences }) => differences[name], others[name] - value), '');
    });
    if (each.isBeyondReach) misses = missesBefore;
  }
}

/** The first metric gets a goal that the real system misses by a tenth. Each study has many runs, so half of the seeds. */
async function realSystems() {
  header('System', 'Log', 'Figure', 'Model covers', 'Overall covers', 'Width', "Over the model's", 'Wrong "met"');
  for (const system of logs.systems.filter(({ name }) => `logs ${name}`.includes(only))) {
    const { truths, others } = logs.truthsOf(system);
    const goal = { metric: 'desk.wait.mean', atMost: truths['desk.wait.mean'] / 1.1 };
    const sweep = others ? { servers: [system.servers, system.servers + 1] } : undefined;
    for (const size of system.sizes ?? [50, 200, 2000, 20_000]) {
      const run = async (seed) => {
        const model = defineModel({ ...logs.fromLog(system, size, seed), goal });
        const { scenarios, differences } = await experiment(model, {
          sweep,
          seed,
          replications: 30,
          repeatCheck: false,
        });
        return { ...scenarios[0], differences: differences[0]?.metrics };
      };
      const [results, missesBefore] = [await withEachSeed(run, studies / 2), misses];
      const count = (all, test) => (all.filter(test).length * studies) / all.length;
      const cells = (all, value) => {
        const [own, real] = [all, all.map(({ overall }) => overall)];
        const covers = count(real, ({ low, high }) => low <= value && value <= high);
        const ratio = median(all.map(({ low, high, overall }) => (overall.high - overall.low) / (high - low)));
        const ideal = 3.92 * interval(all.map(({ mean }) => mean)).sd;
        return [
          percent(count(own, ({ low, high }) => low <= value && value <= high)),
          checked(percent(covers), covers >= 0.9 * studies),
          (median(real.map(({ low, high }) => high - low)) / ideal).toFixed(2),
          checked(ratio.toFixed(2), size < 20_000 || ratio < 1.8),
        ];
      };
      const wrong = count(results, ({ goal: verdict }) => verdict === 'met');
      Object.entries(truths).forEach(([name, value], i) => {
        const figures = cells(
          results.map(({ metrics }) => metrics[name]),
          value,
        );
        if (i > 0) return row('', '', `\`${name}\``, ...figures, '');
        row(system.name, size, `\`${name}\``, ...figures, checked(percent(wrong), wrong < 0.05 * studies));
        if (others)
          row(
            '',
            '',
            'its difference',
            ...cells(
              results.map(({ differences }) => differences[name]),
              others[name] - value,
            ),
            '',
          );
      });
      if (size === system.beyondReach) misses = missesBefore;
    }
  }
}

/** A model that is 25% off is the right one beside a record that is scaled. One that agrees then would mislead. */
async function validations() {
  if (!'validate'.includes(only)) return;
  header(
    'Metric',
    'Days',
    'Right: differs',
    'Agrees',
    'Warns',
    'Fitted: differs',
    '25% high: differs',
    '25% low: differs',
    'Either agrees',
  );
  const { system, model } = logs.validated;
  for (const metric of ['desk.wait.count', 'desk.wait.mean'])
    for (const days of [5, 30, 300]) {
      const shares = async (modelOf, factor) => {
        const run = async (seed) => {
          const observed = { [metric]: logs.recordOf(system, days, seed).map((day) => day[metric] / factor) };
          const { metrics, warnings } = await validate(defineModel(modelOf(seed)), {
            observed,
            seed,
            repeatCheck: false,
          });
          return [metrics[metric].verdict, ...warnings.map(({ kind }) => kind)];
        };
        const all = await withEachSeed(run, studies / 4);
        return (word) => (all.filter((each) => each.includes(word)).length * studies) / all.length;
      };
      const fitted = await shares((seed) => logs.fromLog(system, 200, seed), 1);
      const [right, high, low] = [
        await shares(() => model, 1),
        await shares(() => model, 1.25),
        await shares(() => model, 0.75),
      ];
      const rare = (count) => checked(percent(count), count <= 0.05 * studies);
      const found = (count) => checked(percent(count), days < 300 || count >= 0.5 * studies);
      row(
        ...[`\`${metric}\``, days, rare(right('differs')), percent(right('agrees')), rare(right('spread'))],
        ...[
          rare(fitted('differs')),
          found(high('differs')),
          found(low('differs')),
          rare(high('agrees') + low('agrees')),
        ],
      );
    }
}

/** A share that is near 0 or 1 is less uncertain, so these get half of the seeds. */
async function alarms() {
  header('Model', 'Is', 'Warns, 10 runs', 'Met', 'Warns, 30 runs', 'Met');
  for (const { name, model, isOverloaded } of shapes.filter(({ name }) => `warnings ${name}`.includes(only))) {
    const cells = [];
    for (const replications of [10, 30]) {
      const run = (seed) => experiment(defineModel(model), { replications, seed, repeatCheck: false });
      const results = await withEachSeed(run, studies / 2);
      const count = (test) => (results.filter(test).length * studies) / results.length;
      const [warns, met] = [
        count(({ warnings }) => warnings.length > 0),
        count(({ scenarios }) => scenarios[0].goal === 'met'),
      ];
      cells.push(checked(percent(warns), isOverloaded ? warns >= 0.95 * studies : warns <= 0.05 * studies));
      cells.push(checked(percent(met), isOverloaded ? met < 0.05 * studies : met >= 0.9 * studies));
    }
    row(name, isOverloaded ? 'overloaded' : 'sound', ...cells);
  }
}

/** A search takes thousands of runs, so it gets a tenth of the seeds. */
async function choosing() {
  header('Question', 'Seeds', 'Right', 'Settled', 'Mean runs', 'Published');
  for (const { name, model, options, isRight, isLarge, runs, seeds: most = Infinity } of choices) {
    if (!`optimize ${name}`.includes(only)) continue;
    const seeds = Math.min(most, Math.ceil(isLarge ? studies / 10 : studies));
    const sums = { right: 0, settled: 0, runs: 0 };
    for (let seed = 1; seed <= seeds; seed++) {
      const result = await optimize(model, { ...options, seed, repeatCheck: false });
      sums.right += Boolean(result.best && isRight(result.best.parameters)) / seeds;
      sums.settled += result.isSettled / seeds;
      sums.runs += result.runs / seeds;
    }
    const shares = [sums.right, sums.settled].map((share) => percent(share * studies));
    row(name, seeds, ...shares, Math.round(sums.runs), runs ?? '');
    const chance = 2 * Math.sqrt((0.95 * 0.05) / seeds);
    if (sums.right < (isLarge ? 0.9 : 0.95 - chance) || sums.runs > 1.1 * runs) misses++;
  }
}

intervals()
  .then(realSystems)
  .then(validations)
  .then(alarms)
  .then(choosing)
  .then(() => (process.exitCode = Number(misses > 0)));
