// Runs replications again, to find out whether they depend on anything but their seed, number and parameters.
import { context } from '../kernel/context';
import { messageOf } from '../kernel/errors';
import { loopOf } from '../running/event-loop';
import type { AbortSignalLike } from '../running/run';
import type { Model } from '../simulation/model';
import { moment } from '../simulation/text';
import { isAtExternal, metricsSoFar } from './checkpoint';
import { type Repeat, prepare } from './job';
import { provenances } from './provenance';
import { type Disguise, isRunning, wear } from './stand-ins';

const HOUR = 3_600_000;

/** Each moves the year, month, weekday and hour, and makes the rare outcomes of `Math.random` at one end likely. */
const DISTORTIONS: Pick<Disguise, 'dateShift' | 'bend'>[] = [
  { dateShift: (400 * 24 + 13.62) * HOUR, bend: (u) => u ** 8 },
  { dateShift: (-550 * 24 + 7.19) * HOUR, bend: (u) => (1 - u ** 8) * (1 - 2 ** -53) },
];

function causeOf({ sawRandom, sawDate }: Disguise): string {
  if (sawRandom) return 'The likely cause is that it calls Math.random. Draw from stream(name) instead.';
  const state =
    'state that outlives a replication, such as a variable at the top of a file, so that results depend on what ran' +
    ' before. Create all state inside main.';
  if (!sawDate) return `The likely cause is ${state}`;
  return `The likely cause is that it reads the date or the time of day: use now() and the model's epoch. If not, look for ${state}`;
}

/** How the run differs this time, if it does. */
async function difference(
  model: Model<object>,
  { job, checkpoint, metrics }: Repeat,
  disguise: Disguise,
  signal: AbortSignalLike | undefined,
): Promise<string | undefined> {
  const sim = prepare(model, job);
  const { executive } = sim;
  const over = new AbortController();
  // State that was left behind can keep a model from ever ending.
  loopOf(executive).afterBurst = () => {
    if (isAtExternal(sim) || executive.events > checkpoint.events || signal?.aborted) over.abort();
  };
  disguise.applies = () => isRunning(executive);
  const until = checkpoint.metrics ? () => executive.events >= checkpoint.events : (job.until ?? undefined);
  try {
    await sim.run({ until, signal: over.signal });
  } catch (error) {
    return `it failed (${messageOf(error)})`;
  }
  const again = metricsSoFar(sim);
  const name = Object.keys({ ...metrics, ...again }).find((name) => metrics[name] !== again[name]);
  if (name !== undefined) return `${name} was ${moment(metrics[name] ?? NaN)} and then ${moment(again[name] ?? NaN)}`;
  return sim.now === checkpoint.time && executive.events === checkpoint.events
    ? undefined
    : 'its events were different';
}

/**
 * @internal A warning, if a run does not repeat. `first` is repeated where other runs have gone before it. If the
 * model can be loaded again, `last` is repeated in that copy, where none has.
 */
export async function repeat(
  model: Model<object>,
  [first, last = first]: Repeat[],
  signal: AbortSignalLike | undefined,
): Promise<string | undefined> {
  const disguise: Disguise = { applies: () => context.executive === null, ...DISTORTIONS[0] };
  const takeOff = wear(disguise);
  try {
    const provenance = provenances.get(model.main);
    const copy = provenance && (await provenance.reload());
    for (const [i, each] of [copy ? last : first, first].entries()) {
      if (i > 0 && !copy && !disguise.sawRandom && !disguise.sawDate) break;
      const subject = { ...model, main: (copy ?? model).main };
      const found = await difference(subject, each, Object.assign(disguise, DISTORTIONS[i]), signal);
      if (found === undefined) continue;
      const which = `Replication ${each.job.replication}`;
      return `The results cannot be repeated. ${which} was run again with the same seed, and ${found}. ${causeOf(disguise)}`;
    }
    return undefined;
  } finally {
    takeOff();
  }
}
