import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { execute, requireOutside, root, scratch } from './support';

describe("dist/browser's modules give the same bits as the Node build", () => {
  const [tour, folder] = [join(root, 'spec/support/tour.js'), scratch()];
  async function outputOf(file: string): Promise<string> {
    const { code, stdout, stderr } = await execute(process.execPath, [file]);
    expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
    return stdout;
  }
  let expected: string;
  beforeAll(async () => (expected = await outputOf(tour)));

  test.each(['plain', 'compiled'])('%s', async (kind) => {
    const { esbuildPlugin } = requireOutside(join(root, 'dist/tools/compile'));
    // The plugin leaves the library alone only where it is installed, in node_modules.
    const setup = (bundler) =>
      esbuildPlugin().setup({
        onLoad: (options, load) => bundler.onLoad({ ...options, filter: /spec.support/ }, load),
      });
    const plugins = kind === 'compiled' ? [{ name: 'passivate', setup }] : [];
    const { outputFiles } = await build({
      entryPoints: [tour],
      bundle: true,
      platform: 'browser',
      write: false,
      plugins,
    });
    const [{ text }] = outputFiles;
    expect([text.includes('this.$e'), text.includes('giveLibraryTwins')]).toEqual([true, kind === 'compiled']);
    writeFileSync(join(folder, 'page.js'), text);
    expect(await outputOf(join(folder, 'page.js'))).toBe(expected);
  });
});

describe('short names', () => {
  const { shortNames } = requireOutside(join(root, 'build.names.js'));
  const namesIn = (source: string, more = {}) =>
    shortNames({ sources: [source], others: [], writers: [], published: [], declarations: [], packages: [], ...more });

  test('go to fields, parameters that are fields, accessors and methods', () => {
    const source = 'class A { a = 1; constructor(private b, c) {} get d() {} e() {} }';
    const published = ['declare class A { private b; f(a): void }'];
    expect(Object.keys(namesIn(source, { published }))).toEqual(['a', 'b', 'd', 'e']);
  });

  test.each([
    ['others', "'size' in x"],
    ['others', 'x[`size`]'],
    ['others', 'f({ size })'],
    ['others', '({ size } = x)'],
    ['others', 'interface Data { size?: number }'],
    ['others', 'enum E { size }'],
    ['others', 'export const size = 1'],
    ['others', 'export function size() {}'],
    ['others', "export { x as size } from './x'"],
    ['writers', 'emit(`${frame}.size = ${n};`)'],
    ['declarations', 'declare class A { protected size(): number }'],
    ['published', 'interface A { size(): number }'],
    ['packages', "x['size']"],
    ['packages', 'x.size'],
  ])('do not go to a name that the %s have as in %s', (part, text) => {
    expect(namesIn('class A { size = 1 }', { [part]: [text] })).toEqual({});
  });

  test('go to a field of an interface that a class implements, unless a literal has it too', () => {
    const source = 'interface Sized { size: number } class A implements Sized { size = 1 }';
    expect([namesIn(source), namesIn(`${source} f({ size: 2 })`)].map(Object.keys)).toEqual([['size'], []]);
  });

  test('are used again by classes that keep a member to themselves', () => {
    expect(namesIn('class A { a = () => this.a } class B { b = 1 }')).toEqual({ a: 'e', b: 'e' });
  });

  test('are not those of any other property', () => {
    expect(namesIn('class A { size = 1 } x.e; const { t } = x')).toEqual({ size: 'i' });
  });

  test.each([
    ['class A { size }', 'declare class A {}'],
    ['class A {} class B extends A { size }', 'declare class A {}'],
    ['class A { size } class B extends A {}', 'declare class B {}'],
    ['class A { end() {} } class B extends A { constructor(private size) {} }', 'interface Outage { end(): void }'],
  ])('start with a $ where a user may hold the object: %s', (source, declaration) => {
    expect(namesIn(source, { published: [declaration] })).toEqual({ size: '$e' });
  });

  test.each([
    'class A { a = 1 } class B { b = 1 } x.b',
    'class A { a = 1; b = 1 }',
    'class A { a = 1 } class B extends A { b = 1 }',
    'class A { a = 1 } class B { b = 1 } const { b } = x',
    'class A { a = 1 } class B { b() { this.a } }',
    'class A { a = 1 } class B { b() { return function () { this.b } } }',
  ])('differ where one object might be asked for both: %s', (source) => {
    const { a, b } = namesIn(source);
    expect(a).not.toBe(b);
  });
});
