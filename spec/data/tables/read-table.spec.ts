import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { RandomStream } from 'passivate';
import { type Columns, TableError, readTable } from 'passivate/node';
import { execute, scratch, search, sized } from '../../support';

const path = join(scratch(), 'table.csv');
function read(content: string | Uint8Array, columns: Columns, options = {}) {
  writeFileSync(path, content);
  return readTable(path, columns, options);
}
const cells = (type: Columns[string], values: string[], options = {}) =>
  read(`x,other\n${values.map((value) => `"${value}",1\n`).join('')}`, { x: type }, options).map((row) => row.x);

const COLUMNS = { name: 'text', size: 'number', at: 'date' } as const;
const CLEAN = 'name,size,at\n007,1234.5,2026-03-16 08:05\n"Zoë, ""€""",2,2026-04-03 00:00\n';
const ROWS = [
  { name: '007', size: 1234.5, at: new Date('2026-03-16T08:05Z') },
  { name: 'Zoë, "€"', size: 2, at: new Date('2026-04-03T00:00Z') },
];
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test.each<[string, string | Buffer]>([
  ['clean', CLEAN],
  ['UTF-8 with a mark', `\ufeff${CLEAN}`],
  ['UTF-16', utf16(`\ufeff${CLEAN}`)],
  ['UTF-16, big-endian', utf16(`\ufeff${CLEAN}`).swap16()],
  ['UTF-16 with no mark', utf16(CLEAN)],
  ['Windows-1252', Buffer.from(CLEAN.replace('€', '\x80'), 'latin1')],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['CR, and none at the end', CLEAN.trimEnd().replaceAll('\n', '\r')],
  ['mixed line ends', CLEAN.replace('\n', '\r\n')],
  ['semicolons and decimal commas', 'name;size;at\n007;1.234,5;16.03.2026 08:05\n"Zoë, ""€""";2;03.04.2026\n'],
  ['tabs and spaced thousands', 'name\tsize\tat\n007\t1\u00a0234,5\t16/03/2026 8:05\nZoë, "€"\t2\t03/04/2026\n'],
  ['a sep= line', 'sep=^\nname^size^at\n="007"^1,234.5^3/16/26 8:05 AM\nZoë, "€"^2^4/3/26 12:00 AM\n'],
  [
    'other headers and extra columns',
    ' AT ,note, Name ,SIZE,\n2026-03-16T08:05Z,x, 007 ,1234.5,\n3 Apr 2026,,"Zoë, ""€""",2,\n',
  ],
  ['titles and empty rows', `Size; by name\nName,,\n\n${CLEAN.replace('\n', '\n,,\n  \n')}\n\n`],
])('a file with %s gives the same rows', (_, content) => {
  expect(read(content, COLUMNS)).toEqual(ROWS);
});

test.each<[Columns[string], string[], unknown[], object?]>([
  ['number', ['-1.5', '+2', '1e3', '.5', '−3', "1'000", '12.5%'], [-1.5, 2, 1000, 0.5, -3, 1000, 0.125]],
  ['number', ['1,234', '0,5'], [1.234, 0.5]],
  ['number', ['1,234', '1,234,567', '12,34,567'], [1234, 1234567, 1234567]],
  ['number', ['1,234'], [1234], { decimal: '.' }],
  ['number', ['1.234'], [1.234]],
  ['number?', ['', '0'], [undefined, 0]],
  ['time', ['8:05', '08:05:30', '12:30 AM', '8 pm', '8h05'], [29_100, 29_130, 1800, 72_000, 29_100]],
  [
    'duration',
    ['0:03:20', '26:00:00', '3 min 20 s', 'PT3M20S', '1 day, 0:00:01', '1h', '7'],
    [200, 93_600, 200, 200, 86_401, 3600, 7],
  ],
  ['duration', ['3:20', '0:00:30'], [200, 0.5], { shortDuration: 'h:mm', unit: 'minute' }],
  ['boolean', ['Yes', 'FALSE'], [true, false]],
  ['boolean', ['Y', 'n', 't', 'F'], [true, false, true, false]],
  ['boolean', ['1.0', '0.0', '1,00', '0,00'], [true, false, true, false]],
])('%s reads %j', (type, values, expected, options = {}) => {
  expect(cells(type, values, options)).toEqual(expected);
});

test.each([
  '2026-03-04T13:05:00+01:00',
  '2026/3/4 12:05',
  '20260304T120500Z',
  'Wed, 04 Mar 2026 12:05:00 GMT',
  'March 4th, 2026 at 12:05 PM',
  '04-Mar-26 12:05',
  '4.3.2026 12:05',
])('the date %s', (value) => {
  expect(cells('date', [value])).toEqual([new Date('2026-03-04T12:05Z')]);
});

test('a file of one column keeps its decimal commas, and a column can be renamed or absent', () => {
  expect(read('Service time\n1,5\n2\n', { x: { type: 'number', header: 'serviceTime' }, y: 'text?' })).toEqual([
    { x: 1.5 },
    { x: 2 },
  ]);
});

test('one column settles the convention of another', () => {
  expect(read('a;b\n1,234;2,5\n', { a: 'number', b: 'number' })).toEqual([{ a: 1.234, b: 2.5 }]);
});

test.each<[Columns[string], string[], RegExp]>([
  ['number', ['1', '1,234'], /line 3, column "x": "1,234" is ambiguous.*decimal/],
  ['date', ['03/04/2026'], /"03\/04\/2026" is ambiguous.*dateOrder/],
  ['date', ['26-03-04'], /ambiguous.*dateOrder/],
  ['duration', ['3:20'], /ambiguous.*shortDuration/],
  ['number', ['1,5', '2.5'], /"2.5" is written another way than "1,5"/],
  ['date', ['13/01/2026', '01/13/2026'], /written another way/],
  ['number', ['1', ''], /line 3, column "x": the cell is empty.*'number\?'/],
  ['number', ['0x10'], /is not a number/],
  ['number', ['1e999'], /is not a number/],
  ['number', ['1e2%'], /is not a number/],
  ['date', ['2026-02-30'], /is not a date/],
  ['date', ['2026-03-04 12:00 EST'], /is not a date/],
  ['time', ['25:00'], /is not a time of day/],
])('%s refuses %j', (type, values, message) => {
  expect(() => cells(type, values)).toThrow(message);
});

test.each<[string | Buffer, RegExp, object?]>([
  ['note,x\n"two\nlines",1\n\nok,n/a\n', /table.csv, line 5, column "x": "n\/a" is not a number/],
  ['x;y\n1.234;1\n', /ambiguous/],
  ['x,y\n1,5,2\n', /line 2: there are 3 cells, but the header has 2/],
  ['x,y\n1,"open\n2,b\n', /line 2: a quotation mark/],
  ['x,X\n1,2\n', /two columns are named "x"/],
  ['a,b\n1,2\n', /no column "x". Its header seems to be "a", "b"/],
  ['', /is empty/],
  ['who,x\na,1\nb,2\nTotal,3\n', /line 4: the last row is a total/],
  [Buffer.from('x,who\n1,\xc8\xe2\xe0\xed\n', 'latin1'), /code page/],
  [Buffer.from('PK\x03\x04rest'), /workbook.*CSV/],
  [Buffer.concat([Buffer.from('x,y\n1,é\n2,'), Buffer.from([0xe9])]), /mixes UTF-8/],
  ['x\n1\n', /4 bytes, and the limit is 3/, { maxBytes: 3 }],
])('%j is refused', (content, message, options = {}) => {
  expect(() => read(content, { x: 'number' }, options)).toThrow(message);
});

test("the machine's time zone and locale change nothing", async () => {
  writeFileSync(path, CLEAN);
  const script = `console.log(JSON.stringify(require('passivate/node').readTable(process.argv[1], ${JSON.stringify(COLUMNS)})))`;
  const { stdout } = await execute(process.execPath, ['-e', script, path], {
    env: { TZ: 'Asia/Tokyo', LC_ALL: 'tr_TR.UTF-8' },
  });
  expect(stdout.trim()).toBe(JSON.stringify(ROWS));
});

test('rows feed empirical and arrival rates', () => {
  writeFileSync(path, 'at,rate\n0:00,0\n8:00,5\n9:00,0\n');
  const rates = readTable(path, { at: 'time', rate: 'number' }, { unit: 'hour' });
  const random = new RandomStream(1);
  expect(new Set([...random.arrivals({ rates })].map(Math.floor))).toEqual(new Set([8]));
  expect([0, 5]).toContain(random.empirical(rates, 'rate'));
});

test('a damaged file gives well-formed rows or a TableError', () => {
  const text = 'Title\nname;size;at;for\n007;1.234,5;16.03.2026 08:05;0:03:20\n"a\n;b";2;3 Apr 2026;1h 5m\n';
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('",;.:\n\r\t 09-e%')));
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.array(byte, { maxLength: 3 })), {
    minLength: 1,
    maxLength: 4,
  });
  const property = fc.property(fc.constantFrom(Buffer.from(text), utf16(`\ufeff${text}`)), damage, (file, edits) => {
    const bytes = [...file];
    for (const [at, cut, inserted] of edits) bytes.splice(at % bytes.length, cut, ...inserted);
    try {
      const rows = read(Buffer.from(bytes), { ...COLUMNS, for: 'duration' });
      return rows.every(
        (row) => typeof row.name === 'string' && [row.size, row.at, row.for].every((x) => Number.isFinite(Number(x))),
      );
    } catch (error) {
      return error instanceof TableError && error.message.startsWith(path);
    }
  });
  fc.assert(property, search(sized(500, 1500)));
}, 3_600_000);
