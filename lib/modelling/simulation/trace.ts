import * as check from '../../core/base/check';
import type { Step } from '../../core/kernel/observation';
import type { Simulation } from './simulation';
import { moment, printable } from '../../core/base/text';

/** Options of `trace`. */
export interface TraceOptions {
  /** Receives each line. By default `console.log`. */
  write?: (line: string) => void;
  /** Keeps only the steps that pass, such as `(step) => step.process === 'pump'`. */
  filter?: (step: Step) => boolean;
}

function units(count: number): string {
  return count === 1 ? '' : `${count} of `;
}

/** What the step's process did, or `undefined` for bookkeeping that another line already tells. */
function inWords(step: Step): string | undefined {
  switch (step.type) {
    case 'event':
      return step.process === undefined ? 'runs' : undefined;
    case 'schedule':
      return isOwn(step) ? undefined : `schedules ${step.label} for ${moment(step.at)}`;
    case 'cancel':
      return step.label.endsWith(' (timeout)') ? undefined : `cancels ${step.label}`;
    case 'hold':
      return `holds ${moment(step.duration)}, until ${moment(step.time + step.duration)}`;
    case 'passivate':
      return 'passivates';
    case 'wait':
      return `waits for ${step.on}`;
    case 'timeout':
      return `gives up on ${step.on}`;
    case 'balk':
      return `balks at ${step.on}`;
    case 'down':
      return `leaves ${step.on} with ${step.down} down and ${step.open} in service`;
    case 'interrupt':
    case 'kill':
      return `${step.type}s ${step.target}`;
    case 'end':
      return 'ends';
    case 'acquire':
    case 'release':
      return `${step.type}s ${units(step.units)}${step.on}`;
    case 'preempt':
      return `is preempted from ${units(step.units)}${step.on}`;
    case 'capacity':
      return `sets the capacity of ${step.on} to ${step.capacity}`;
    case 'put':
      return `puts ${moment(step.amount)} in ${step.on}, making ${moment(step.level)}`;
    case 'get':
      return `gets ${moment(step.amount)} from ${step.on}, leaving ${moment(step.level)}`;
    case 'fire':
      return `fires ${step.on} with ${step.value}`;
    case 'set':
      return `sets ${step.on} to ${step.value}`;
    case 'create':
    case 'done':
      return undefined;
  }
}

function isOwn({ label, process }: Step & { label: string }): boolean {
  return label === process || label === `${process} (timeout)`;
}

/** Writes a line for each step of `sim`: the time, the process and what it did. It returns a function to stop. */
export function trace(sim: Simulation, options: TraceOptions = {}): () => void {
  check.options('trace', options, ['write', 'filter']);
  const { write = (line: string) => console.log(line), filter = () => true } = options;
  check.callable('trace: write', write);
  check.callable('trace: filter', filter);
  let event: string | undefined;
  return sim.observe((step) => {
    if (step.type === 'event' || step.type === 'done') event = step.type === 'event' ? step.label : undefined;
    const words = inWords(step);
    if (words === undefined || !filter(step)) return;
    const who = step.process ?? event ?? '(outside)';
    write(printable(`${moment(step.time).padStart(12)}  ${who.padEnd(16)}  ${words}`));
  });
}
