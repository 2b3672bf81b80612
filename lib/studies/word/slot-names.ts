/** @internal A name that ends in `@`, such as `desk.wait.mean@`, stands for that metric in every slot, in order. */
export function expandSlots(names: readonly string[], known: readonly string[]): string[] {
  return names.flatMap((name) => {
    const startOf = (each: string): number => Number(each.slice(name.length));
    const slots = name.endsWith('@') ? known.filter((each) => each.startsWith(name) && each !== name) : [];
    return slots.length > 0 ? slots.sort((a, b) => startOf(a) - startOf(b)) : name;
  });
}
