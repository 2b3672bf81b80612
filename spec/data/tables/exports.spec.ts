// The shapes in which other systems export their logs.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Columns, type ReadTableOptions, readTable } from 'passivate/node';
import { execute, scratch } from '../../support';

const path = join(scratch(), 'export.csv');
function read(content: string, columns: Columns, options: ReadTableOptions = {}) {
  writeFileSync(path, content);
  return readTable(path, columns, options);
}
const column = (type: Columns[string], cells: string[], options: ReadTableOptions = {}) =>
  read(`x,other\n${cells.map((cell) => `"${cell}",1\n`).join('')}`, { x: type }, options).map(({ x }) => x);
const dates = (cells: string[], options: ReadTableOptions = {}) =>
  column('date', cells, options).map((date) => (date as Date).toISOString().slice(0, 16));

describe('totals', () => {
  test.each([
    '8,10\n9,20\nTotal calls,30',
    '8,10\n9,20\n,30',
    '8,10\n9,20\nAll,30',
    '8,10\n9,20\nGrand Total,30',
    '8,10\n9,20\nTotal,30\nAverage,15',
    '8,10\n9,20\nAverage,15',
    'a,10\nb,20\nAll,30\nMean,15\nMax,20',
    'a,10\nb,20\nAverage,15',
    'a,10\nb,20\n,30\nAverage,15',
    'Total,30\na,10\nb,20',
    'a,10\nb,20\nTotal,30\nMedia,15',
    ...['Gesamtergebnis', 'Total général', 'Suma', 'Yhteensä', 'ИТОГО:', '合計', '합계'].map(
      (word) => `a,10\nb,20\n${word},30`,
    ),
    'a,10\nb,20\nMoyenne,15',
    'a,10\nSubtotal,10\nb,20\nSubtotal,20\nTotal,30',
  ])('%j is refused, and can be skipped', (rows) => {
    const text = `hour,calls\n${rows}\n`;
    expect(() => read(text, { calls: 'number' })).toThrow(/line \d: .* is a total.*totals: 'skip'/);
    expect(read(text, { calls: 'number' }, { totals: 'skip' })).toEqual([{ calls: 10 }, { calls: 20 }]);
    expect(read(text, { calls: 'number' }, { totals: 'keep' })).toHaveLength(rows.split('\n').length);
  });

  // The weighted mean is (1 * 10 + 3 * 20) / 4.
  test.each([
    'a;1;10\nb;3;20\nTotal;4;17,5',
    'a;1.000;10\nb;3.000;20\nInsgesamt;4.000;17,5\n\nStand: 16.03.2026;;\nSeite 1 von 1',
    'a;0:01:00;10\nb;0:03:00;20\nRazem;0:04:00;17,5',
    'a;1,50 €;10\nb;4,50 €;20\nTotaal;6,00 €;17,5',
    'a;1;10\nb;3;20\nTotal;4;17,5\nPrinted;2026-03-16\nRows:;2\n;;Confidential',
    'Total;4;17,5\na;1;10\nb;3;20',
    'a;1;10\nb;3;20\nNorth total;4;17,5\nTotal;4;17,5',
  ])('in %j the sum is in a column that is not read', (rows) => {
    const text = `queue;calls;wait\n${rows}\n`;
    for (const wait of ['number', 'number?', 'text?'] as const)
      expect(() => read(text, { wait })).toThrow(/is a total/);
    expect(read(text, { wait: 'number' }, { totals: 'skip' })).toEqual([{ wait: 10 }, { wait: 20 }]);
  });

  test('subtotals and a footer in a long table', () => {
    const group = (name: string) => `${'a,2,5\n'.repeat(30)}${name} Total,60,5\n`;
    const text = `queue,calls,wait\n${group('North')}${group('South')}All,120,5\nEnd of report\n`;
    expect(read(text, { wait: 'number' }, { totals: 'skip' })).toHaveLength(60);
  });

  test.each([
    'Shell,1,10\nBP,2,20\nTotal,3,70',
    'Shell,2026,10\nBP,2026,20\nTotal,2026,70',
    'Shell,2026,10\nTotal,2026,70',
    'Shell,0,10\nBP,1,20\nTotal,1,70',
    'Soho,2,10\nBow,3,20\nAll Saints,5,70',
    'Sales,2,10\nLegal,3,20\nMedia,5,15',
    'Total,2,10\nBP,3,20\nTotal,5,70',
    'Ann,2,10\nBo,3,20\n,5,70',
    'Ann,2,10\nBo,3,20\nSummer,5,30',
  ])('%j is data, whatever the other column has', (rows) =>
    expect(read(`who,n,x\n${rows}\n`, { x: 'number' })).toHaveLength(rows.split('\n').length),
  );

  test('a label in a column of numbers gets the same advice', () => {
    expect(() => read('hour,calls\n8,10\nTotal,10\n', { hour: 'number' })).toThrow(/totals: 'skip'/);
  });

  test.each(['a,10\nb,20\nTotal,7', 'a,10\nb,20\nc,30', 'a,10\n,10', 'Ann,10\nBo,20\nMax,30', 'a,1\n,2\nb,3\n,6'])(
    '%j is data',
    (rows) => expect(read(`who,x\n${rows}\n`, { x: 'number' })).toHaveLength(rows.split('\n').length),
  );
});

describe('a first row that is not data', () => {
  test.each(['min', '#DIV/0!', '[1/h]', 'dd/mm/yyyy'])('%s is named whatever the type, and can be skipped', (cell) => {
    for (const type of ['number', 'duration', 'date', 'time'] as const)
      expect(() => column(type, [cell, '3.5'])).toThrow(/line 2, .* is not a.*skipLines: \[2\]/);
    expect(column('number', [cell, '3.5'], { skipLines: [2] })).toEqual([3.5]);
  });

  test('the advice keeps the lines that are skipped already', () => {
    expect(() => column('number', ['min', '1', '#REF!'], { skipLines: [2] })).toThrow('{ skipLines: [2, 4] }');
    expect(() => column('number', ['1'], { skipLines: 2 as never })).toThrow(/skipLines must be a list/);
    expect(() => column('number', ['1'], { skipLines: [0] })).toThrow(/skipLines must be/);
  });
});

describe('years of two digits', () => {
  test.each([
    [['26/03/16', '26/03/17', '26/03/18']],
    [['26.03.16 08:00', '26.03.17 08:00']],
    [['25/12/31', '26/01/01', '26/01/02']],
  ])('%j may start with the year', (cells) => {
    expect(() => dates(cells)).toThrow(/ambiguous.*dateOrder/);
    expect(dates(cells, { dateOrder: 'ymd' })[0]).toContain(`20${cells[0].slice(0, 8).replace(/\D/g, '-')}`);
  });

  test('a date that fits no other order may be a slip, so it settles nothing', () => {
    expect(() => dates(['16/03/26', '31/02/26'])).toThrow(/line 3.*only if its year comes first.*dateOrder: 'ymd'/);
  });

  test('one column casts doubt on another', () => {
    const text = 'a,b\n26/03/16,26/03/16\n26/03/16,26/03/17\n';
    expect(() => read(text, { a: 'date', b: 'date' })).toThrow(/dateOrder/);
  });

  test.each([[['16/03/26', '17/03/26']], [['16.03.26', '02.01.27']], [['16/03/26']], [['03/16/26', '03/17/26']]])(
    '%j ends with it',
    (cells) => expect(dates(cells)[0]).toBe('2026-03-16T00:00'),
  );
});

test.each<[string, ReadTableOptions['dateOrder'], string]>([
  ['990131', 'ymd', '1999-01-31T00:00:00'],
  ['990131 0805', 'ymd', '1999-01-31T08:05:00'],
  ['20260316080530', 'ymd', '2026-03-16T08:05:30'],
  ['20260316080530.5+0100', 'ymd', '2026-03-16T07:05:30.5'],
  ['202603160805', 'ymd', '2026-03-16T08:05:00'],
  ['260316080530', 'ymd', '2026-03-16T08:05:30'],
  ['310199', 'dmy', '1999-01-31T00:00:00'],
  ['01311999', 'mdy', '1999-01-31T00:00:00'],
  ['20101012', 'dmy', '2010-10-12T00:00:00'],
])('the digits %s are a date in the order %s', (cell, dateOrder, moment) => {
  expect(column('date', [cell], { dateOrder })).toEqual([new Date(`${moment}Z`)]);
});

test('digits alone need their order, and must make a date', () => {
  expect(() => dates(['990131'])).toThrow(/dateOrder: 'ymd'.*dateNumbers/);
  expect(() => dates(['991331'], { dateOrder: 'ymd' })).toThrow(/"991331" is not a date/);
});

test('a slot gives its start, and an offset stays an offset', () => {
  expect(dates(['2026-03-16 08:00-08:30', '2026-03-16 08:30-09:00'])).toEqual(['2026-03-16T08:00', '2026-03-16T08:30']);
  expect(dates(['2026-03-16 08:00-09:00', '2026-03-16 09:00-10:00'])).toEqual(['2026-03-16T08:00', '2026-03-16T09:00']);
  expect(dates(['2026-03-16 04:00-05:00', '2026-03-16 09:00-05:00'])).toEqual(['2026-03-16T09:00', '2026-03-16T14:00']);
  expect(dates(['2026-03-16T08:00-09:00', '2026-03-16T09:00-10:00'])).toEqual(['2026-03-16T08:00', '2026-03-16T09:00']);
  expect(dates(['2026-03-16T04:00-05:00', '2026-03-16 08:00:00-05:00'])).toEqual([
    '2026-03-16T09:00',
    '2026-03-16T13:00',
  ]);
  expect(() => dates(['2026-03-16 22:00-06:00', '2026-03-17 22:00-06:00'])).toThrow(/ambiguous/);
  expect(() => dates(['2026-03-16 08:00-09:00'])).toThrow(/ambiguous.*slots: true/);
  expect(dates(['2026-03-16 08:00-09:00'], { slots: true })).toEqual(['2026-03-16T08:00']);
  expect(dates(['2026-03-16 08:00-09:00'], { slots: false })).toEqual(['2026-03-16T17:00']);
  const slots = ['6AM-7AM', '08:00-08:30', '11-1 PM', '1:00 to 2:00 pm', '11PM-12AM', '23:30–00:00'];
  expect(column('time', slots, { unit: 'hour' })).toEqual([6, 8, 11, 13, 23, 23.5]);
});

test('a second header hides no rows', () => {
  const columns = { id: 'text', wait: 'number', talk: 'number?' } as const;
  expect(() => read('id,wait\n1,5\n2,6\nid,wait,talk\n3,7,1\n', columns)).toThrow(/line 4: a second header/);
  expect(() => read('wait\n5\nid,wait\n3,7\n', { wait: 'number' })).toThrow(/line 3/);
  expect(read('id,wait\n1,5\nid,wait\n3,7\n', { id: 'text' })).toEqual([{ id: '1' }, { id: '3' }]);
});

test('an empty last cell does not hide a row that has moved', () => {
  const columns = { calls: 'number', agents: 'number' } as const;
  expect(() => read('calls,agents,note\n1,200,14,\n900,12,\n', columns)).toThrow(/line 2: there are 4 cells/);
  expect(() => read('calls,agents,note\n9,12,\n1,5,14,\n', columns)).toThrow(/line 3: there are 4 cells/);
  expect(read('calls,agents\n1,200,\n900,12,\n', columns)).toHaveLength(2);
});

test('three decimals beside whole numbers are ambiguous', () => {
  expect(() => read('calls\n1.200\n950\n', { calls: 'number' })).toThrow(/"1.200" is ambiguous.*decimal/);
  expect(column('number', ['1.200', '950'], { decimal: ',' })).toEqual([1200, 950]);
  expect(column('number', ['1.200', '2.350'])).toEqual([1.2, 2.35]);
  expect(column('number', ['1.200', '950', '0.5'])).toEqual([1.2, 950, 0.5]);
  expect(read('a,b\n1.125,2.5\n2,1\n', { a: 'number', b: 'number' })[0].a).toBe(1.125);
});

// British clocks change at 01:00 UTC on the last Sundays of March and October.
describe('time zones', () => {
  const london = { timeZone: 'Europe/London' };
  const autumn = (...times: string[]) => times.map((time) => `2026-10-25 ${time}`);
  const clock = (list: string[]) => list.map((date) => date.slice(11));

  test('spring', () => {
    expect(clock(dates(['2026-03-29 00:55', '2026-03-29 02:05'], london))).toEqual(['00:55', '01:05']);
    expect(() => dates(['2026-03-29 01:30'], london)).toThrow(/never came in Europe\/London/);
    expect(dates(['2018-11-04'], { timeZone: 'America/Sao_Paulo' })).toEqual(['2018-11-04T03:00']);
  });

  test('autumn', () => {
    const log = autumn('00:50', '01:40', '01:10', '02:05');
    expect(clock(dates(log, london))).toEqual(['23:50', '00:40', '01:10', '02:05']);
    expect(clock(dates(log.reverse(), london))).toEqual(['02:05', '01:10', '00:40', '23:50']);
    expect(() => dates(autumn('00:50', '01:30', '02:05'), london)).toThrow(/line 3.*came twice.*repeatedHour/);
    expect(clock(dates(autumn('01:30'), { ...london, repeatedHour: 'earlier' }))).toEqual(['00:30']);
    expect(clock(dates(autumn('01:30'), { ...london, repeatedHour: 'later' }))).toEqual(['01:30']);
  });

  test('offsets beside local times', () => {
    const cells = ['2026-06-01 08:00:00+02:00', '2026-06-01 08:05:00'];
    expect(() => dates(cells)).toThrow(/line 3.*no offset.*timeZone/);
    expect(clock(dates(cells, { timeZone: 'Europe/Berlin' }))).toEqual(['06:00', '06:05']);
    expect(clock(dates(['2026-06-01 08:00Z', cells[1]], { timeZone: 'Asia/Kathmandu' }))).toEqual(['08:00', '02:20']);
    expect(() => dates(cells, { timeZone: 'Berlin' })).toThrow(/timeZone must be the name of one/);
  });
});

test('missing values and infinity', () => {
  const marks = ['NA', 'NaN', 'NULL', '#N/A', 'None', '-'];
  for (const type of ['number?', 'date?'] as const) expect(column(type, marks)).toEqual(marks.map(() => undefined));
  expect(column('text?', marks)).toEqual(marks);
  expect(() => column('number', ['NA'])).toThrow(/"NA" is not a number.*'number\?'/);
  expect(() => column('number?', ['1', '#NV'])).toThrow(/"#NV" is not a number/);
  expect(column('number', ['１２．５'])).toEqual([12.5]);
  expect(column('number', ['Inf', '-Inf'])).toEqual([Infinity, -Infinity]);
});

test.each([
  ['write.csv', '"","arrival.time","n"\n"1",5,1\n"2",6,2\n'],
  ['write.table', '"arrival.time" "n"\n"1" 5 1\n"2" 6 2\n'],
  ['write.table with commas', '"arrival.time","n"\n"1",5,1\n"2",6,2\n'],
  ['write.table of one column', '"arrival.time"\n"1" 5\n"2" 6\n'],
  ['write.table without quotes', 'arrival.time\tn\n1\t5\t1\n2\t6\t2\n'],
  ['pandas', ',arrival_time\n0,5\n1,6\n'],
  ['NumPy', '# arrival_time,n\n5,1\n6,2\n'],
  ['comments', '# units, arrival time, minutes\nn,arrival time\n1,5\n# a pause, then more\n# late\n2,6\n#end\n'],
  ['tickets', '#,arrival time\n#1,5\n#a,6\n'],
])('the output of %s', (_, text) => {
  expect(read(text, { arrivalTime: 'number' })).toEqual([{ arrivalTime: 5 }, { arrivalTime: 6 }]);
});

test('a column with no name', () => {
  expect(read(',x\n7,5\n', { id: { type: 'number', header: '' } })).toEqual([{ id: 7 }]);
});

test('a date and a time in two columns', () => {
  const columns = { at: { type: 'date', header: 'day', time: 'time' } } as const;
  const rows = read('day,time\n16/03/2026,8:05 PM\n17/03/2026 00:00,6AM-7AM\n', columns);
  expect(rows).toEqual([{ at: new Date('2026-03-16T20:05Z') }, { at: new Date('2026-03-17T06:00Z') }]);
  expect(() => read('day,time\n2026-03-16,\n', columns)).toThrow(/column "time": the cell is empty/);
  expect(() => read('day\n2026-03-16\n', { at: { ...columns.at, type: 'date?' } })).toThrow(/no column "time"/);
});

// Microsoft gives 39448 for 1 January 2008, and 1462 days between its two systems.
test('dates as numbers', () => {
  expect(() => dates(['39448.5'])).toThrow(/dateNumbers/);
  expect(dates(['39448.5'], { dateNumbers: 'serial', timeZone: 'Europe/Berlin' })).toEqual(['2008-01-01T11:00']);
  expect(dates(['37986'], { dateNumbers: 'serial-1904' })).toEqual(['2008-01-01T00:00']);
  expect(dates(['1000000000'], { dateNumbers: 'unix', timeZone: 'Asia/Tokyo' })).toEqual(['2001-09-09T01:46']);
  expect(() => dates(['1000000000000'], { dateNumbers: 'unix' })).toThrow(/is not a date from/);
  expect(column('time', ['0.25'], { dateNumbers: 'serial' })).toEqual([21_600]);
});

test('limits', () => {
  const [text, columns] = ['a,b\n1,2\n3,4\n', { a: 'number', b: 'number' } as const];
  expect(read(text, columns, { maxRows: 2, maxCells: 4 })).toHaveLength(2);
  expect(() => read(text, columns, { maxRows: 1 })).toThrow(/more than 1 rows.*maxRows/);
  expect(() => read(text, columns, { maxCells: 3 })).toThrow(/more than 3 cells.*maxCells/);
});

test('too many rows are refused within a small heap', async () => {
  writeFileSync(path, `a,b\n${'5,5.5\n'.repeat(5_100_000)}`);
  const script = `try { require('passivate/node').readTable(process.argv[1], { a: 'number' }) } catch (e) { console.log(e.message) }`;
  const { stdout } = await execute(process.execPath, ['--max-old-space-size=48', '-e', script, path]);
  expect(stdout).toMatch(/more than 5000000 rows/);
});
