import { defineModel, measure, stream } from 'passivate';

export const noise = (name: unknown, sd = 1) => stream(JSON.stringify(name)).normal({ mean: 0, sd });

/** A model whose metrics are just the figures that `figures` gives. */
export const toy = <P extends object>(parameters: P, figures: (parameters: P) => Record<string, number>) =>
  defineModel({
    parameters,
    main: (given) => Object.entries(figures(given)).forEach(([name, value]) => measure(name, () => value)),
  });

export const upTo = (to: number) => ({ from: 1, to });

export const fates = ({ designs }: { designs: { name: string; fate: string }[] }) =>
  Object.fromEntries(designs.map(({ name, fate }) => [name, fate]));
