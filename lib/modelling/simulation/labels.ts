import * as check from '../../core/base/check';
import type { Metric } from './catalogue';

/** What readers are shown in place of a name. A string is the label alone. */
export type Label =
  | string
  | {
      label?: string;
      /** `'%'` shows a share as a percentage, and `'time'` is the model's unit. Any other text follows the number. */
      unit?: string;
    };

/** By the name of a metric, or of a collector or resource, which covers all its figures, or of a parameter. */
export type Labels = Readonly<Record<string, Label>>;

/** The keys that cover a metric: three for the figure itself, the most exact first, its collector, and any owner. */
export function labelKeys(metric: Metric): string[] {
  const { name, collector, owner = collector } = metric;
  return [name, metric.with({ slot: undefined }), metric.with({ slot: undefined, isPooled: false }), collector, owner];
}

export function checkLabels(what: string, labels: Labels): void {
  if (typeof labels !== 'object' || labels === null || Array.isArray(labels))
    throw check.wrongType(what, "an object such as { late: { label: 'late orders', unit: '%' } }", labels);
  for (const [key, given] of Object.entries(labels)) {
    if (typeof given === 'string') check.text(`${what}.${key}`, given);
    else if (typeof given !== 'object' || given === null || Array.isArray(given))
      throw check.wrongType(`${what}.${key}`, 'a string, or an object with a label or a unit', given);
    else {
      check.options(`${what}.${key}`, given, ['label', 'unit']);
      for (const field of ['label', 'unit'] as const) check.optionalText(`${what}.${key}.${field}`, given[field]);
    }
  }
}
