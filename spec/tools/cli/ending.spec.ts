import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execute } from '../../support';
import { BIN, start } from '../../support/programs';
import { precompile, project } from '../../support/projects';

const withMain = (body: string, head = '') => {
  const made = project({
    'model.js': `const { external, hold, measure, stream } = require('passivate'); ${head}
      module.exports = { async main() { measure('x', () => 1); ${body} } };`,
  });
  precompile(join(made.home, 'model.js'));
  return { home: made.home, run: made.runAlone };
};
const LOOP = `console.log('looping'); for (;;) {}`;

test.concurrent.each([
  ['SIGINT', 130, LOOP, '', ['--workers', '0']],
  ['SIGTERM', 143, LOOP, `process.on('SIGTERM', () => {});`, ['--trace']],
  ['SIGINT', 130, LOOP, '', ['--workers', '1']],
  ['SIGTERM', 143, '', LOOP, []],
] as const)('%s ends an endless loop with the code %d (%#)', async (signal, code, body, head, flags) => {
  const program = start(process.execPath, [BIN, 'run', join(withMain(body, head).home, 'model.js'), ...flags]);
  await program.says(/looping/);
  program.child.kill(signal);
  expect([await program.exited, program.output()]).toEqual([code, expect.stringMatching(/Interrupted/)]);
});

test.concurrent('a Ctrl-C that is also passed on by the program that started the command counts once', async () => {
  const program = start(process.execPath, [BIN, 'run', join(withMain(LOOP, '').home, 'model.js'), '--workers', '0']);
  await program.says(/looping/);
  program.child.kill('SIGINT');
  setTimeout(() => program.child.kill('SIGINT'), 10);
  expect([await program.exited, program.output()]).toEqual([130, expect.stringMatching(/Interrupted/)]);
});

describe.each(['0', '1'])('on %s workers', (workers) => {
  test.concurrent.each([
    [
      'await external(() => new Promise(() => {}));',
      /"main" failed at time 0: the promise given to external can never settle/,
    ],
    ['process.exit(0);', /The model called process.exit\(0\)[^]*model.js:2/],
    [
      `setTimeout(() => { throw new Error('late'); }); await external(() => new Promise((r) => setTimeout(r, 50)));`,
      /timer .* threw: late[^]*model.js:2/,
    ],
  ])('%s is a failure of the model', async (body, message) => {
    const { code, stdout, stderr } = await withMain(body).run(`model.js --workers ${workers}`);
    expect({ code, stdout, stderr }).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(message) });
  });

  test.concurrent.each([
    ['', 0],
    [`if (++runs === 9) throw new Error('broken');`, 1],
  ])('a reader that goes away changes neither the files nor the exit code (%#)', async (ending, code) => {
    // Nine runs print more than a pipe holds.
    const { home } = withMain(
      `for (let i = 0; i < 600; i++) console.log('a line of some length'); ${ending}`,
      'let runs = 0;',
    );
    const line = `"$0" "$1" run model.js --workers ${workers} --json r.json 2>&1 | head -1; echo \${PIPESTATUS[0]}; ls r.json`;
    const { stdout } = await execute('bash', ['-c', line, process.execPath, BIN], { cwd: home });
    expect(stdout).toBe(`a line of some length\n${code}\n${code === 0 ? 'r.json\n' : ''}`);
  });
});

test.concurrent('results that cannot be printed are a failure', async () => {
  const line = '"$0" "$1" run model.js --workers 0 > /dev/full';
  const { code, stderr } = await execute('bash', ['-c', line, process.execPath, BIN], { cwd: withMain('').home });
  expect({ code, stderr }).toEqual({ code: 2, stderr: expect.stringMatching(/cannot write the results: ENOSPC/) });
});

test.concurrent('an output that fails does not cost the others', async () => {
  const { home, run } = withMain('');
  const { code, stdout, stderr } = await run('model.js --workers 0 --json /dev/full --csv r.csv --metric y');
  expect({ code, stdout }).toEqual({ code: 2, stdout: expect.stringMatching(/^x +1 /m) });
  expect(stderr).toMatch(/Cannot write \/dev\/full[^]*no metric "y"/);
  expect(readFileSync(join(home, 'r.csv'), 'utf8')).toMatch(/base,9,x,1/);
});

test.concurrent('a replication that is stored is still traced', async () => {
  const { run } = withMain('await hold(2);');
  await run('model.js --out out --workers 0');
  expect((await run('model.js --out out --trace')).stderr).toMatch(/main +holds 2/);
});

test.concurrent('a model may change the working folder as it loads', async () => {
  const { run } = withMain('console.log(process.cwd());', `process.chdir('node_modules');`);
  expect((await run('model.js --trace')).stderr).toMatch(/node_modules\n/);
});
