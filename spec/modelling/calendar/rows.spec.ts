import { Simulation } from 'passivate';
import { Calendar } from 'passivate/calendar';

const inModel = <T>(action: () => T, options = {}) =>
  new Simulation({ unit: 'hour', epoch: '2026-03-02T00:00Z', ...options }).enter(action);
const daysOf = (days: string) =>
  inModel(() => [0, 1, 2, 3, 4, 5, 6].map((day) => new Calendar([{ days }]).valueAt(24 * day)).join(''));

test.each([
  [
    '1111100',
    ['Mon-Fri', 'MON – FRI', 'Monday to Friday', 'Mo.-Fr.', 'weekdays', 'Mon-Wed, Thurs & Fri', 'mon-thu,tue-fri'],
  ],
  ['0000011', ['sat,sun', 'Sat Sun', 'Saturday and Sunday', 'Sat/Sun', 'Weekend', 'Saturdays; Sundays']],
  ['1000111', ['Fri-Mon']],
  ['0110000', ['Tues, Weds']],
  ['1111111', ['daily', 'Every day', 'mon-sun', 'All']],
])('the days %s can be spelled in many ways', (expected, spellings) =>
  expect(spellings.map(daysOf)).toEqual(spellings.map(() => expected)),
);

test.each([
  ['8:00', '16:30', 8, 8.5],
  ['8am', '4:30 PM', 8, 8.5],
  ['noon', 'midnight', 12, 12],
  ['16:00', '24:00', 16, 8],
  ['0:00', '24:00', 0, 24],
  ['06:00', '06:00', 6, 24],
  ['24:00', '8:00', 24, 8],
  [22, 6, 22, 8],
  [22, 30, 22, 8],
])('a row from %s to %s starts at %d and lasts %d hours', (from, to, start, length) => {
  const read = (calendar: Calendar) => [
    calendar.openTime(0, start),
    calendar.openTime(start, start + length),
    calendar.openTime(0, 168),
  ];
  expect(inModel(() => read(new Calendar([{ days: 'mon', from, to }])))).toEqual([0, length, length]);
});

test.each([
  [['2026-03-04']],
  [['4 March 2026']],
  [['Wed, Mar 4, 2026']],
  [['04.03.2026']],
  [['04/03/2026', '25/12/2026']],
  [['3/4/26', '12/25/26']],
  [[new Date('2026-03-04')]],
  [[new Date('2026-03-04T00:00-05:00')]],
])('%j starts with 4 March', (dates) => {
  const calendar = () =>
    new Calendar(
      dates.map((date) => ({ date })),
      { timeZone: 'America/New_York' },
    );
  expect(inModel(() => [calendar().openTime(0, 53), calendar().openTime(53, 77)])).toEqual([0, 24]);
});

test('blank cells and other columns are passed over, and fractions that overlap leave nothing over', () => {
  const rows = [
    { name: 'Ann', days: 'mon', date: undefined, from: '', to: ' ', value: undefined },
    { days: 'tue', from: '1:00', to: '3:00', value: 0.1 },
    { days: 'tue', from: '2:00', to: '4:00', value: 0.2 },
    { days: 'wed', date: '2026-03-04', value: true },
  ];
  expect(inModel(() => [0, 27, 28, 48].map((time) => new Calendar(rows).valueAt(time)))).toEqual([1, 0.2, 0, 1]);
});

test.each<[object, RegExp, object?]>([
  [{ days: 'Mnday' }, /row 2: days must be days of the week.*"Mnday"/],
  [{ days: 'T' }, /row 2: days must be/],
  [{ days: '', from: '8:00', to: '9:00' }, /row 2 has neither days nor a date/],
  [{ days: 'mon', from: '8:00' }, /row 2: to must be a time of day.*undefined/],
  [{ days: 'mon', from: '8', to: '16' }, /row 2: from must be a time of day.*"8"/],
  [{ days: 'mon', from: '8:00', to: '25:61' }, /row 2: to must be/],
  [{ days: 'mon', from: 28_800, to: 57_600 }, /row 2: from must be.*give readTable that unit/],
  [{ days: 'mon', from: 8, to: 16 }, /row 2: 8 to 16 looks like hours/, { unit: 'minute' }],
  [{ days: 'mon', start: '8:00', end: '16:00' }, /row 2 has "start", but a calendar reads only "from"/],
  [{ days: 'mon', capacity: 3 }, /row 2 has "capacity"/],
  [{ days: 'mon', value: -1 }, /row 2: value must be/],
  [{ days: 'mon', value: '3' }, /row 2: value must be/],
  [{ date: '03/04/2026' }, /row 2: date must be clear about which number is the month/],
  [{ date: '2026-02-30' }, /row 2: date must be a date/],
  [{ date: '2026-03-04 08:00' }, /row 2: date must be a date with no time of day/],
  [{ date: new Date('2026-03-04T23:00Z') }, /row 2: date must be.*2026-03-04T23:00/],
  [{ date: '2026-03-04', days: 'mon' }, /row 2 has a date that is not on its days/],
  [{ date: '2026-03-04' }, /row 2 has a date, so give the simulation an epoch/, { epoch: undefined }],
])('%j is refused with its number', (row, message, options = {}) =>
  expect(() => inModel(() => new Calendar([{ days: 'sun' }, row]), options)).toThrow(message),
);

test.each<[() => unknown, RegExp, object?]>([
  [() => new Calendar([]), /rows must be an array that is not empty/],
  [() => new Calendar([{ days: 'sun' }], { timeZone: 'London' }), /timeZone must be the name of one/],
  [
    () => new Calendar([{ days: 'sun' }], { timeZone: 'UTC' }),
    /has a timeZone, so give the simulation an epoch/,
    { epoch: undefined },
  ],
  [() => Calendar.from([{ at: 1 }], () => 1), /two or more/],
  [() => Calendar.from([{ at: 1 }, { at: 1 }], () => 1), /row 2: at must be later/],
  [() => Calendar.from([{ at: 1 }, { at: 2 }], ({ at }) => (at < 2 ? 1 : NaN)), /row 2: the value must be/],
  [() => new Calendar([{ days: 'sun' }]).openTime(2, 1), /to must not be before from/],
  [() => new Calendar([{ days: 'sun' }]).valueAt(NaN), /time must be a finite number/],
])('%# is refused', (action, message, options = {}) => expect(() => inModel(action, options)).toThrow(message));

const DAY = { days: 'mon-fri', from: '08:00', to: '16:00', value: 2 };

test.each<[object[], RegExp?]>([
  [[{ days: 'mon', from: undefined, to: undefined, value: 2 }], /"from" blank.*whole days/],
  [[DAY, { days: 'sat', from: undefined, to: undefined, value: undefined }], /Row 2 .* open all day/],
  [[{ days: 'mon', from: '9:00', to: '5:00' }], /Row 1 .* next morning/],
  [[DAY, { days: 'fri', from: '12:00', to: '13:00', value: 0 }], /closes nothing/],
  [[DAY, { date: '2026-03-03', from: '12:00', to: '16:00', value: 0 }], /replaces all that day's rows/],
  [
    [
      DAY,
      { days: 'sat' },
      { days: 'sun', value: 0 },
      { date: '2026-03-03', value: 0 },
      { days: 'mon', from: '22:00', to: '6:00' },
    ],
  ],
])('%j warns of %p', (rows, warning = undefined) => {
  const sim = new Simulation({ epoch: '2026-03-02' });
  sim.enter(() => new Calendar(rows));
  expect(sim.report().warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
});
