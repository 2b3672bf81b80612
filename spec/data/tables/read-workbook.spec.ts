import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Columns, type ReadWorkbookOptions, TableError, readWorkbook } from 'passivate/node';
import { execute, scratch, sized } from '../../support';
import { type Cell, LINK, days, partsOf, workbook, zip } from '../../support/workbook';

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
  ['time', [days(1.045), days(1)], [90_288, 86_400]],
  ['time', [1.045], [90_288], { dateNumbers: 'serial' }],
  [
    'text',
    [
      '<![CDATA[a<b &amp;]]> &amp; c',
      ['t="str"', '<f>A1</f><v><![CDATA[d]]></v>'],
      '&#128512;&#xe9;_x000D_e_x005F_x000D_',
      ['t="inlineStr"', '<is><r><t>東</t></r> <r><rPr><b/></rPr><t>京</t></r><rPh><t>トウキョウ</t></rPh></is>'],
    ],
    ['a<b &amp; & c', 'd', '😀é\ne_x000D_', '東京'],
  ],
  [
    'number?',
    [
      ['', '<v>1<!-- -->2<![CDATA[.5]]></v>'],
      ['t="str"', '<f>""</f><v/>'],
    ],
    [12.5, undefined],
  ],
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
  ['duration', [days(0.002), 210 / 86_400], /row 3.*ambiguous: it is a plain number among times/],
  ['duration', [1, days(0.9)], /row 2.*plain number among times/],
  ['time', [days(0.5), 0.25], /row 3.*dateNumbers/],
  ['time', [days(39448.5)], /is not a time of day/],
  ['number', [['t="s"', '<v>4</v>']], /damaged \(cell 1 of row 2/],
  ['number', [['s="9"', '<v>4</v>']], /damaged \(cell 1 of row 2/],
  ['number', [['t=s', '<v>4</v>']], /damaged/],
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

test('a row of units, and a total of times beyond a day in a column that is not read', async () => {
  const rows = [
    ['Queue', 'Busy', 'Wait'],
    [null, 'h', 'min'],
    ['a', days(0.5), 1],
    ['b', days(0.75), 6],
    ['Total', days(1.25), 4],
  ];
  const book = workbook({ Log: rows });
  await expect(read(book, { wait: 'number' }, { totals: 'skip' })).rejects.toThrow(/row 2.*"min".*skipLines: \[2\]/);
  expect(await read(book, { wait: 'number' }, { totals: 'skip', skipLines: [2] })).toEqual([{ wait: 1 }, { wait: 6 }]);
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

test.each<[Cell[][], Columns[string]]>([
  [
    [
      ['Field', 'Meaning'],
      ['id', 'Ticket'],
      ['wait', 'Minutes in line'],
      ['talk', 'Minutes'],
    ],
    'number',
  ],
  [
    [
      ['Field', 'Meaning'],
      ['wait', 'Minutes in line'],
    ],
    'text',
  ],
  [
    [
      ['wait', 'Minutes in line'],
      ['talk', 'Minutes'],
    ],
    'number',
  ],
  [[['Activities'], ['talk'], ['wait']], 'number'],
  [
    [
      ['Code', 'Name', 'Colour'],
      [1, 'Wait', 'red'],
      [2, 'Talk', 'blue'],
    ],
    'duration',
  ],
])('the lookup sheet %j is not the table', async (Lookup, type) => {
  const Log = [['Calls'], ['id', 'wait'], [1, 5]];
  for (const book of [workbook({ Lookup, Log }), workbook({ Log, Lookup })])
    expect(await read(book, { wait: type })).toEqual([{ wait: type === 'text' ? '5' : 5 }]);
});

test('where a sheet may be a table, nothing is chosen, and the likeliest is recommended', async () => {
  const book = workbook({ List: [['x'], ['y']], Log: [['Title'], ['x'], [1]], April: [['x'], ['NA']] });
  await expect(read(book, { x: 'text' })).rejects.toThrow(/"List", "Log", "April".*sheet: "Log"/);
  await expect(read(book, { x: 'number?' })).rejects.toThrow(/sheet: "Log", "April".*sheet: "Log"/);
});

test('a time past midnight is on the day after its date', async () => {
  const book = workbook({
    Log: [
      ['day', 'end'],
      [days(39448), days(1.045)],
    ],
  });
  expect(await read(book, { at: { type: 'date', header: 'day', time: 'end' } })).toEqual([
    { at: new Date('2008-01-02T01:04:48Z') },
  ]);
});

describe('formats', () => {
  async function formatted(value: number, id: number, code?: string) {
    const format =
      code === undefined ? '' : `<numFmt numFmtId="${id}" formatCode="${code.replaceAll('"', '&quot;')}"/>`;
    const styles = `<styleSheet><numFmts>${format}</numFmts><cellStyleXfs><xf numFmtId="22"/></cellStyleXfs>
      <cellXfs><xf/><xf numFmtId="${id}"/></cellXfs><dxfs><dxf><numFmt numFmtId="${id}" formatCode="0"/></dxf></dxfs></styleSheet>`;
    const book = zip({ ...partsOf({ Log: [['x'], [days(value)]] }), 'xl/styles.xml': styles });
    return (await read(book, { x: 'duration' }))[0].x;
  }

  test.each([
    ...['hhmm', '[hh]mm', 'hh:mm:ss.000000', 'HHMMSS', '[s]', '[ss].00', 'mm:ss,0', '[$-F400]h:mm:ss\\ AM/PM'],
    ...['[Red][h]:mm;-[h]:mm;0', 'h"h 0"mm', 'h時mm分', 'yyyy-mm-ddThh:mm', '_-h:mm_0;@'],
  ])('%s shows days', async (code) => expect(await formatted(210 / 86_400, 164, code)).toBe(210));

  test.each([
    '0.00',
    'General',
    '0.0 "days"',
    '0\\h',
    '0.0 h',
    'General" s"',
    '[Red]0.00E+00',
    '[$USD] #,##0',
    '# ?/?',
    '@',
  ])('%s shows a number, under any id', async (code) =>
    expect([await formatted(12.5, 50, code), await formatted(12.5, 164, code)]).toEqual([12.5, 12.5]),
  );

  test('built in', async () => {
    for (const id of [20, 32, 46, 55, 79]) expect(await formatted(0.5, id)).toBe(43_200);
    for (const id of [2, 37, 48, 49, 59]) expect(await formatted(0.5, id)).toBe(0.5);
  });
});

describe('the package', () => {
  const parts = partsOf({ Log: [['x'], [1234]] });
  const SHEET = 'xl/worksheets/sheet0.xml';
  const renamed = (rename: (name: string) => string) =>
    Object.fromEntries(Object.entries(parts).map(([name, xml]) => [rename(name), xml]));
  const root = (target: string) => ({
    '_rels/.rels': `<Relationships><Relationship Id="a" Type="${LINK}/officeDocument" Target="${target}"/></Relationships>`,
  });
  const links = (edit: (xml: string) => string) => ({
    'xl/_rels/workbook.xml.rels': edit(parts['xl/_rels/workbook.xml.rels']),
  });

  test.each<[string, Record<string, string | Buffer>]>([
    ['backslashes', renamed((name) => name.replaceAll('/', '\\'))],
    ['capitals and a leading slash', renamed((name) => `/${name.toUpperCase()}`)],
    ['no folder', { ...renamed((name) => name.slice(3)), ...root('workbook.xml') }],
    [
      'other names',
      { ...renamed((name) => name.replace('xl', 'a b').replace('workbook', 'w')), ...root('/a%20b/w.xml') },
    ],
    [
      'a sheet elsewhere',
      { ...renamed((name) => name.replace('xl/works', 's')), ...links((xml) => xml.replace('"works', '"..\\s')) },
    ],
    ['UTF-16', { ...parts, [SHEET]: Buffer.from(`\ufeff${parts[SHEET]}`, 'utf16le') }],
    [
      'prefixes and a mark',
      { ...parts, [SHEET]: `\ufeff${parts[SHEET].replace(/<\/?/g, '$&x:').replaceAll('><x:c', '>\n <x:c')}` },
    ],
    [
      'shared strings',
      {
        ...partsOf({ Log: [[['t="s"', '<v>1</v>']], [['t="s"', '<v>2</v>']]] }),
        ...links((xml) => xml.replace('</', `<Relationship Id="t" Type="${LINK}/sharedStrings" Target="/t.xml"/></`)),
        't.xml': '<sst><si/><si><t><![CDATA[x]]></t></si><si><r><t>12</t></r><r><t>34</t></r></si></sst>',
      },
    ],
  ])('with %s', async (_, files) => expect(await read(zip(files), { x: 'number' })).toEqual([{ x: 1234 }]));

  test('a changed byte never gives another number', async () => {
    const stored = zip(parts, 0);
    stored.write('7', stored.indexOf('1234'));
    await expect(read(stored, { x: 'number' })).rejects.toThrow(/damaged \(xl\/worksheets\/sheet0.xml fails its CRC/);
    const book = zip(parts);
    for (let at = 0; at < book.length; at += sized(3, 1)) {
      const changed = Buffer.from(book);
      changed[at] ^= 1 << (at % 8);
      const result = await read(changed, { x: 'number' }).catch((error: unknown) => error);
      if (!(result instanceof TableError)) expect(result).toEqual([{ x: 1234 }]);
    }
  });

  test('a sheet that is cut short, or out of order, is refused', async () => {
    const cut = zip({ ...parts, [SHEET]: parts[SHEET].replace('</sheetData></worksheet>', '') });
    await expect(read(cut, { x: 'number' })).rejects.toThrow(/damaged/);
    const swapped = zip({
      ...parts,
      [SHEET]: parts[SHEET].replace('<row>', '<row r="5">').replace('<row>', '<row r="2">'),
    });
    await expect(read(swapped, { x: 'number' })).rejects.toThrow(/row 2 is out of order/);
  });
});

test('a long sheet', async () => {
  const count = sized(20_000, 500_000);
  const rows = Array.from({ length: count }, (_, i): Cell[] => [i, `é<![CDATA[<${i}>]]>`]);
  const found = await read(workbook({ Log: [['x', 'y'], ...rows] }), { x: 'number', y: 'text' });
  expect([found.length, found.findIndex(({ x, y }, i) => x !== i || y !== `é<${i}>`)]).toEqual([count, -1]);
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
    const isLoaded = () => Object.keys(require.cache).some((file) => /saxen|fflate/.test(file));
    console.log(isLoaded());
    readWorkbook(process.argv[1], { x: 'number' }).catch((error) => console.log(isLoaded(), error.message));`;
  const { stdout } = await execute(process.execPath, ['--max-old-space-size=48', '-e', script, path]);
  expect(stdout).toMatch(/^false\ntrue .*more than 10000000 cells/);
});
