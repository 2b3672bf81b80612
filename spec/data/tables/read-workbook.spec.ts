import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Columns, type ReadWorkbookOptions, TableError, readWorkbook } from 'passivate/node';
import { execute, scratch } from '../../support';
import { type Cell, days, workbook } from '../../support/workbook';

const path = join(scratch(), 'book.xlsx');
function read(bytes: Buffer, columns: Columns, options: ReadWorkbookOptions = {}) {
  writeFileSync(path, bytes);
  return readWorkbook(path, columns, options);
}
async function column(type: Columns[string], cells: Cell[], options: ReadWorkbookOptions = {}, from1904 = false) {
  const book = workbook({ Log: [['x', 'other'], ...cells.map((cell) => [cell, 1])] }, from1904);
  return (await read(book, { x: type }, options)).map(({ x }) => x);
}

// Microsoft gives 39448 for 1 January 2008, and 1462 days between its two systems.
test.each<[Columns[string], Cell[], unknown[], ReadWorkbookOptions?, boolean?]>([
  ['number', [1.234, 950, '2,5'], [1.234, 950, 2.5]],
  ['number', [1.234, '1.234'], [1.234, 1234], { decimal: ',' }],
  [
    'number?',
    [null, 'NA', ['t="e"', '<v>#N/A</v>'], ['s="0"', '<f>1+1</f><v>2</v>']],
    [undefined, undefined, undefined, 2],
  ],
  ['text', ['007', 7, ' Zoë '], ['007', '7', 'Zoë']],
  ['boolean', [['t="b"', '<v>1</v>'], 0, 'yes'], [true, false, true]],
  ['date', [days(39448 + 484 / 1440)], [new Date('2008-01-01T08:04Z')]],
  ['date', [days(37986)], [new Date('2008-01-01')], {}, true],
  [
    'date',
    [days(39448.5), ['t="d"', '<v>2008-01-01T12:00:00</v>']],
    Array(2).fill(new Date('2008-01-01T03:00Z')),
    { timeZone: 'Asia/Tokyo' },
  ],
  ['time', [days(484 / 1440), days(0), '8 pm'], [29_040, 0, 72_000]],
  ['duration', [days(200 / 86_400), days(1.5), 7], [200, 129_600, 7]],
  ['duration', [days(1.5)], [36], { unit: 'hour' }, true],
])('%s reads %j', async (type, cells, expected, options = {}, from1904 = false) => {
  expect(await column(type, cells, options, from1904)).toEqual(expected);
});

test('times keep their milliseconds', async () => {
  const counts = Array.from({ length: 1001 }, (_, ms) => ms);
  const read = await column(
    'date',
    counts.map((ms) => days(39448 + ms / 86_400_000)),
  );
  expect(read.map((date) => Number(date) - Date.UTC(2008, 0, 1))).toEqual(counts);
});

test.each<[Columns[string], Cell[], RegExp]>([
  ['number', [1, null], /book.xlsx, sheet "Log", row 3, column "x": the cell is empty/],
  ['number?', [['t="e"', '<v>#DIV/0!</v>']], /"#DIV\/0!" is not a number/],
  ['number?', [['s="0"', '<f>1+1</f><v></v>']], /"#UNCALCULATED!" is not a number/],
  ['number', [days(39448)], /"2008-01-01" is not a number/],
  ['duration', [days(39448)], /is not a duration/],
  ['date', [39448], /dateNumbers/],
  ['date', ['03/04/2026'], /ambiguous.*dateOrder/],
])('%s refuses %j', async (type, cells, message) => {
  await expect(column(type, cells)).rejects.toThrow(message);
});

test('titles, totals, and a date with its time beside it', async () => {
  const book = workbook({
    Log: [
      ['Calls'],
      [],
      ['Day', 'Time', 'Calls'],
      [days(39448), days(0.5), 10],
      [days(39449), days(0), 20],
      ['Total', null, 30],
    ],
  });
  const columns = { at: { type: 'date', header: 'day', time: 'time' }, calls: 'number' } as const;
  await expect(read(book, columns)).rejects.toThrow(/row 6: the last row is a total/);
  expect(await read(book, columns, { totals: 'skip' })).toEqual([
    { at: new Date('2008-01-01T12:00Z'), calls: 10 },
    { at: new Date('2008-01-02T00:00Z'), calls: 20 },
  ]);
});

test('the sheet is the one that has the columns, or the one that is given', async () => {
  const book = workbook({
    Notes: [['Read me']],
    'R&amp;D': [
      ['x', 'y'],
      [1, 2],
    ],
    April: [['x'], [3]],
  });
  expect(await read(book, { y: 'number' })).toEqual([{ y: 2 }]);
  await expect(read(book, { x: 'number' })).rejects.toThrow(/more than one sheet: "R&D", "April"/);
  expect(await read(book, { x: 'number' }, { sheet: 'R&D' })).toEqual([{ x: 1 }]);
  expect(await read(book, { x: 'number' }, { sheet: 3 })).toEqual([{ x: 3 }]);
  await expect(read(book, { x: 'number' }, { sheet: 'May' })).rejects.toThrow(/no sheet "May". Its sheets are "Notes"/);
});

test('other files and damaged ones give a TableError', async () => {
  await expect(read(Buffer.from('x\n1\n'), { x: 'number' })).rejects.toThrow(/readTable/);
  await expect(read(Buffer.from([0xd0, 0xcf, 0x11, 0xe0]), { x: 'number' })).rejects.toThrow(/\.xls .*password/);
  await expect(read(workbook({ Log: [['x'], [1]] }).subarray(0, 300), { x: 'number' })).rejects.toThrow(TableError);
});

test('limits count what is unpacked', async () => {
  const book = workbook({ Log: [['x'], ...Array<Cell[]>(1000).fill([1])] });
  await expect(read(book, { x: 'number' }, { maxBytes: 5000 })).rejects.toThrow(/5000 bytes once unpacked/);
  await expect(read(book, { x: 'number' }, { maxRows: 999 })).rejects.toThrow(/more than 999 rows/);
});

test('the library loads only for a workbook, and a far cell is refused within a small heap', async () => {
  writeFileSync(path, workbook({ Log: '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>' }));
  const script = `const { readWorkbook } = require('passivate/node');
    const isLoaded = () => Object.keys(require.cache).some((file) => /read-excel-file|fflate/.test(file));
    console.log(isLoaded());
    readWorkbook(process.argv[1], { x: 'number' }).catch((error) => console.log(isLoaded(), error.message));`;
  const { stdout } = await execute(process.execPath, ['--max-old-space-size=48', '-e', script, path]);
  expect(stdout).toMatch(/^false\ntrue .*more than 10000000 cells/);
});
