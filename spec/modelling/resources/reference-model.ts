// Resources, teams, acquireAll, timetables, outages and work as the manual states them, with plain arrays and no thought for speed.
// After every change it goes down one list of all who wait, in order, and serves the first who can be served.

export interface Call {
  /** Each is the number of a resource, or of a team after those, with its units. Several, or `joint`, is acquireAll. */
  needs: [number, number][];
  joint: boolean;
  duration: number;
  priority: number;
  preempt: boolean;
  restart: boolean;
  /** It is acquire and work in place of use, and gives up if it is preempted. */
  work: boolean;
  timeout?: number;
  maxWaiting?: number;
}

export interface Scenario {
  capacities: number[];
  teams: number[][];
  /** Each makes its calls one straight after another. */
  customers: { at: number; calls: Call[] }[];
  changes: { at: number; resource: number; capacity: number; preempt: boolean }[];
  timetables: { rows: { at: number; capacity: number }[]; preempt: boolean }[];
  outages: { at: number; until: number; resource: number; units: number; preempt: boolean }[];
}

export function reference({ capacities, teams, customers, changes, timetables, outages }: Scenario) {
  const capacity = [...capacities];
  const log: string[] = [];
  const preemptions = capacity.map(() => 0);
  let [now, tickets] = [0, 0];
  let agenda: { at: number; act: () => void; owner?; isUrgent?: boolean }[] = [];
  /** Paused work stands first in the line, and holds nobody up until its units are back. */
  let waiting: (Call & { ticket: number; paused?; kept?: number; isBack?: () => boolean })[] = [];
  let grants: { job; resource: number; units: number }[] = [];
  let down: Scenario['outages'] = [];

  const membersOf = (target: number) => teams[target - capacity.length] ?? [target];
  const total = (list: { resource: number; units: number }[], r: number) =>
    list.reduce((sum, each) => sum + (each.resource === r ? each.units : 0), 0);
  const kept = (r: number) =>
    total(
      waiting.map(({ needs, joint, kept = 0 }) => ({ resource: needs[0][0], units: joint ? kept : 0 })),
      r,
    );
  const free = (r: number) => Math.max(0, capacity[r] - total(down, r) - kept(r)) - total(grants, r);
  const review = () => waiting.forEach((each) => each.isBack?.() && (each.joint = false));
  const order = (a, b) => a.priority - b.priority || a.ticket - b.ticket;
  const forget = (job) => (agenda = agenda.filter((each) => each.owner !== job));
  const ahead = (job) => waiting.filter((other) => !other.joint && order(other, job) < 0);
  const isFirstInLine = (job, target: number) => ahead(job).every((other) => other.needs[0][0] !== target);
  /** The head of a team's line holds up each member that is large enough for it. */
  const holdsUp = (head: Call, r: number) => {
    const [[target, units]] = head.needs;
    return target === r || (membersOf(target).includes(r) && units <= capacity[r] && isFirstInLine(head, target));
  };
  const isTurn = (job, r: number) => !ahead(job).some((other) => holdsUp(other, r));

  /** Worst priority first, and then latest granted. */
  function victims(r: number, units: number, priority = -Infinity) {
    const chosen: typeof grants = [];
    const candidates = grants.filter((each) => each.resource === r && each.job.priority > priority).reverse();
    for (const each of candidates.sort((a, b) => b.job.priority - a.job.priority))
      if (total(chosen, r) < units) chosen.push(each);
    return chosen;
  }

  function queue(job) {
    waiting = [...waiting, job].sort(order);
    if (job.deadline !== undefined) agenda.push({ at: job.deadline, owner: job, act: () => end(job, 'gave up') });
  }

  function evict(chosen: typeof grants) {
    for (const grant of chosen.filter((each) => grants.includes(each))) {
      const { job } = grant;
      if (!grants.includes(grant)) continue;
      grants = grants.filter((each) => (job.isPromised ? each.job !== job : each !== grant));
      if (!job.isPromised) preemptions[grant.resource]++;
      if (job.joint && !job.isPromised) continue;
      if (job.work && !job.isPromised) {
        forget(job);
        agenda.push({ at: now, isUrgent: true, act: () => end(job, 'lost') });
        continue;
      }
      if (!job.isPromised) job.left = job.restart ? job.duration : job.ends - now;
      forget(job);
      // It has its place at once, and is back in it when the present turn is over.
      job.isAway = !job.isPromised;
      if (job.isAway) agenda.push({ at: now, isUrgent: true, act: () => ((job.isAway = false), serve()) });
      job.isPromised = false;
      queue(job);
    }
  }

  /** Takes units away for an outage or a closure. `isBack` is given how many must return for a job to go on. */
  function shed(r: number, units: number, isBack: (out: number) => boolean) {
    const chosen = victims(r, units);
    chosen.forEach((grant, i) => {
      const { job } = grant;
      if (!job.work || job.isPromised) return;
      const kept = i === chosen.length - 1 ? Math.max(0, total(chosen, r) - units) : 0;
      const out = Math.min(units, total(chosen, r)) - total(chosen.slice(0, i), r);
      grants = grants.filter((each) => each !== grant);
      forget(job);
      job.left = job.ends - now;
      const place = { needs: [[r, grant.units]], priority: -Infinity, joint: true, preempt: false };
      queue({ ...job, ...place, paused: job, kept, isBack: () => isBack(out) });
    });
    review();
    evict(chosen);
  }

  /** A member for each unit, trying them in order. */
  function scatter(job, wants: number[], taken: number[] = []): number[] | undefined {
    if (wants.length === 0) return taken;
    for (const r of membersOf(wants[0])) {
      const isLeft = free(r) > taken.filter((each) => each === r).length;
      const found = isLeft && isTurn(job, r) && scatter(job, wants.slice(1), [...taken, r]);
      if (found) return found;
    }
  }

  function take(job) {
    if (job.isAway || !job.needs.every(([target]) => isFirstInLine(job, target))) return false;
    if (job.paused) {
      const [[resource, units]] = job.needs;
      return !job.joint && free(resource) >= units && grants.push({ job: job.paused, resource, units }) > 0;
    }
    if (job.joint) {
      let next = 0;
      const taken = scatter(
        job,
        job.needs.flatMap(([target, units]) => Array(units).fill(target)),
      );
      for (const [, units] of taken ? job.needs : []) {
        const own = taken!.slice(next, (next += units));
        for (const resource of new Set(own))
          grants.push({ job, resource, units: own.filter((r) => r === resource).length });
      }
      return taken !== undefined;
    }
    const [[target, units]] = job.needs;
    const open = membersOf(target).filter((r) => isTurn(job, r));
    let resource = open.find((r) => free(r) >= units);
    if (resource === undefined && job.preempt) {
      const options = open
        .map((r) => victims(r, units - free(r), job.priority))
        .filter((chosen) => chosen.length > 0 && total(chosen, chosen[0].resource) + free(chosen[0].resource) >= units);
      const [best] = options.sort(
        (a, b) =>
          b.at(-1)!.job.priority - a.at(-1)!.job.priority ||
          b.at(-1)!.job.since - a.at(-1)!.job.since ||
          b.at(-1)!.job.ticket - a.at(-1)!.job.ticket,
      );
      resource = best?.[0].resource;
      evict(best ?? []);
    }
    return resource !== undefined && grants.push({ job, resource, units }) > 0;
  }

  function start(job) {
    job.isPromised = false;
    job.deadline = undefined;
    job.ends = now + job.left;
    agenda.push({ at: job.ends, owner: job, act: () => end(job, 'done') });
    log.push(
      `${now} ${job.name} has ${grants
        .filter((each) => each.job === job)
        .map((each) => `${each.units} of r${each.resource}`)
        .join()}`,
    );
  }

  /** Whoever is served from the line starts later in the instant, and until then can be put back. */
  function serve() {
    for (let job; (job = waiting.find(take));) {
      waiting = waiting.filter((each) => each !== job);
      if (job.paused) {
        const { paused } = job;
        agenda.push({ at: (paused.ends = now + paused.left), owner: paused, act: () => end(paused, 'done') });
        continue;
      }
      forget(job);
      Object.assign(job, { isPromised: true, since: now });
      agenda.push({
        at: now,
        owner: job,
        act: (
          (served) => () =>
            start(served)
        )(job),
      });
    }
  }

  function end(job, how: string) {
    log.push(`${now} ${job.name} ${how}`);
    waiting = waiting.filter((each) => each !== job);
    grants = grants.filter((each) => each.job !== job);
    serve();
    begin(job.name, job.later);
  }

  function begin(name: string, [call, ...later]: Call[]) {
    if (call === undefined) return;
    const deadline = call.timeout === undefined ? undefined : now + call.timeout;
    const job = { ...call, name, later, deadline, ticket: ++tickets, left: call.duration, since: now };
    const inLine = waiting.filter(
      (other) => !other.paused && other.needs.some(([target]) => target === call.needs[0][0]),
    ).length;
    if (take(job)) start(job);
    else if (inLine >= (call.maxWaiting ?? Infinity)) end(job, 'gave up');
    else queue(job);
    serve();
  }

  customers.forEach(({ at, calls }, i) => agenda.push({ at, act: () => begin(`p${i}`, calls) }));
  function setCapacity(r: number, value: number, preempt: boolean) {
    const letFinish = total(
      down.filter((each) => !each.preempt),
      r,
    );
    const [finishing, before] = [Math.min(letFinish, Math.max(0, -free(r))), capacity[r]];
    capacity[r] = value;
    review();
    const excess = preempt ? Math.max(total(grants, r) - value, -free(r) - finishing) : 0;
    shed(r, excess, (out) => capacity[r] >= Math.min(before, value + out));
  }
  for (const { at, resource, capacity, preempt } of changes)
    agenda.push({ at, act: () => (setCapacity(resource, capacity, preempt), serve()) });
  // The changes of an instant come together: closings, then openings, and only then does anybody move.
  const rows = timetables.flatMap(({ rows, preempt }, r) => rows.map((row) => ({ ...row, r, preempt })));
  for (const at of new Set(rows.map((row) => row.at))) {
    const act = () => {
      const due = rows.filter((row) => row.at === at);
      const closings = due.filter((row) => row.capacity < capacity[row.r]);
      for (const row of new Set([...closings, ...due])) setCapacity(row.r, row.capacity, row.preempt);
      serve();
    };
    agenda.push({ at, act });
  }
  for (const outage of outages) {
    const { resource: r, units } = outage;
    const begins = () => {
      down.push(outage);
      if (outage.preempt) shed(r, Math.min(units, -free(r)), () => !down.includes(outage));
      serve();
    };
    const ends = () => ((down = down.filter((each) => each !== outage)), review(), serve());
    agenda.push({ at: outage.at, act: begins }, { at: outage.until, act: ends });
  }
  while (agenda.length > 0) {
    const [next] = agenda
      .sort((a, b) => a.at - b.at || Number(b.isUrgent ?? false) - Number(a.isUrgent ?? false))
      .splice(0, 1);
    now = next.at;
    next.act();
  }
  return { log: log.sort(), preemptions };
}
