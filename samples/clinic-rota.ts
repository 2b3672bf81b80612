// A walk-in clinic's rota over Easter. Patients give up after two hours. The figures are made up.
//   npx passivate run samples/clinic-rota.ts --html clinic.html --animation clinic-run.html
import { join } from 'node:path';
import { Resource, defineModel, hours, source, stream } from 'passivate';
import { Calendar } from 'passivate/calendar';
import { experiment, formatExperiment } from 'passivate/experiment';
import { readTable } from 'passivate/node';

const LONDON = { timeZone: 'Europe/London' };
const ROTA = readTable(join(__dirname, 'data/rota.csv'), {
  days: 'text?',
  date: 'date?',
  from: 'text?',
  to: 'text?',
  value: { type: 'number', header: 'Nurses' },
});

const model = defineModel({
  name: 'Walk-in clinic',
  unit: 'minute',
  epoch: '2026-03-30T00:00+01:00',
  until: 4 * 7 * 1440,
  headline: ['nurses.wait.count', 'nurses.wait.mean', 'nurses.utilization'],
  labels: { 'nurses.wait.count': 'patients seen' },

  main() {
    const nurses = new Resource({ name: 'nurses' });
    nurses.follow(new Calendar(ROTA, LONDON));

    const patients = new Calendar(
      [
        { days: 'mon-fri', from: '08:00', to: '17:00', value: 5 / hours(1) },
        { days: 'mon', from: '08:00', to: '12:00', value: 3 / hours(1) },
        { days: 'sat', from: '09:00', to: '12:00', value: 2 / hours(1) },
        { date: '2026-04-03', value: 0 },
        { date: '2026-04-06', from: '09:00', to: '12:00', value: 3 / hours(1) },
      ],
      LONDON,
    );
    source(stream('patients').arrivals({ rates: patients }), async function patient() {
      await nurses.use(stream('treatment').gamma({ shape: 3, scale: 5 }), { timeout: hours(2) });
    });
  },
});
export default model;

if (require.main === module) {
  void experiment(model, { replications: 20 }).then((result) => console.log(formatExperiment(result)));
}
