// What is the cheapest rota of doctors with which at most 3% of patients leave without being seen?
import { Counter, Resource, Tally, defineModel, hold, hours, now, source, stream } from 'passivate';
import { formatOptimization, optimize } from 'passivate/experiment';

const DAY = 24 * 60;

// Most urgent first. Times are mean minutes; a critical patient never walks out.
const categories = [
  { name: 'critical', share: 0.1, treatment: 50, patience: Infinity },
  { name: 'urgent', share: 0.35, treatment: 30, patience: 240 },
  { name: 'minor', share: 0.55, treatment: 18, patience: 120 },
];
const shares = categories.map(({ share }) => share);

// Patients an hour, in each four hours from midnight.
const profile = [3, 3, 9, 10, 9, 6];

const model = defineModel({
  name: 'Emergency department',
  parameters: { dayDoctors: 4, eveningDoctors: 4, nightDoctors: 2, triageNurses: 2 },
  unit: 'minute',
  warmUp: DAY,
  until: 15 * DAY,
  goal: { metric: 'leftUnseen.pooled.mean', atMost: 0.03 },
  headline: ['doorToDoctor.critical.pooled.p90', 'doorToDoctor.minor.pooled.p90', 'doctors.utilization'],
  labels: {
    leftUnseen: { label: 'share of patients who leave unseen', unit: '%' },
    'doorToDoctor.critical': { label: 'time to see a doctor, for critical patients', unit: 'time' },
    'doorToDoctor.urgent': { label: 'time to see a doctor, for urgent patients', unit: 'time' },
    'doorToDoctor.minor': { label: 'time to see a doctor, for minor cases', unit: 'time' },
    doctors: 'doctors',
    nurses: 'triage nurses',
  },

  main({ dayDoctors, eveningDoctors, nightDoctors, triageNurses }) {
    const nurses = new Resource({ name: 'nurses', capacity: triageNurses });
    const doctors = new Resource({ name: 'doctors' });
    const rota = [
      { at: hours(0), capacity: nightDoctors },
      { at: hours(8), capacity: dayDoctors },
      { at: hours(16), capacity: eveningDoctors },
    ];
    doctors.follow(rota, { period: DAY });

    const arrived = new Counter({ name: 'arrived' });
    const leftUnseen = new Tally({ name: 'leftUnseen' });
    const doorToDoctor = categories.map(({ name }) => new Tally({ name: `doorToDoctor.${name}` }));

    async function patient(atDoor: number): Promise<void> {
      arrived.add();
      const category = stream('category').pick(categories, shares);
      const priority = categories.indexOf(category);
      const triage = stream('triage').triangular({ min: 2, mode: 4, max: 9 });
      const treatment = category.treatment * stream('treatment').lognormal({ mean: 1, sd: 0.6 });
      const patience = category.patience * stream('patience').erlang({ k: 4, mean: 1 });

      if (category.name !== 'critical') await nurses.use(triage);

      using doctor = await doctors.acquire({ priority, timeout: patience });
      leftUnseen.add(doctor ? 0 : 1);
      if (!doctor) return;
      doorToDoctor[priority].add(now() - atDoor);
      await hold(treatment);
    }

    const rates = profile.map((perHour, i) => ({ at: hours(4 * i), rate: perHour / hours(1) }));
    source(stream('arrivals').arrivals({ rates, period: DAY }), patient);
  },
});
export default model;

if (require.main === module) {
  void optimize(model, {
    space: { dayDoctors: { from: 4, to: 7 }, eveningDoctors: { from: 3, to: 5 }, nightDoctors: { from: 1, to: 3 } },
    // In day shifts: an evening pays a fifth more, and a night half as much again.
    minimize: ({ dayDoctors, eveningDoctors, nightDoctors }) => dayDoctors + 1.2 * eveningDoctors + 1.5 * nightDoctors,
    goals: [{ metric: 'leftUnseen.pooled.mean', atMost: 0.03, within: 0.005 }],
  }).then((result) => console.log(formatOptimization(result)));
}
