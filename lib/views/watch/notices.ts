// The future event list, as the stretch of frames for which each notice is in it.
import type { Step } from '../../core/kernel/observation';
import type { NoticeTrack } from './recording';
import type { RecordingBuffer } from './buffer';

/** No more than this are kept at a time. The rest are only counted. */
const MOST_KEPT = 1000;

export class Notices {
  readonly tracks: NoticeTrack[] = [];
  private readonly pending = new Map<unknown, { label: string; at: number; track?: NoticeTrack }>();
  private kept = 0;

  constructor(private readonly buffer: RecordingBuffer) {}

  get count(): number {
    return this.pending.size;
  }

  take(step: Step, target: unknown): void {
    if (step.type === 'schedule') {
      this.pending.set(target, { label: step.label, at: step.at });
      if (this.buffer.isOpen) this.keep(this.pending.get(target)!);
    } else if (step.type === 'cancel' || step.type === 'event') {
      const { track } = this.pending.get(target) ?? {};
      this.pending.delete(target);
      if (track === undefined) return;
      this.kept--;
      track[2] = this.buffer.frame;
      if (step.type === 'event') this.buffer.bytes -= String(track.pop()).length - 3;
    }
  }

  open(): void {
    for (const notice of [...this.pending.values()].sort((a, b) => a.at - b.at)) this.keep(notice);
  }

  private keep(notice: { label: string; at: number; track?: NoticeTrack }): void {
    if (this.kept >= MOST_KEPT || notice.at === Infinity) return;
    this.kept++;
    notice.track = this.buffer.keep<NoticeTrack>([this.buffer.label(notice.label), this.buffer.frame, -1, notice.at]);
    this.tracks.push(notice.track);
  }
}
