// Which mix of overlapping shifts keeps the mean wait at the tills to 2 minutes in every hour, for the least in wages?
//   npx passivate run samples/shifts.ts --set staff.middle=2 --replications 100
import { Resource, defineModel, hours, source, stream } from 'passivate';
import { formatOptimization, optimize } from 'passivate/experiment';

const OPENING = 8;
const CUSTOMERS_AN_HOUR = [15, 20, 30, 50, 65, 45, 25, 30, 50, 35];

/** The hours at which each starts and ends, and what it costs. Part-time work costs more by the hour. */
const SHIFTS = {
  early: { from: 8, to: 14, wage: 90 },
  middle: { from: 10, to: 16, wage: 90 },
  late: { from: 12, to: 18, wage: 90 },
  lunch: { from: 11, to: 14, wage: 54 },
  evening: { from: 15, to: 18, wage: 54 },
};
type Staff = Record<keyof typeof SHIFTS, number>;

/** The sum over the shifts of `each` for every person who works it. */
function total(staff: Staff, each: (shift: (typeof SHIFTS)['early']) => number): number {
  return Object.entries(SHIFTS).reduce((sum, [name, shift]) => sum + staff[name as keyof Staff] * each(shift), 0);
}

const model = defineModel({
  name: 'Tills',
  parameters: { staff: { early: 2, middle: 1, late: 2, lunch: 1, evening: 1 } },
  ranges: { staff: { from: 0, to: 6 }, 'staff.late': { from: 1, to: 6 } },
  unit: 'minute',
  start: 60 * OPENING,
  slots: { width: 60, period: 1440 },
  goal: { metric: 'tills.wait.pooled.mean@', atMost: 2 },
  headline: ['tills.utilization'],
  labels: { tills: 'tills' },

  main({ staff }) {
    const tills = new Resource({ name: 'tills' });
    const onDuty = (hour: number): number => total(staff, ({ from, to }) => Number(from <= hour && hour < to));
    tills.follow(CUSTOMERS_AN_HOUR.map((_, i) => ({ at: hours(OPENING + i), capacity: onDuty(OPENING + i) })));

    const rates = [...CUSTOMERS_AN_HOUR, 0].map((count, i) => ({ at: hours(OPENING + i), rate: count / hours(1) }));
    source(stream('customers').arrivals({ rates }), async function customer() {
      await tills.use(stream('baskets').gamma({ shape: 3, scale: 1 }));
    });
  },
});
export default model;

if (require.main === module) {
  void optimize(model, {
    space: { staff: { from: 0, to: 6 }, 'staff.late': { from: 1, to: 6 } },
    minimize: ({ staff }) => total(staff, ({ wage }) => wage),
    goals: [{ ...model.goal!, within: 0.25 }],
  }).then((result) => console.log(formatOptimization(result)));
}
