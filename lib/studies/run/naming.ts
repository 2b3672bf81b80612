// The runs of a model have much the same metrics. A name that is put together afresh must also be hashed and looked up
// before it can be a key, which takes longer than working out its figure.
import type { Executive } from '../../core/kernel/executive';
import { type Naming, type Reading, metricsOf, namingIn, readingsOf } from '../../modelling/simulation/metrics';
import type { Model } from '../../modelling/simulation/model';
import { Registry } from '../../modelling/statistics/registry';

interface Known {
  /** Of the slots. */
  width: number | undefined;
  size: number;
  /** The number of an entry's figures tells its kind, which another run may have changed. */
  entries: Map<string, { figures: number; bySlot: Map<number | undefined, string[]> }>;
}

const models = new WeakMap<object, Known>();

/** As `afresh`, but with the names that earlier runs of `model` had. */
function namingFor(model: Model<object>, readings: Reading[], afresh: Naming): Naming {
  const [width, needed] = [model.slots?.width, readings.reduce((sum, [, , , slots]) => sum + 1 + slots.length, 0)];
  let known = models.get(model);
  // A model may have new names in every run, and those must not pile up.
  if (known === undefined || known.width !== width || known.size > 4 * needed)
    models.set(model, (known = { width, size: 0, entries: new Map() }));
  return (name, pairs, slot) => {
    let entry = known.entries.get(name);
    if (entry?.figures !== pairs.length)
      known.entries.set(name, (entry = { figures: pairs.length, bySlot: new Map() }));
    let names = entry.bySlot.get(slot);
    if (names === undefined) {
      entry.bySlot.set(slot, (names = afresh(name, pairs, slot)));
      known.size++;
    }
    return names;
  };
}

/** The metrics of a run of `model`, and the readings that they are from. */
export function readRun(model: Model<object>, executive: Executive): [Record<string, number>, Reading[]] {
  const registry = executive.local(Registry);
  const readings = readingsOf(registry);
  return [metricsOf(executive, readings, namingFor(model, readings, namingIn(registry))), readings];
}
