// The counts of each resource, team, store, container and queue. They are read off the objects themselves.
import type { Registration } from '../../modelling/resources/lines/registration';
import { Usage } from '../../modelling/resources/servers/usage';
import type { Counts, PlaceTrack } from './recording';
import { type RecordingBuffer, clipped } from './buffer';

const MOST = { named: 400, unnamed: 250 };

function countsOf({ object }: Registration, frame: number): Counts {
  const finite = (x = Infinity): number => (x === Infinity ? -1 : x);
  if (object instanceof Usage)
    return [frame, object.line.length, object.busy.value, finite(object.offered.value), finite(object.down.value)];
  const { waiting = 0, size, level, length, capacity, putWaiting = 0 } = object!.state();
  return [frame, waiting, size ?? level ?? length, finite(capacity), putWaiting];
}

export class Places {
  readonly tracks: PlaceTrack[] = [];
  hasOmitted = false;
  private readonly objects: Registration[] = [];
  private readonly byLabel = new Map<string, number>();
  private readonly room = { ...MOST };

  constructor(private readonly buffer: RecordingBuffer) {}

  add(registration: Registration): void {
    const { object, label, name } = registration;
    if (object === undefined) return;
    if (this.room[name === undefined ? 'unnamed' : 'named']-- <= 0) return void (this.hasOmitted = true);
    this.byLabel.set(label, this.objects.push(registration) - 1);
    this.tracks.push(this.buffer.keep({ name: clipped(label), kind: object.kind, members: [], changes: [] }));
  }

  indexOf(label: string): number | undefined {
    return this.byLabel.get(label);
  }

  capture(): void {
    this.objects.forEach((registration, index) => {
      const track = this.tracks[index];
      const [last, counts] = [track.changes.at(-1), countsOf(registration, this.buffer.frame)];
      if (last === undefined && track.kind === 'team')
        track.members = this.buffer.keep(
          (registration.object as Usage).pools.flatMap((pool) => this.indexOf(pool.registration.label) ?? []),
        );
      if (last === undefined || counts.some((count, i) => i > 0 && count !== last[i]))
        this.buffer.change(track.changes, counts);
    });
  }
}
