// The metrics of a result.
import { Catalogue } from '../../modelling/simulation/catalogue';
import type { ExperimentResult, ScenarioResult } from './result';

const catalogues = new WeakMap<object, Catalogue>();

/** What the metrics of some scenarios are. */
export function catalogueOf(scenarios: readonly ScenarioResult<object>[]): Catalogue {
  if (!catalogues.has(scenarios)) {
    const own = scenarios.flatMap(({ metrics }) => Object.keys(metrics).filter((name) => !metrics[name].pooled));
    const catalogue = new Catalogue(own);
    for (const { metrics } of scenarios)
      for (const name of Object.keys(metrics)) if (metrics[name].measure) catalogue.addMeasure(name);
    catalogues.set(scenarios, catalogue);
  }
  return catalogues.get(scenarios)!;
}

export function metricNames({ scenarios }: Pick<ExperimentResult, 'scenarios'>): string[] {
  return [...new Set(scenarios.flatMap((scenario) => Object.keys(scenario.metrics)))];
}
