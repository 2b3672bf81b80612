// The clocks that a model's calendars go by. Only types come from their folder, so that a model with none loads none of it.
import type { Executive } from '../../core/kernel/executive';
import { onCreated } from '../../core/kernel/creation';
import type { CalendarSteps } from '../../modelling/calendar/steps';
import type { LocalTime, Rota } from '../../modelling/calendar/timelines';

/** From that time of the model on, the clocks are so far from UTC, as in `+01:00`. It is empty for UTC itself. */
export type ClockChange = [time: number, offset: string];

const MOST_CHANGES = 1000;

function spelled(offset: number): string {
  return offset === 0 ? '' : (offset < 0 ? '-' : '+') + new Date(Math.abs(offset)).toISOString().slice(11, 16);
}

/** Goes by the first calendar of weekly rows, and prefers one that has a time zone. */
export class LocalClock {
  private localTime: LocalTime | undefined;

  constructor(private readonly executive: Executive) {
    onCreated(executive, (made) => {
      const local = ((made as Partial<CalendarSteps>).timeline as Partial<Rota> | undefined)?.local;
      if (local && !this.localTime?.hasZone) this.localTime = local;
    });
  }

  /** The first is at `from`. It is `undefined` if there has been no calendar. */
  changesIn(from: number, to: number): ClockChange[] | undefined {
    const { localTime } = this;
    if (!localTime) return undefined;
    const msPerUnit = this.executive.settings.unitLength / 1e6;
    const changes: ClockChange[] = [];
    for (let [time, at] = [from, localTime.epoch + from * msPerUnit]; time <= to && changes.length < MOST_CHANGES;) {
      const { offset, end } = localTime.stretchAt(at);
      if (spelled(offset) !== changes.at(-1)?.[1]) changes.push([time, spelled(offset)]);
      [time, at] = [(end - localTime.epoch) / msPerUnit, end];
    }
    return changes;
  }
}
