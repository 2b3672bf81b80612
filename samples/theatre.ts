// An operation needs a surgeon, a nurse and a room, all at once. While it waits for one of them, the others are free
// for other work, such as a dressing, which needs only the nurse.
import { Resource, Team, acquireAll, hold, now, simulate, source } from 'passivate';

const LIST = [
  { at: 0, name: 'hip', minutes: 90, surgeons: 1 },
  { at: 10, name: 'transplant', minutes: 120, surgeons: 2 },
  { at: 20, name: 'dressing', minutes: 15, surgeons: 0 },
  { at: 30, name: 'hernia', minutes: 45, surgeons: 1 },
];

function theatre(): void {
  const surgeons = new Team({ name: 'surgeons', members: ['senior', 'junior'].map((name) => new Resource({ name })) });
  const nurses = new Resource({ name: 'nurses', capacity: 2 });
  const rooms = new Resource({ name: 'rooms', capacity: 2 });

  source(LIST, async function operation({ name, minutes, surgeons: count }) {
    using staff = await acquireAll(count === 0 ? [nurses] : [[surgeons, count], nurses, rooms]);
    const names = staff.grants.map((grant) => grant.resource.name).join(', ');
    console.log(`From ${now()} to ${now() + minutes}: ${name}, with ${names}`);
    await hold(minutes);
  });
}

void simulate(theatre, { unit: 'minute' });
