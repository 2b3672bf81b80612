// The runs of a model have much the same metrics. A name that is put together afresh must also be hashed and looked up
// before it can be a key, which takes longer than working out its figure.
import { type Reading, namesOf } from '../../modelling/simulation/metrics';
import type { Model } from '../../modelling/simulation/model';

interface Known {
  /** Of the slots. */
  width: number | undefined;
  size: number;
  /** The number of an entry's figures tells its kind, which another run may have changed. */
  entries: Map<string, { figures: number; bySlot: Map<number | undefined, string[]> }>;
}

const models = new WeakMap<object, Known>();

/** A `namesOf` that remembers the names of the earlier runs of `model`. */
export function namingFor(model: Model<object>, readings: Reading[]): typeof namesOf {
  const [width, needed] = [model.slots?.width, readings.reduce((sum, [, , , slots]) => sum + 1 + slots.length, 0)];
  let known = models.get(model);
  // A model may have new names in every run, and those must not pile up.
  if (known === undefined || known.width !== width || known.size > 4 * needed)
    models.set(model, (known = { width, size: 0, entries: new Map() }));
  return (registry, name, pairs, slot) => {
    let entry = known.entries.get(name);
    if (entry?.figures !== pairs.length)
      known.entries.set(name, (entry = { figures: pairs.length, bySlot: new Map() }));
    let names = entry.bySlot.get(slot);
    if (names === undefined) {
      entry.bySlot.set(slot, (names = namesOf(registry, name, pairs, slot)));
      known.size++;
    }
    return names;
  };
}
