import type { OptimizeProgress } from '../../studies/optimization/question';
import { plural } from '../../core/base/text';
import type { Screen } from './terminal';

export type Progress = Pick<OptimizeProgress, 'done' | 'total'> & Partial<OptimizeProgress>;

const WIDTH = 24;
const REDRAW_MS = 100;

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** A bar on a terminal, and nothing elsewhere. */
export class ProgressBar {
  private first: { at: number; done: number } | undefined;
  private drawnAt = -Infinity;

  constructor(private readonly output: Screen) {}

  readonly update = ({ done, total, stage, designs }: Progress): void => {
    const at = performance.now();
    if (!this.output.isTTY || at - this.drawnAt < REDRAW_MS) return;
    // The rate is taken from the second drawing on, past the start-up and what was read back from a folder.
    if (this.drawnAt > -Infinity) this.first ??= { at, done };
    this.drawnAt = at;
    const rate = this.first && (1000 * (done - this.first.done)) / (at - this.first.at);
    const filled = Math.floor((WIDTH * done) / total);
    const left = rate ? `, about ${duration((total - done) / rate)} left` : '';
    const bar = `${'█'.repeat(filled)}${'░'.repeat(WIDTH - filled)} ${done}/${total} runs${left}`;
    // An optimization cannot tell how many runs it will take.
    const line = stage
      ? `${stage}: ${plural(designs!, 'design')} in this round; ${done} runs of at most ${total}`
      : bar;
    this.output.write(`\r${line.slice(0, (this.output.columns || 80) - 1)}\x1b[K`);
  };

  clear(): void {
    if (this.drawnAt > -Infinity) this.output.write('\r\x1b[K');
  }
}
