// A study's result as files for other programs.
import { writeWhole } from '../../data/tables/files';
import { ownValue } from '../../modelling/simulation/metrics';
import { partNamed } from '../../modelling/simulation/paths';
import type { ExperimentResult } from '../../studies/judge/result';
import { checkOptimization, decisiveMetrics, isOptimization } from '../../studies/optimization/reading';
import type { OptimizeResult } from '../../studies/optimization/result';
import { reasonOf } from '../../studies/optimization/summary';
import { spell } from '../../studies/plan/parameters';
import { checkValidation, isValidation } from '../../studies/validation/summary';
import { checkResult } from '../../studies/word/summary';
import { csvLines } from './csv';
import { type StudyResult, runsOf } from './study-result';

function parameterCells(parameters: object, keys: string[]): unknown[] {
  return keys
    .map((key) => partNamed(parameters, key))
    .map((value) => (typeof value === 'object' && value !== null ? spell(value) : value));
}

/** The parameters go between the other columns, with a prefix where one has the name of such a column. */
function header(before: string[], parameters: string[], after: string[]): string[] {
  const taken = [...before, ...after];
  return [...before, ...parameters.map((key) => (taken.includes(key) ? `parameter.${key}` : key)), ...after];
}

/** One row for each design that was run. */
function designRows(result: OptimizeResult): unknown[][] {
  checkOptimization('writeCsv', result);
  const { designs, space, objective, version } = result;
  const metrics = decisiveMetrics(result);
  const own = ['design', 'fate', 'reason', 'replications', ...(objective.isMetric ? [] : ['objective'])];
  const figures = metrics.flatMap((name) => [name, `${name}.low`, `${name}.high`]);
  const rows = designs.map((design) => [
    ...[design.name, design.fate, reasonOf(result, design), design.replications],
    ...(objective.isMetric ? [] : [design.value]),
    ...parameterCells(design.parameters, space.parameters),
    ...metrics
      .map((name) => ownValue(design.metrics, name))
      .flatMap((each) => [each?.mean, each?.low, each?.high].map((x) => (Number.isFinite(x) ? x : ''))),
    version,
  ]);
  return [header(own, space.parameters, [...figures, 'version']), ...rows];
}

/** One row for each scenario, replication and metric, with a column for each parameter. */
function replicationRows(result: ExperimentResult): unknown[][] {
  checkResult('writeCsv', result);
  const keys = Object.keys(result.scenarios[0].parameters);
  const rows = result.scenarios.flatMap(({ name, parameters, replications, metrics }) => {
    const cells = parameterCells(parameters, keys);
    const numbers = Array.from({ length: replications }, (_, i) => result.firstReplication + i);
    return Object.entries(metrics).flatMap(([metric, { values, missing, pooled }]) => {
      if (pooled) return [];
      const absent = new Set(missing);
      return numbers.filter((r) => !absent.has(r)).map((r, i) => [name, ...cells, r, metric, values[i]]);
    });
  });
  return [header(['scenario'], keys, ['replication', 'metric', 'value']), ...rows];
}

export function toCsv(result: StudyResult): string {
  const rows = isOptimization(result) ? designRows(result) : replicationRows(runsOf(result)!);
  const csv = csvLines(rows);
  // Without a mark Excel reads other text as a legacy code page. Plain ASCII is better off without one.
  return `${/\P{ASCII}/u.test(csv) ? '\ufeff' : ''}${csv}`;
}

export function toJson(result: StudyResult): string {
  if (isOptimization(result)) checkOptimization('writeJson', result);
  else if (isValidation(result)) checkValidation('writeJson', result);
  else checkResult('writeJson', result);
  return `${JSON.stringify(result)}\n`;
}

/**
 * Writes the runs of an experiment or a validation as tidy rows of scenario, the parameters, replication, metric and value, and an optimization as
 * a row for each design. Text never becomes a formula.
 */
export function writeCsv(path: string, result: StudyResult): void {
  writeWhole(path, toCsv(result));
}

/** Writes the whole result, which carries its format version. */
export function writeJson(path: string, result: StudyResult): void {
  writeWhole(path, toJson(result));
}
