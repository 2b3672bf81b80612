// The report's timeline: what the first processes of one replication did.
import { type ExperimentResult, firstRunOf } from '../experiment/result';
import { quietly } from '../experiment/stand-ins';
import type { Model } from '../simulation/model';
import { figure, moment } from '../simulation/text';
import { roundWidth } from '../statistics/histogram';
import { Activities, type Activity } from './activities';
import { type Markup, along, markup, shorten } from './markup';

const ROWS = 30;
const MOST_EACH = 60;
const MOST_EVENTS = 200_000;

/** Runs the start of the first replication again, with a listener. */
async function record(model: Model<object>, result: ExperimentResult): Promise<Activity[][]> {
  const sim = firstRunOf(model, result);
  const rows = new Map<number, Activity[]>();
  const activities = new Activities((activity) => {
    const row = rows.get(activity.processId)!;
    if (row.length < MOST_EACH) row.push(activity);
    // A few busy processes, such as machines, fill the picture by themselves.
    if (row.length === MOST_EACH && activity.kind !== 'hold') sim.stop();
  });
  const names: string[] = [];
  const isChild = (name: string): boolean => names.some((parent) => name.startsWith(`${parent}/`));
  let events = 0;
  let ended = 0;
  sim.observe((step) => {
    const { type, processId = 0, process = '' } = step;
    // A child of a race is told by its parent's wait.
    if (type === 'event' && processId > 0 && rows.size < ROWS && !rows.has(processId) && !isChild(process)) {
      names.push(process);
      rows.set(processId, []);
    }
    if (rows.has(processId)) activities.take(step);
    if (type === 'end' && rows.has(processId)) ended++;
    const isFull = rows.size === ROWS && (ended >= ROWS - 2 || (ended > 0 && ++events > 100 * ROWS));
    if (isFull || sim.executive.events > MOST_EVENTS) sim.stop();
  });
  await quietly(sim.executive, () => sim.run({ until: result.until ?? undefined }));
  activities.finish(sim.now);
  return [...rows.values()].filter((row) => row.length > 0);
}

export async function firstProcesses(model: Model<object>, result: ExperimentResult): Promise<Markup | false> {
  const rows = await record(model, result);
  if (rows.length === 0) return false;
  const [first, last] = [Math.min(...rows.map((row) => row[0].start)), Math.max(...rows.map((row) => row.at(-1)!.end))];
  const step = roundWidth((last - first) / 7);
  const [start, end] = [Math.floor(first / step) * step, Math.ceil(last / step) * step];
  const bar = ({ kind, label, start: from, end: to }: Activity): Markup =>
    markup`<i class="${kind}" style="left:${along((from - start) / (end - start))};width:${along((to - from) / (end - start))}" title="${shorten(label, 40)}: ${figure(from)} to ${figure(to)}"></i>`;
  const ticks = Array.from(
    { length: Math.round((end - start) / step) + 1 },
    (_, i) => markup`<span>${moment(start + i * step)}</span>`,
  );
  const unit = result.model.unit ? `, in ${result.model.unit}s` : '';
  return markup`<h2>The first processes of one run</h2>
<p class="soft">Replication ${result.firstReplication} of ${result.scenarios[0].name}${unit}${result.warmUp > 0 && ', from the start of the warm-up'}.</p>
<div class="card timeline">
<p class="key"><i class="wait"></i>waiting <i class="served"></i>holding a resource <i class="hold"></i>other delay <i class="passive"></i>passive</p>
${rows.map((row) => markup`<div class="track"><span>${shorten(row[0].process, 80)}</span><div>${row.map(bar)}</div></div>`)}
<div class="track"><span></span><div class="ticks">${ticks}</div></div></div>`;
}
