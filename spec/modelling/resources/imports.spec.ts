import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from '../../support';

// The linter sees only the imports that are left at run time.
test('no file of resources/ leads back to itself, even through types', () => {
  const folder = join(root, 'lib/modelling/resources');
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'));
  const importsOf = (file: string) =>
    [...readFileSync(join(folder, file), 'utf8').matchAll(/from '(\..+)'/g)]
      .map(([, path]) => join(dirname(file), `${path}.ts`))
      .filter((each) => files.includes(each));
  const inCircles = files.filter((file) => {
    const reached = new Set(importsOf(file));
    for (const each of reached) for (const next of importsOf(each)) reached.add(next);
    return reached.has(file);
  });
  expect(files.flatMap(importsOf).length).toBeGreaterThan(files.length);
  expect(inCircles).toEqual([]);
});
