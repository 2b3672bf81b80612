// The report's timeline: what some processes of one replication did, where most of them had to wait.
import { duration, readableUnit } from '../../core/base/clock';
import { figure } from '../../core/base/text';
import { convert } from '../../core/base/units';
import type { Step } from '../../core/kernel/observation';
import type { ExperimentResult } from '../../studies/judge/result';
import { Activities, type Activity } from './activities';
import { type Scenario, capital } from './focus';
import { type Markup, along, markup, shorten } from './markup';
import { type Span, axis, shareOf, ticks } from './svg-plot';

const ROWS = 20;
const MOST_EACH = 40;
const MOST_PROCESSES = 2000;

type Row = Activity[];

const KINDS: Record<Activity['kind'], string> = {
  wait: 'waiting',
  served: 'holding a resource',
  hold: 'other delay',
  passive: 'passive',
};

/** Keeps what the first processes after the warm-up do. If the replay ends within the warm-up, it has those of the start. */
export class ProcessLog {
  isWarm = false;
  private readonly byProcess = new Map<number, Row>();
  private readonly activities = new Activities((activity) => this.keep(activity));

  constructor(private readonly warmAt: number) {}

  get isFull(): boolean {
    return this.isWarm && this.byProcess.size >= MOST_PROCESSES;
  }

  take(step: Step): void {
    if (!this.isWarm && step.time >= this.warmAt) {
      this.isWarm = true;
      this.byProcess.clear();
    }
    this.activities.take(step);
  }

  /** Each process's activities, in the order in which the processes began. */
  rows(end: number): Row[] {
    this.activities.finish(end);
    const rows = [...this.byProcess.values()];
    const names = new Set(rows.map(([{ process }]) => process));
    // A child of a race is told by its parent's wait.
    const isChild = (name: string): boolean => name.includes('/') && names.has(name.slice(0, name.lastIndexOf('/')));
    return rows.filter(([{ process }]) => !isChild(process)).sort(([a], [b]) => a.start - b.start);
  }

  private keep(activity: Activity): void {
    const row = this.byProcess.get(activity.processId);
    if (row === undefined && this.byProcess.size < 2 * MOST_PROCESSES)
      this.byProcess.set(activity.processId, [activity]);
    if (row !== undefined && row.length < MOST_EACH) row.push(activity);
  }
}

/** The processes in a row of which the most wait, and among those the ones that wait longest. */
function busiest(all: Row[]): Row[] {
  // A process that only lets time pass, as one that makes arrivals does, tells nothing beside the others.
  const telling = all.filter((row) => row.some(({ kind }) => kind !== 'hold'));
  const rows = telling.length > 0 ? telling : all;
  const waits = rows.map((row) =>
    row.reduce((sum, { kind, start, end }) => sum + (kind === 'wait' ? end - start : 0), 0),
  );
  const spells = waits.slice(0, Math.max(1, rows.length - ROWS + 1)).map((_, first) => {
    const some = waits.slice(first, first + ROWS).filter((wait) => wait > 0);
    return { first, count: some.length, total: some.reduce((sum, wait) => sum + wait, 0) };
  });
  const [{ first } = { first: 0 }] = spells.sort((a, b) => b.count - a.count || b.total - a.total);
  return rows.slice(first, first + ROWS);
}

/** Beyond the end of a row that was cut short, the picture would show its process as idle. */
function spanOf(rows: Row[]): Span {
  const endOf = (row: Row): number => row.at(-1)!.end;
  const cut = rows.filter((row) => row.length === MOST_EACH);
  return [rows[0][0].start, Math.min(Math.max(...rows.map(endOf)), ...cut.map(endOf))];
}

export function busySpell(log: ProcessLog, end: number, result: ExperimentResult, scenario: Scenario): Markup | false {
  const all = log.rows(end);
  const chosen = busiest(all);
  if (chosen.length === 0) return false;
  const [from, to] = spanOf(chosen);
  const rows = chosen.map((row) => row.filter(({ start }) => start < to)).filter((row) => row.length > 0);
  const { unit } = result.model;
  const shownUnit = readableUnit(to - from, unit);
  const since = (time: number): number => convert(time - from, unit, shownUnit);
  const span: Span = [0, since(to)];
  const bar = ({ kind, label, start, end }: Activity): Markup => {
    const [left, right] = [start, Math.min(end, to)].map((time) => shareOf(since(time), span));
    return markup`<i class="${kind}" style="left:${along(left)};width:${along(right - left)}" title="${shorten(label, 40)}: ${figure(since(start))} to ${figure(since(end))}"></i>`;
  };
  const kinds = Object.entries(KINDS).filter(([kind]) => rows.some((row) => row.some((each) => each.kind === kind)));
  const waiting = rows.filter((row) => row.some(({ kind }) => kind === 'wait')).length;
  const isPicked = waiting > 0 && all.length > ROWS;
  const what = `Of these ${rows.length}, ${waiting === rows.length ? 'all' : waiting || 'none'} had to wait.${isPicked ? ' The spell was picked for its waits, so it is not typical.' : ''}`;
  const whose = result.scenarios.length > 1 ? ` of ${scenario.name}` : '';
  const source = `This is from ${log.isWarm ? '' : 'the warm-up of '}replication ${result.firstReplication}${whose}.`;
  return markup`<h2>${isPicked ? 'A busy spell in one run' : 'One run up close'}</h2>
<p class="soft">Each row is one process of the model, such as a customer or a machine. ${source} ${what}</p>
<div class="card timeline"><ul class="key">${kinds.map(([kind, words]) => markup`<li><i class="${kind}"></i>${words}</li>`)}</ul>
${rows.map((row) => markup`<div class="track"><span>${shorten(row[0].process, 80)}</span><div>${row.map(bar)}</div></div>`)}
<div class="track"><span></span>${axis(ticks(span), span)}</div>
<p class="soft note">${shownUnit ? capital(`${shownUnit}s`) : 'Time'} from the start of the picture, which is at ${unit ? '' : 'time '}${duration(Number(from.toPrecision(4)), unit)}.</p></div>`;
}
