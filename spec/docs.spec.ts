// Each `ts` block of the manual is a whole program, and each `sh` block that has a `text` block after it is one
// command. That `text` block is what it must print.
import { existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execute, root, scratch } from './support';
import { command, resident } from './support/programs';

const { script } = resident();
const project = scratch();
const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];
const BLOCK = /```(ts|sh)\n((?:(?!```)[^])*)```(?:\n\n```text\n((?:(?!```)[^])*)```)?/g;
const read = (page: string) => readFileSync(join(root, page), 'utf8');

const examples = pages.flatMap((page) =>
  [...read(page).matchAll(BLOCK)].map(([, language, code, output], i) => {
    const name = /^\/\/ (\S+)\.ts\n/.exec(code)?.[1] ?? `${page.replace(/\W/g, '-')}-${i}`;
    return { page, name, language, code, output };
  }),
);
const programs = examples.filter(({ language }) => language === 'ts');

beforeAll(async () => {
  mkdirSync(join(project, 'node_modules'));
  symlinkSync(root, join(project, 'node_modules/passivate'));
  symlinkSync(join(root, 'node_modules/@types'), join(project, 'node_modules/@types'));
  for (const { name, code } of programs) writeFileSync(join(project, `${name}.ts`), code);
  const compilerOptions = {
    strict: true,
    target: 'es2022',
    module: 'node16',
    types: ['node'],
    outDir: 'out',
    skipLibCheck: true,
  };
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, include: ['*.ts'] }));
  const { stdout, code } = await execute(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', project]);
  expect({ stdout, code }).toEqual({ stdout: '', code: 0 });
});

test.each(examples.filter((each) => each.language === 'ts' || each.output !== undefined))(
  '$name prints what the page shows',
  async ({ page, name, language, code, output = '' }) => {
    const printed = await (language === 'ts'
      ? script([`out/${name}.js`], { cwd: project })
      : command(code.trim().split(' ').slice(2), { cwd: project }));
    // A terminal shows a command's warnings after its results.
    expect(printed.stderr).toMatch(/^(Warning: .*\n)*$/);
    const stdout = printed.stdout + printed.stderr;
    if (!process.env.UPDATE_DOCS) return expect(stdout).toBe(output);
    const shown = (text: string) => `${code}\`\`\`\n\n\`\`\`text\n${text}\`\`\``;
    writeFileSync(
      join(root, page),
      read(page).replace(shown(output), () => shown(stdout)),
    );
  },
);

test.each(pages)('the links of %s lead somewhere', (page) => {
  for (const [, path, anchor] of read(page).matchAll(/\]\(([^)#]*)(?:#([^)]+))?\)/g)) {
    const target = path ? join(dirname(page), path) : page;
    expect({ target, exists: existsSync(join(root, target)) }).toEqual({ target, exists: true });
    if (!anchor) continue;
    const headings = [...read(target).matchAll(/^#+ (.*)/gm)].map(([, text]) =>
      text.toLowerCase().replace(/[^\w -]/g, ''),
    );
    expect(headings.map((text) => text.replaceAll(' ', '-'))).toContain(anchor);
  }
});
