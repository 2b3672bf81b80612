import { statSync } from 'node:fs';
import { convert } from '../../core/base/units';
import { ignore } from '../../core/kernel/microtasks';
import { AtomicFile, linesOf } from '../../data/tables/files';
import type { Simulation } from '../../modelling/simulation/simulation';
import { isFirstRun } from '../../studies/experiments/second-pass';
import { Activities } from './activities';
import type { Output } from './output';
import { LAST_MICROSECOND, onGrid, slice } from './timeline-clock';

/** A timeline that is being written. */
export interface TimelineFile {
  /** Ends what is still going on at the present time, and puts the file in place. */
  close(): void;
  /** Stops, and leaves no file. */
  discard(): void;
}

/** Two lines. `timeScale` is how many times longer the run was than it is shown. */
function opening(timeScale: number): string {
  const otherData = { format: 'passivate-timeline', version: 1, ...(timeScale > 1 && { timeScale }) };
  const name = timeScale > 1 ? `simulation, shown ${timeScale} times shorter` : 'simulation';
  const first = { pid: 1, ph: 'M', name: 'process_name', args: { name } };
  return `{"otherData":${JSON.stringify(otherData)},"traceEvents":[\n${JSON.stringify(first)}`;
}

/** Rewrites a timeline that has turned out too long for a viewer, with its times divided by a power of 1,000. */
function shrink(path: string, end: number): void {
  if (!statSync(path).isFile())
    throw new RangeError(`A timeline of over 285 years needs a file, which ${path} is not.`);
  const scale = 1000 ** Math.ceil(Math.log10(end / LAST_MICROSECOND) / 3);
  const file = new AtomicFile(path);
  file.write(opening(scale));
  for (const line of linesOf(path)) {
    if (!line.startsWith('{"pid"') || line.startsWith('{"pid":1,"ph":"M","name":"process_name"')) continue;
    const event = JSON.parse(line.replace(/,$/, '')) as { ts?: number; dur?: number };
    const { ts, dur } = event;
    if (ts !== undefined)
      Object.assign(event, dur === undefined ? { ts: onGrid(ts / scale) } : slice(ts / scale, (ts + dur) / scale));
    file.write(`,\n${JSON.stringify(event)}`);
  }
  file.write('\n]}\n');
  file.commit();
}

/**
 * Writes what `sim` does from now on as Trace Event JSON, which Perfetto opens: a track for each process, and a
 * counter for each resource, store and queue. It streams, so a long run takes no more memory.
 */
export function writeTimeline(path: string, sim: Simulation): TimelineFile {
  const { unit, start } = sim.executive.settings;
  const file = new AtomicFile(path);
  const microseconds = (time: number): number => convert(time - Math.min(0, start), unit, 'microsecond');
  const write = (event: object): void => file.write(`,\n${JSON.stringify({ pid: 1, ...event })}`);
  const names = new Map<number, string>();
  const activities = new Activities(({ processId: tid, process, kind, label, start, end }) => {
    if (names.get(tid) !== process) write({ ph: 'M', name: 'thread_name', tid, args: { name: process } });
    names.set(tid, process);
    write({ ph: 'X', name: label, cat: kind, tid, ...slice(microseconds(start), microseconds(end)) });
  });

  file.write(opening(1));
  const unsubscribe = sim.observe((step) => {
    activities.take(step);
    const ts = onGrid(microseconds(step.time));
    if (step.type === 'end') names.delete(step.processId!);
    if (step.type === 'event' && step.processId === undefined) write({ ph: 'i', s: 't', name: step.label, tid: 0, ts });
    if ('level' in step) write({ ph: 'C', name: step.on, ts, args: { level: step.level } });
    if ('inUse' in step) write({ ph: 'C', name: step.on, ts, args: { inUse: step.inUse } });
  });
  return {
    close() {
      unsubscribe();
      activities.finish(sim.now);
      file.write('\n]}\n');
      file.commit();
      if (microseconds(sim.now) > LAST_MICROSECOND) shrink(path, microseconds(sim.now));
    },
    discard() {
      unsubscribe();
      file.discard();
    },
  };
}

/** The first run of a study. */
export function timelineOutput(path: string): Output {
  let file: TimelineFile | undefined;
  return {
    watcher: {
      wants: isFirstRun,
      watch(sim) {
        file = writeTimeline(path, sim);
        return ignore;
      },
    },
    finish: () => file!.close(),
    discard: () => file?.discard(),
  };
}
