// Notices the timers and the I/O that embedded code begins, without patching any global.
import { settled } from '../kernel/microtasks';
import { builtIn } from '../execution/host';

export type RealWork = 'a real timer' | 'real I/O';

export interface WorkMonitor {
  /** Whether a timer that it reports can only have been set by the code in the event. */
  readonly isCertain: boolean;
  /** Before each event, or each stretch of them that waits for no microtask. */
  start(): void;
  stop(): void;
  /** Embedded code is about to be woken. */
  beginEvent?(): void;
  /** Whether `process.nextTick` has been called since this or `start` last was. */
  takeTicks(): boolean;
  /** False if the code that is running was called by the host, and not set off by the event. */
  isOwnTask(): boolean;
}

/** Node's names for files, sockets, lookups, programs, threads, and the cryptography that it does on other threads. */
const INPUT_OUTPUT =
  /^(FSREQ|FILEHANDLE|TCP|UDP|PIPECONNECT|GET\w+INFO|QUERYWRAP|PROCESSWRAP|WORKER$|(?!RANDOM|HTTP)\w+REQUEST$)/;
/** For how many microtasks after an event a page is watched for timers. */
const WATCHED_MICROTASKS = 48;

/** Node tells of everything asynchronous as it is made. */
function inNode(
  hooks: typeof import('node:async_hooks'),
  isOurs: () => boolean,
  report: (work: RealWork) => void,
): WorkMonitor {
  let [hasTicks, isOn] = [false, false];
  const hook = hooks.createHook({
    init(_, type) {
      if (type === 'PROMISE') return;
      if (type === 'TickObject') hasTicks = true;
      else if (type === 'Timeout' || type === 'Immediate') void (isOurs() && report('a real timer'));
      else if (isOurs() && INPUT_OUTPUT.test(type)) report('real I/O');
    },
  });
  return {
    isCertain: true,
    start() {
      if (!isOn) hook.enable();
      [hasTicks, isOn] = [false, true];
    },
    stop() {
      hook.disable();
      isOn = false;
    },
    takeTicks: () => hasTicks && !(hasTicks = false),
    isOwnTask: () => true,
  };
}

/**
 * A page numbers its timers in order, so a gap between two of our own shows another. It also keeps the event of the
 * present task in a global until that task's microtasks have run.
 */
function inPage(report: (work: RealWork) => void): WorkMonitor {
  const page = globalThis as { event?: { isTrusted: boolean; type: string } };
  let task = page.event;
  const nextTimer = (): number => {
    const timer = setTimeout(() => {});
    clearTimeout(timer);
    return typeof timer === 'number' ? timer : NaN;
  };
  return {
    isCertain: false,
    start: () => void (task = page.event),
    stop() {},
    beginEvent() {
      const before = nextTimer();
      let left = WATCHED_MICROTASKS;
      const look = (): void => {
        if (left-- > 0) void settled.then(look);
        else if (nextTimer() > before + 1) report('a real timer');
      };
      look();
    },
    takeTicks: () => false,
    // The code may send events of its own, and of those only an abort counts as trusted.
    isOwnTask: () => page.event === task || page.event?.isTrusted === false || page.event?.type === 'abort',
  };
}

export function workMonitor(isOurs: () => boolean, report: (work: RealWork) => void): WorkMonitor {
  const hooks = builtIn?.('node:async_hooks');
  return hooks ? inNode(hooks, isOurs, report) : inPage(report);
}
