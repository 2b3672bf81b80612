// Runs replications again, to find out whether they depend on anything but their seed, number and parameters.
import { context } from '../../core/kernel/context';
import { messageOf } from '../../core/kernel/errors';
import { uniforms } from '../../modelling/random/random-stream';
import { loopOf } from '../../core/execution/event-loop';
import type { AbortSignalLike } from '../../core/execution/run';
import type { Model } from '../../modelling/simulation/model';
import { moment } from '../../core/base/text';
import { shortLived } from '../../core/base/short-lived';
import { type Checkpoint, isAtExternal, metricsSoFar } from './checkpoint';
import { type Repeat, prepare } from './job';
import { type Provenance, provenances } from './provenance';
import { type Disguise, isRunning, wear } from './stand-ins';

const HOUR = 3_600_000;

type Surroundings = Pick<Disguise, 'date' | 'random'>;

/** Each moves the year, month, weekday and hour, and makes the rare outcomes of `Math.random` at one end likely. */
const DISTORTIONS: Surroundings[] = [
  { date: (ms) => ms + 9613.5 * HOUR, random: (u) => u ** 8 },
  { date: (ms) => ms - 13_192.75 * HOUR, random: (u) => (1 - u ** 8) * (1 - 2 ** -53) },
];

/** The same dates and random numbers each time that it is called. The date moves, since a loop may wait for that. */
function fixedSurroundings(): Surroundings {
  let ms = Date.UTC(2030, 0);
  return { date: () => ms++, random: uniforms(0) };
}

const STATE =
  'The likely cause is state that outlives a replication, such as a variable at the top of a file, so that results' +
  ' depend on what ran before. Create all state inside main. If there is none, look for performance.now, crypto or' +
  ' a file that changes.';
const RANDOM = 'The likely cause is that it calls Math.random. Draw from stream(name) instead.';
const DATE = "The likely cause is that it reads the date or the time of day. Use now(), and the model's epoch.";

/** How a run stood at its checkpoint. */
type Standing = Pick<Checkpoint, 'time' | 'events'> & { metrics: Record<string, number>; error?: string };

async function runAgain(
  model: Model<object>,
  { job, checkpoint }: Repeat,
  disguise: Disguise,
  copy: Provenance | undefined,
  signal: AbortSignalLike | undefined,
): Promise<Standing> {
  const sim = prepare(model, job);
  const { executive } = sim;
  const over = new AbortController();
  // State that was left behind can keep a model from ever ending.
  loopOf(executive).afterBurst = shortLived(() => {
    if (isAtExternal(sim) || executive.events > checkpoint.events || signal?.aborted) over.abort();
  });
  disguise.applies = shortLived(() => isRunning(executive));
  const until = checkpoint.metrics
    ? () => sim.now >= checkpoint.time && executive.events >= checkpoint.events
    : (job.until ?? undefined);
  const stopFollowing = copy?.follow(executive);
  const error = await sim.run({ until, signal: over.signal }).then(() => undefined, messageOf);
  stopFollowing?.();
  return { time: sim.now, events: executive.events, metrics: metricsSoFar(sim), error };
}

function difference(first: Standing, again: Standing): string | undefined {
  if (again.error !== first.error) return `it failed (${again.error})`;
  const name = Object.keys({ ...first.metrics, ...again.metrics }).find(
    (name) => first.metrics[name] !== again.metrics[name],
  );
  if (name !== undefined)
    return `${name} was ${moment(first.metrics[name] ?? NaN)} and then ${moment(again.metrics[name] ?? NaN)}`;
  return first.time === again.time && first.events === again.events ? undefined : 'its events were different';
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
    const ofCopy = copy && provenances.get(copy.main);
    const subject = { ...model, main: (copy ?? model).main };
    const runIn = (surroundings: Surroundings, run: Repeat): Promise<Standing> =>
      runAgain(subject, run, Object.assign(disguise, surroundings), ofCopy, signal);
    const looksOutside = (): boolean => Boolean(disguise.sawRandom || disguise.sawDate);

    for (const [i, run] of [copy ? last : first, first].entries()) {
      if (i > 0 && !copy && !looksOutside()) break;
      const found = difference({ ...run.checkpoint, metrics: run.metrics }, await runIn(DISTORTIONS[i], run));
      if (found === undefined) continue;
      if (ofCopy?.isFaithful() === false) break;
      // If it differs even when it is shown the same, then what it is shown is not the cause.
      const isState =
        !looksOutside() || difference(await runIn(fixedSurroundings(), run), await runIn(fixedSurroundings(), run));
      const cause = isState ? STATE : disguise.sawRandom ? RANDOM : DATE;
      return `The results cannot be repeated. Replication ${run.job.replication} was run again with the same seed, and ${found}. ${cause}`;
    }
    return undefined;
  } finally {
    takeOff();
  }
}
