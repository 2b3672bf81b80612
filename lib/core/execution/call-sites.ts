// Finds the line at which an await is missing, from the stacks of the calls that a turn made.
import { context } from '../kernel/context';
import type { CallSites } from '../kernel/driver';
import type { Executive } from '../kernel/executive';
import { LOCATION, isWithin, libraryIn } from '../kernel/stack';

/** Enough to reach the process's own function from deep in its helpers. */
const FRAMES = 60;
const KEPT_STACKS = 6;
const KEPT_ORIGINS = 200;
/** When it is not thorough, a stack is taken for one event in this many, on average. */
const EVENTS_PER_STACK = 256;

/** What comes before the name of a function whose promise is awaited, or handed on. A rough source map may point past the call. */
const PASSED_ON = /(\bawait|\breturn|=>)[\s(]*(0, *)?([\w$#?!.]|\[[^\]]*\]|\((?:[^()]|\([^()]*\))*\)|\s(?=\.))*[;\s]*$/;

interface Site {
  file: string;
  line: number;
  column: number;
  isAsync: boolean;
}

function sitesOf(stack: string): Site[] {
  return stack.split('\n').flatMap((text) => {
    const [, isAsync, url, line, column] = LOCATION.exec(text) ?? [];
    if (url === undefined || url.startsWith('node:')) return [];
    const file = url.startsWith('file:') ? decodeURIComponent(url.replace(/^file:\/\/(\/(?=\w:))?/, '')) : url;
    return { file, line: Number(line), column: Number(column), isAsync: Boolean(isAsync) };
  });
}

/** The frames of the model's own code, innermost first. The first frame of every stack is in this file. */
function usersSites(stack: string): Site[] {
  const sites = sitesOf(stack);
  const library = libraryIn(stack);
  // In a bundle the library has no files of its own: it is two methods here, `asPromise`, and the blocking call.
  if (library === undefined) return sites.slice(4);
  // What calls a `Frame` is the shell of a compiled function, which has no line of its own.
  const isShell = (i: number): boolean =>
    isWithin(library, sites[i - 1].file) && /[\\/]frame\.[jt]s$/.test(sites[i - 1].file);
  return sites.filter(({ file }, i) => !isWithin(library, file) && !isShell(i));
}

/** `undefined` where the source cannot be read. */
function isPassedOn({ file, line, column }: Site): boolean | undefined {
  try {
    const lines = process.getBuiltinModule('fs').readFileSync(file, 'utf8').split('\n');
    return PASSED_ON.test(
      `${lines[line - 2]?.replace(/.*[;{}]/, '') ?? ''}\n${lines[line - 1].slice(0, column - 1)}`.slice(-300),
    );
  } catch {
    return undefined;
  }
}

export class CallSiteLog implements CallSites {
  /** From this event on, every stack is taken. */
  private thoroughFrom = Infinity;
  private stacks: Error[] = [];
  /** Where each promise of the event was made, which shows the call of a function that blocks only later. */
  private origins: Error[] = [];
  private event = -1;
  private taken = 0;

  constructor(private readonly executive: Executive) {}

  beThoroughFrom(event: number): void {
    this.thoroughFrom = Math.min(this.thoroughFrom, event);
  }

  get isThorough(): boolean {
    return this.executive.events >= this.thoroughFrom;
  }

  /** Compiled code makes a promise only for a call that is not directly awaited, so a small share finds most. */
  note(): void {
    const { events } = this.executive;
    if (!this.isThorough && this.taken > KEPT_STACKS + events / EVENTS_PER_STACK) return;
    this.taken++;
    const stack = this.takeStack();
    if (this.stacks.push(stack) > KEPT_STACKS) this.stacks.shift();
  }

  /** Notes where promises are made, until the function that it gives is called. */
  watchPromises(): (() => void) | undefined {
    if (this.thoroughFrom === Infinity) return undefined;
    return process.getBuiltinModule?.('v8').promiseHooks.onInit(() => {
      if (!this.isThorough || context.executive !== this.executive) return;
      const stack = this.takeStack();
      if (this.origins.push(stack) > KEPT_ORIGINS) this.origins.shift();
    }) as () => void;
  }

  private takeStack(): Error {
    if (this.event !== this.executive.events) [this.stacks, this.origins] = [[], []];
    this.event = this.executive.events;
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = FRAMES;
    const stack = new Error();
    Error.stackTraceLimit = limit;
    return stack;
  }

  culprit(): string | undefined {
    if (this.event !== this.executive.events) return undefined;
    const stacks = this.stacks.map(({ stack = '' }) => usersSites(stack)).filter((sites) => sites.length > 0);
    // The call that is still open comes before the one that found it so.
    const order = [...stacks.slice(-2), ...stacks.slice(0, -2).reverse()];
    const isDropped = (site: Site): boolean => !site.isAsync && !isPassedOn(site);
    // The first frame of a promise's origin is the async function itself, or whatever made a promise of its own.
    const callers = (): Site[] => this.origins.flatMap(({ stack = '' }) => usersSites(stack).slice(1));
    const site =
      order.flat().find(isDropped) ??
      (this.isThorough ? (callers().findLast(isDropped) ?? stacks.at(-1)?.at(-1)) : undefined);
    return site && `${site.file}:${site.line}:${site.column}`;
  }
}
