// The command runs in a thread, so that the main thread is free to hear a signal whatever the model does.
import { usersFrames } from '../../core/kernel/stack';

/** The exit code after a signal. The main thread knows which signal it was, and corrects it. */
export const INTERRUPTED = 130;

/** Standard error, as a progress bar needs it. */
export interface Screen {
  isTTY: boolean;
  columns: number;
  write(text: string): unknown;
}

/** What a command has of the world outside. */
export interface Terminal {
  /** Writes a result to standard output. */
  print: (text: string) => void;
  /** Writes a line to standard error. */
  log: (line: string) => void;
  screen: Screen;
  signal: AbortSignal;
  /** Logs `hint` unless `notStuck` is called within `ms`. It works even if this thread is in an endless loop. */
  ifStuck: (ms: number, hint: string) => void;
  notStuck: () => void;
}

/** What the main thread gives the command's thread. */
export interface Start extends Omit<Screen, 'write'> {
  args: string[];
}

/** What that thread asks of the main one. For `chdir`, it waits until `answer` is 1 for done, or 2 for failed. */
export type Message =
  | { print: string }
  | { hint: string | null; ms: number }
  | { chdir: string; answer: Int32Array }
  | { exitCode: number };

/** A mistyped command has its words quoted back, and one of them may be a URL with a password. */
export function log(line: string): void {
  const masked = line
    .replace(/(rediss?:\/\/[^:/\s]*:)(?!password@)\S*@/gi, '$1***@')
    .replace(/(rediss?:\/\/\S*[?&]password=)[^\s&']*/gi, '$1***');
  process.stderr.write(`${masked}\n`);
}

/** The lines of a stack that are in the user's own files, as a paragraph to put after a message. */
export function modelFrames(stack = ''): string {
  const frames = usersFrames(stack);
  return frames.length === 0 ? '' : `\n\n${frames.join('\n')}`;
}
