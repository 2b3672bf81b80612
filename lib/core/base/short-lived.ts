/**
 * Gives `callback` back. V8 puts a function that is written straight into a property, as in `this.f = () => …`, among
 * the old objects. All that it can reach, which is usually a whole simulation, then stays until a full collection.
 */
export function shortLived<F extends object>(callback: F): F {
  // A minifier would take out every call of a function that plainly returns its argument.
  return Object(callback) as F;
}
