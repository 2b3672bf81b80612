// Finds the line at which an await is missing, from the stacks of the calls that a turn made.
import type { Executive } from '../kernel/executive';
import type { CallSites } from '../kernel/driver';

/** Enough to reach the process's own function from deep in its helpers. */
const FRAMES = 60;
const KEPT_STACKS = 6;
/** When it is not thorough, a stack is taken for one event in this many, on average. */
const EVENTS_PER_STACK = 256;

const LOCATION = /^\s*(?:at (async )?(?:.*? \()?|.*?@)(.+?):(\d+):(\d+)\)?$/;
/** What comes before the name of a function whose promise is awaited, or handed on. */
const PASSED_ON = /(\bawait|\breturn|=>)[\s(]*(0, *)?([\w$#?!.]|\[[^\]]*\]|\((?:[^()]|\([^()]*\))*\)|\s(?=\.))*$/;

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
  const library = /^.*[\\/](?=running[\\/])/.exec(sites[0]?.file ?? '')?.[0];
  // In a bundle the library has no files of its own: it is this method, `asPromise`, and the blocking call.
  if (library === undefined) return sites.slice(3);
  // What calls a `Frame` is the shell of a compiled function, which has no line of its own.
  const isShell = (i: number): boolean =>
    sites[i - 1].file.startsWith(library) && /[\\/]frame\.[jt]s$/.test(sites[i - 1].file);
  return sites.filter(({ file }, i) => !file.startsWith(library) && !isShell(i));
}

/** `undefined` where the source cannot be read. */
function isPassedOn({ file, line, column }: Site): boolean | undefined {
  try {
    const lines = process.getBuiltinModule('fs').readFileSync(file, 'utf8').split('\n');
    return PASSED_ON.test(`${lines[line - 2] ?? ''}\n${lines[line - 1].slice(0, column - 1)}`.slice(-300));
  } catch {
    return undefined;
  }
}

export class CallSiteLog implements CallSites {
  /** From this event on, every stack is taken. */
  private thoroughFrom = Infinity;
  private stacks: Error[] = [];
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
    if (this.event !== events) this.stacks = [];
    this.event = events;
    this.taken++;
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = FRAMES;
    if (this.stacks.push(new Error()) > KEPT_STACKS) this.stacks.shift();
    Error.stackTraceLimit = limit;
  }

  culprit(): string | undefined {
    if (this.event !== this.executive.events) return undefined;
    const stacks = this.stacks.map(({ stack = '' }) => usersSites(stack)).filter((sites) => sites.length > 0);
    // The call that is still open comes before the one that found it so.
    const order = [...stacks.slice(-2), ...stacks.slice(0, -2).reverse()];
    const dropped = order.flat().find((site) => !site.isAsync && !isPassedOn(site));
    // Otherwise a function that nobody awaits has gone on by itself, and its caller is no longer on the stack.
    const site = dropped ?? (this.isThorough ? stacks.at(-1)?.at(-1) : undefined);
    return site && `${site.file}:${site.line}:${site.column}`;
  }
}
